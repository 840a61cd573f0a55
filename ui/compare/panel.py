"""The Compare tab: pinned runs at the left, and one of their tables or figures."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QVBoxLayout,
    QWidget,
)

from solver.compare.cells import Exhibits
from solver.compare.runs import in_session
from solver.notation.blocks import Table
from solver.notation.figures import Figure
from solver.problems import InputError

from ..bench import Bench
from ..study_panel import StudyPanel
from ..widgets.notice import Notice
from .runs_list import RunsList
from .setup import Setup, study_on_show


class ComparePanel(StudyPanel):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._problem = ""
        self.runs = RunsList(self.document)
        self.setup = Setup(self.document)
        self.notice = Notice("Message about the comparison")
        self.plots.setAccessibleName("Figure of the comparison")
        self.text.setAccessibleName("Tables of the comparison")
        self._assemble()
        self.job.finished.connect(self._finish)
        self.job.failed.connect(self._fail)
        self.job.stopped.connect(self._stop)
        self.setup.judged.connect(self._tell)
        bench.retried.connect(self._retry)
        self._show(())

    def _assemble(self) -> None:
        steps = QFormLayout()
        steps.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        for field in self.setup.steps.values():
            steps.addRow(field.accessibleName(), field)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().height() * 14)
        left = QVBoxLayout(side)
        left.setContentsMargins(0, 0, 0, 0)
        left.addWidget(self.runs, 1)
        left.addLayout(steps)
        top = QHBoxLayout()
        top.addWidget(self.setup, 1)
        top.addWidget(self.export)
        top.addWidget(self.setup.compartments)
        self.results.setOrientation(Qt.Orientation.Vertical)
        self.results.addWidget(self.plots)
        self.results.addWidget(self.text)
        right = QVBoxLayout()
        right.addLayout(top)
        right.addWidget(self.notice)
        right.addWidget(self.results, 1)
        whole = QHBoxLayout(self)
        whole.addWidget(side)
        whole.addLayout(right, 1)

    def catch_up(self) -> None:
        self.runs.refresh()
        self.setup.refresh()
        question = self._question()
        if question is None:
            self.withdraw()
            self._mark(
                is_current=False, problem="The comparison waits for a model without mistakes."
            )
        elif question != self.asked:
            if not self.asked or question[0] != self.asked[0]:
                self._show(())
            self.asked = question
            self._mark(is_current=False)
            self.job.start("solver.compare.studies:study", *question)
        self._tell()

    def _question(self) -> tuple | None:
        """The arguments of `study`, without what cannot change its answer."""
        session, model = self.document.session, self.document.sound_model
        if model is None:
            return None
        settings = in_session((*session.comparison.runs, session.settings)[0], session.settings)
        return study_on_show(self.document), model, settings, session.comparison

    @Slot()
    def _retry(self) -> None:
        self.withdraw()
        self.follow()

    @Slot(object)
    def _finish(self, exhibits: Exhibits) -> None:
        self._show(exhibits)
        self._mark(is_current=True)

    @Slot(object)
    def _fail(self, problem: InputError) -> None:
        self._show(())
        self._mark(is_current=False, problem=problem.advice)

    @Slot()
    def _stop(self) -> None:
        self._mark(is_current=False, problem="Stopped. Press F5 to compare again.")

    def _show(self, exhibits: Exhibits) -> None:
        figure = next((each for each in exhibits if isinstance(each, Figure)), None)
        blocks = [each for each in exhibits if not isinstance(each, Figure)]
        self.plots.show_figure(figure)
        self.text.set_blocks(blocks)
        self.plots.setVisible(figure is not None)
        self.export.setVisible(figure is not None)
        self.text.setVisible(bool(blocks) or figure is None)
        has_table = any(isinstance(block, Table) for block in blocks)
        self.results.setSizes([5200, 4800] if has_table else [8500, 1500])

    def _mark(self, is_current: bool, problem: str = "") -> None:
        self.is_current, self._problem = is_current, problem
        self.set_dimmed(not is_current)
        self.export.setEnabled(is_current)
        self._tell()

    @Slot()
    def _tell(self) -> None:
        mistake = self.setup.mistake
        self.notice.say(mistake or self._problem, "problem" if mistake else "warning")
