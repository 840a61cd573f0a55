"""Paste a paper's formulas, and see where they differ from the recomputed iterate."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QSpinBox,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from solver import limits
from solver.checking.summary import verdict_blocks, verdict_lines
from solver.checking.verdicts import Verdict
from solver.methods.registry import METHODS
from solver.problems import InputError

from ..bench import Bench
from ..typeset.blocks_view import BlocksView
from ..typeset.clipboard import copy_text
from ..widgets.basics import plain_label
from ..widgets.notice import Notice
from ..widgets.source_edit import SourceEdit

_PAUSE_MS = 300
_HINT = (
    "Paste formulas from a PDF or from LaTeX source. Each coefficient is compared with the open"
    " model's, to the digits printed. A label such as S₂(t) picks its own iterate."
)


def check_series(bench: Bench, parent: QWidget) -> "CheckDialog":
    """The dialog lives on while hidden, so that what was pasted is there the next time."""
    dialog = parent.findChild(CheckDialog) or CheckDialog(bench, parent)
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()
    return dialog


class CheckDialog(QDialog):
    """It is not modal: the verdicts follow edits of the model too."""

    def __init__(self, bench: Bench, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check a printed series")
        self.resize(820, 640)
        self.verdicts: Sequence[Verdict] = ()
        self._bench = bench
        self._question: object = None
        self._followed: object = None
        self._match = (0, 0)
        self._job = bench.job("tasks")
        self._job.finished.connect(self._take_verdicts)
        self._job.failed.connect(self._take_problem)
        self._job.stopped.connect(self._take_stop)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)
        self._build()
        for signal in (self.method.activated, self.iterate.valueChanged, self.stage.valueChanged):
            signal.connect(self._follow)
        self.text.textChanged.connect(self._follow)
        bench.solution.changed.connect(self._follow)
        bench.retried.connect(self._check)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()
        self.text.setFocus()
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._pause.stop()
        self._job.stop()
        self._question = None

    def _build(self) -> None:
        self.text = SourceEdit("Printed formulas")
        self.offer = Notice("Another iterate that the print matches")
        self.match_button = self.offer.add_button("Check against that", self._take_match)
        self.notice = Notice("Message from the checker")
        self.view = BlocksView()
        self.view.setAccessibleName("Verdicts")
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.setChildrenCollapsible(False)
        splitter.addWidget(self.text)
        splitter.addWidget(self.view)
        splitter.setSizes([160, 380])
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.copy_button = buttons.addButton(
            "&Copy verdicts", QDialogButtonBox.ButtonRole.ActionRole
        )
        self.copy_button.clicked.connect(lambda: copy_text("\n".join(verdict_lines(self.verdicts))))
        column = QVBoxLayout(self)
        column.addWidget(plain_label(_HINT, wraps=True))
        column.addLayout(self._choices())
        column.addWidget(self.offer)
        column.addWidget(splitter, 1)
        column.addWidget(self.notice)
        column.addWidget(buttons)

    def _choices(self) -> QHBoxLayout:
        self.method, self.iterate, self.stage = QComboBox(), QSpinBox(), QSpinBox()
        for method in METHODS.values():
            if method.has_formulas:
                self.method.addItem(method.label, method.name)
        self.iterate.setRange(0, limits.ITERATIONS)
        row = QHBoxLayout()
        for title, field in (
            ("&Method", self.method),
            ("&Iterate", self.iterate),
            ("&Stage", self.stage),
        ):
            label = QLabel(title)
            label.setBuddy(field)
            field.setAccessibleName(title.lstrip("&"))
            row.addWidget(label)
            row.addWidget(field)
            row.addSpacing(12)
        row.addStretch()
        return row

    def _follow_window(self) -> None:
        """The choices start as what the window shows, and move when it does."""
        solution, session = self._bench.solution, self._bench.document.session
        shown = (session.settings.method, solution.step, solution.stage, solution.stage_count)
        if shown != self._followed:
            self._followed = shown
            self.stage.setRange(1, solution.stage_count)
            self.stage.setEnabled(solution.stage_count > 1)
            self.stage.setValue(solution.stage)
            if (index := self.method.findData(session.settings.method)) >= 0:
                self.method.setCurrentIndex(index)
                self.iterate.setValue(solution.step)
        if model := self._bench.document.model:
            example = f"{model.names[0]}(t) = 0.1 + 0.2467t − 6.13×10⁻² t² + …"
            self.text.setPlaceholderText(f"For example:  {example}")

    @Slot()
    def _follow(self) -> None:
        if not self.isVisible():
            return
        self._follow_window()
        choices = (self.method.currentData(), self.iterate.value(), self.stage.value())
        question = (self._bench.solution.question, self.text.toPlainText(), choices)
        if question != self._question:
            self._question = question
            self._job.stop()
            self._set_verdicts(())
            self._pause.start()

    @Slot()
    def _check(self) -> None:
        question, text = self._bench.solution.question, self.text.toPlainText()
        self.text.mark(None)
        if not (self.isVisible() and text.strip()):
            self.notice.say("")
            self.view.set_blocks(())
        elif question is None:
            self._take_problem(InputError("The model cannot be read.", "Mend it first."))
        else:
            self.notice.say("Checking…")
            settings = replace(question.settings, method=self.method.currentData())
            arguments = (text, question.model, settings, self.stage.value(), self.iterate.value())
            self._job.start("solver.checking.checker:check_series", *arguments)

    def _set_verdicts(self, verdicts: Sequence[Verdict]) -> None:
        self.verdicts = verdicts
        self.offer.say("")
        self.copy_button.setEnabled(bool(verdicts))
        self.view.set_dimmed(not verdicts)

    def _offer_match(self) -> None:
        """Against the wrong iterate every term differs, which would bury the real slips."""
        chosen = f"{self.method.currentText()} iterate {self.iterate.value()}"
        counts = Counter(title for verdict in self.verdicts for title in verdict.matches)
        agreeing = sum(verdict.agrees for verdict in self.verdicts)
        for title, count in counts.most_common():
            method, _, n = title.partition(" iterate ")
            index = self.method.findText(method)
            if count > agreeing and title != chosen and index >= 0 and n.isdecimal():
                self._match = (index, int(n))
                names = ", ".join(each.name for each in self.verdicts if title in each.matches)
                self.offer.say(f"The print matches {title} in {names}.")
                return

    def _take_match(self) -> None:
        self.method.setCurrentIndex(self._match[0])
        self.iterate.setValue(self._match[1])
        self.view.setFocus()
        self._follow()

    @Slot(object)
    def _take_verdicts(self, verdicts: Sequence[Verdict]) -> None:
        self.notice.say("")
        self._set_verdicts(verdicts)
        self.view.set_blocks(verdict_blocks(verdicts))
        self._offer_match()

    @Slot(object)
    def _take_problem(self, problem: InputError) -> None:
        self.notice.say(str(problem)[:1].upper() + str(problem)[1:], "problem")
        self.view.set_blocks(())
        self.text.mark(problem.place)

    @Slot()
    def _take_stop(self) -> None:
        self.notice.say("Stopped. Change the text or a choice to check again.")
