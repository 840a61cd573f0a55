"""The curves of the document's model, kept up to date with every edit."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, QTimer, Signal, Slot

from solver.algebra.curves import Curves, Errors
from solver.methods.registry import METHODS
from solver.model.model import Model
from solver.problems import InputError
from solver.progress import Progress
from solver.settings import Settings

from ..document import Document
from ..work.job import Job
from .requests import Accuracy
from .zoom import Span, time_range

# A solve this young is left to finish. Were every move of a slider to supersede it, none would.
YOUNG_MS = 300
# The reference waits for a pause this long, so that it does not hold up the next move.
PAUSE_MS = 120


@dataclass(frozen=True)
class Question:
    model: Model
    settings: Settings


class Solution(QObject):
    """The curves come first, and the reference with the errors a moment later.

    An older result stays until a newer one replaces it, and `is_current` and `is_measured` tell
    them apart. A result for other compartments is dropped at once.
    """

    changed = Signal()

    def __init__(self, document: Document, tracing: Job, measuring: Job) -> None:
        super().__init__()
        self.curves: Curves | None = None
        self.accuracy: Accuracy | None = None
        # What `curves` and `accuracy` answer.
        self.traced: Question | None = None
        self.measured: Question | None = None
        self.is_whole = False
        self.is_stopped = False
        self.problem: InputError | None = None
        self.reference_problem: InputError | None = None
        self._document = document
        self._tracing, self._measuring = tracing, measuring
        self._wanted: tuple[Question, Span | None] | None = None
        self._asked: tuple[Question, Span | None] | None = None
        # The step, the last step and the stage that the views last heard of.
        self._position: tuple[int, int, int] | None = None
        self._young = QTimer(self, singleShot=True, interval=YOUNG_MS)
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._young.timeout.connect(self._trace)
        self._pause.timeout.connect(self._measure)
        tracing.progressed.connect(self._take_partial)
        tracing.finished.connect(self._take_curves)
        tracing.failed.connect(self._take_problem)
        tracing.stopped.connect(self._take_stop)
        measuring.finished.connect(self._take_accuracy)
        measuring.failed.connect(self._take_reference_problem)
        measuring.stopped.connect(self._take_stop)
        document.changed.connect(self._follow)
        self._follow()

    @property
    def question(self) -> Question | None:
        """What the document asks now; None while its text is not a model."""
        return self._wanted[0] if self._wanted else None

    @property
    def is_current(self) -> bool:
        return self.traced is not None and self.traced == self.question

    @property
    def is_measured(self) -> bool:
        return self.is_current and self.is_whole and self.measured == self.traced

    @property
    def is_settled(self) -> bool:
        """Whether nothing more will come without an edit."""
        waits = self._tracing.busy or self._measuring.busy or self._pause.isActive()
        return not waits

    @property
    def reference(self) -> Curves | None:
        return self.accuracy.reference if self.accuracy else None

    @property
    def errors(self) -> Errors | None:
        """Those of the current curves only."""
        return self.accuracy.errors if self.accuracy and self.is_measured else None

    @property
    def last_step(self) -> int:
        settings = self._document.session.settings
        method = METHODS.get(settings.method)
        if self._document.model is None or method is None or "iterations" not in method.options:
            return 0
        if settings.tolerance is None:
            return settings.iterations
        return len(self.curves.values) - 1 if self.curves else 0

    @property
    def step(self) -> int:
        """The n on show."""
        step = self._document.session.view.step
        return self.last_step if step is None else max(0, min(step, self.last_step))

    @property
    def stage_count(self) -> int:
        return max(1, len(self.curves.counts)) if self.curves else 1

    @property
    def stage(self) -> int:
        """The stage whose formula is on show, from 1."""
        return max(1, min(self._document.session.view.stage, self.stage_count))

    def go_to(self, step: int) -> None:
        """Show iterate `step`. On the last one, the view follows a change of the count."""
        self._document.look(step=None if step >= self.last_step else max(0, step))

    def forget(self) -> None:
        """Drop the results, which would mislead even when dimmed."""
        self.curves = self.accuracy = self.traced = self.measured = self._position = None
        self._want(None)

    @Slot()
    def retry(self) -> None:
        self._want(None)
        self._follow()

    @Slot()
    def _follow(self) -> None:
        document, session = self._document, self._document.session
        wanted = None
        if model := document.sound_model:
            # Symbols change formulas only.
            question = Question(model, replace(session.settings, symbols=()))
            wanted = (question, time_range(session.view, float(session.settings.until)))
        is_foreign = self.traced is not None and (
            document.model is None or document.model.names != self.traced.model.names
        )
        if is_foreign:
            self.forget()
        if wanted != self._wanted:
            self._want(wanted)
        elif self._position == (self.step, self.last_step, self.stage):
            return
        self._announce()

    def _want(self, wanted: tuple[Question, Span | None] | None) -> None:
        self._wanted = wanted
        self.problem = self.reference_problem = None
        self.is_stopped = False
        self._pause.stop()
        self._measuring.stop()
        if wanted is None:
            self._asked = None
            self._tracing.stop()
        elif not (self._tracing.busy and self._young.isActive()):
            self._trace()

    @Slot()
    def _trace(self) -> None:
        if self._wanted and self._wanted is not self._asked:
            question, zoom = self._asked = self._wanted
            target = "ui.solving.requests:plot_curves"
            self._tracing.start(target, question.model, question.settings, zoom)
            self._young.start()

    @Slot()
    def _measure(self) -> None:
        if self._wanted:
            question, zoom = self._wanted
            target = "ui.solving.requests:measure"
            self._measuring.start(target, question.model, question.settings, zoom)

    @Slot(object)
    def _take_partial(self, progress: Progress) -> None:
        is_news = self._asked is self._wanted and not (self.is_current and self.is_whole)
        if is_news and isinstance(progress.partial, Curves):
            self.curves, self.traced, self.is_whole = progress.partial, self.question, False
            self._announce()

    @Slot(object)
    def _take_curves(self, curves: Curves) -> None:
        assert self._asked
        self.curves, self.traced, self.is_whole = curves, self._asked[0], True
        if self._asked is self._wanted:
            self._pause.start()
        self._trace()
        self._announce()

    @Slot(object)
    def _take_problem(self, problem: InputError) -> None:
        if self._asked is self._wanted:
            self.problem = problem
            self._announce()
        self._trace()

    @Slot(object)
    def _take_accuracy(self, accuracy: Accuracy) -> None:
        self.accuracy, self.measured = accuracy, self.question
        self._announce()

    @Slot(object)
    def _take_reference_problem(self, problem: InputError) -> None:
        self.accuracy, self.measured, self.reference_problem = None, None, problem
        self._announce()

    @Slot()
    def _take_stop(self) -> None:
        self._asked, self.is_stopped = self._wanted, True
        self._announce()

    def _announce(self) -> None:
        self._position = (self.step, self.last_step, self.stage)
        self.changed.emit()
