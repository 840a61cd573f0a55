"""What the Iterates and Derivation tabs share: asking the solver, and saying what is missing."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QTimer, Slot
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QVBoxLayout

from solver.methods.registry import METHODS
from solver.model.model import Model
from solver.problems import InputError, LimitError
from solver.settings import Settings

from ..bench import Bench
from ..panel import Panel
from ..widgets.notice import Notice, Tone

# Formulas wait for a pause in the edits, and leave the processor to the curves meanwhile.
_PAUSE_MS = 120


@dataclass(frozen=True)
class Request:
    model: Model
    settings: Settings
    stage: int
    # The iterate, where the answer depends on which is on show.
    step: int | None = None


class FormulaTab(Panel):
    """`wanted` is what the document asks now. Any other answer on show must be dimmed."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.wanted: Request | None = None
        self.problem: InputError | None = None
        self.is_stopped = False
        self.job = bench.job("formulas")
        self.notice = Notice("Message about the formulas")
        self._retry = self.notice.add_button("Try again", self._start_over)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.notice)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._ask)
        self.job.failed.connect(self._take_problem)
        self.job.stopped.connect(self._take_stop)
        bench.solution.changed.connect(self.follow)
        bench.retried.connect(self._retry_if_stuck)

    @property
    def is_settled(self) -> bool:
        """Whether nothing more will come without an edit."""
        return not (self.job.busy or self._pause.isActive())

    def request(self) -> Request | None:
        """None while there is nothing to ask."""
        question, session = self.bench.solution.question, self.bench.document.session
        if question is None or session.settings.method not in METHODS:
            return None
        # These change no formula.
        settings = replace(session.settings, every=None, trust=Settings.trust, reference_step=None)
        return Request(question.model, settings, self.bench.solution.stage)

    def ask(self, request: Request) -> None:
        raise NotImplementedError

    def draw(self) -> None:
        raise NotImplementedError

    def message(self) -> tuple[str, Tone]:
        if self.problem:
            of_curves = self.bench.solution.problem
            if of_curves and of_curves.advice == self.problem.advice:
                return "There are no formulas, for the reason above the plot.", "note"
            is_limit = isinstance(self.problem, LimitError)
            return self.problem.advice, "note" if is_limit else "warning"
        return "Stopped." if self.is_stopped else "", "note"

    def refresh(self) -> None:
        self.notice.say(*self.message())
        self._retry.setVisible(self.is_stopped)
        self.draw()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self.is_settled and not event.spontaneous():
            self._want(None)

    def catch_up(self) -> None:
        if (request := self.request()) != self.wanted:
            self._want(request)
        self.refresh()

    def _want(self, request: Request | None) -> None:
        before, self.wanted = self.wanted, request
        self.problem, self.is_stopped = None, False
        self.job.stop()
        self._pause.stop()
        if request:
            is_edit = before and (before.model, before.settings) != (
                request.model,
                request.settings,
            )
            self._pause.start(_PAUSE_MS if is_edit else 0)

    @Slot()
    def _ask(self) -> None:
        if self.wanted:
            self.ask(self.wanted)

    @Slot()
    def _start_over(self) -> None:
        self._want(None)
        self.follow()

    @Slot()
    def _retry_if_stuck(self) -> None:
        if self.problem or self.is_stopped:
            self._start_over()

    @Slot(object)
    def _take_problem(self, problem: InputError) -> None:
        self.problem = problem
        self.refresh()

    @Slot()
    def _take_stop(self) -> None:
        self.is_stopped = True
        self.refresh()
