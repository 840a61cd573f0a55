"""The Compare tab: pinned runs at the left, and one of their tables or figures."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QFormLayout,
    QGraphicsOpacityEffect,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from solver.compare.cells import Exhibits
from solver.compare.runs import in_session
from solver.notation.blocks import Table
from solver.notation.figures import Figure
from solver.problems import InputError

from ..bench import Bench
from ..figures.figure_view import FigureView
from ..publishing.figure_dialog import export_figure
from ..typeset.blocks_view import BlocksView
from ..widgets.notice import Notice
from .runs_list import RunsList
from .setup import Setup, study_on_show


class ComparePanel(QWidget):
    """`is_current` says whether what is shown belongs to the document as it stands."""

    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench = bench
        self._document = bench.document
        self._asked: tuple | None = None
        self._figure: Figure | None = None
        self._problem = ""
        self.is_current = False
        self.runs = RunsList(self._document)
        self.setup = Setup(self._document)
        self.notice = Notice("Message about the comparison")
        self.plots = FigureView()
        self.plots.setAccessibleName("Figure of the comparison")
        self.tables = BlocksView()
        self.tables.setAccessibleName("Tables of the comparison")
        self.export = QPushButton("Export figure…")
        self.export.setAccessibleName("Export figure")
        self._results = QSplitter(Qt.Orientation.Vertical)
        self._veil = QGraphicsOpacityEffect(self._results, opacity=0.4)
        self._assemble()
        self._job = bench.job("tasks")
        self._job.finished.connect(self._finish)
        self._job.failed.connect(self._fail)
        self._job.stopped.connect(self._stop)
        self.export.clicked.connect(self._export)
        self.setup.judged.connect(self._tell)
        self._document.changed.connect(self._refresh)
        bench.retried.connect(self._retry)
        self._show(())

    def current_figure(self) -> Figure | None:
        return self._figure if self.is_current else None

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self._job.busy:
            self._job.stop()
            self._asked = None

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
        self._results.setChildrenCollapsible(False)
        self._results.setGraphicsEffect(self._veil)
        self._results.addWidget(self.plots)
        self._results.addWidget(self.tables)
        right = QVBoxLayout()
        right.addLayout(top)
        right.addWidget(self.notice)
        right.addWidget(self._results, 1)
        whole = QHBoxLayout(self)
        whole.addWidget(side)
        whole.addLayout(right, 1)

    @Slot()
    def _refresh(self) -> None:
        if not self.isVisible():
            return
        self.runs.refresh()
        self.setup.refresh()
        question = self._question()
        if question is None:
            self._job.stop()
            self._asked = None
            self._mark(
                is_current=False, problem="The comparison waits for a model without mistakes."
            )
        elif question != self._asked:
            if not self._asked or question[0] != self._asked[0]:
                self._show(())
            self._asked = question
            self._mark(is_current=False)
            self._job.start("solver.compare.studies:study", *question)
        self._tell()

    def _question(self) -> tuple | None:
        """The arguments of `study`, without what cannot change its answer."""
        session, model = self._document.session, self._document.model
        if model is None or self._document.problem:
            return None
        settings = in_session((*session.comparison.runs, session.settings)[0], session.settings)
        return study_on_show(self._document), model, settings, session.comparison

    @Slot()
    def _retry(self) -> None:
        self._asked = None
        self._refresh()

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
        self._figure = next((each for each in exhibits if isinstance(each, Figure)), None)
        blocks = [each for each in exhibits if not isinstance(each, Figure)]
        if self._figure:
            self.plots.show_figure(self._figure)
        self.tables.set_blocks(blocks)
        self.plots.setVisible(self._figure is not None)
        self.export.setVisible(self._figure is not None)
        self.tables.setVisible(bool(blocks) or self._figure is None)
        has_table = any(isinstance(block, Table) for block in blocks)
        self._results.setSizes([5200, 4800] if has_table else [8500, 1500])

    def _mark(self, is_current: bool, problem: str = "") -> None:
        self.is_current, self._problem = is_current, problem
        self._veil.setEnabled(not is_current)
        self.export.setEnabled(is_current)
        self._tell()

    @Slot()
    def _tell(self) -> None:
        mistake = self.setup.mistake
        self.notice.say(mistake or self._problem, "problem" if mistake else "warning")

    @Slot()
    def _export(self) -> None:
        export_figure(self._bench, self, self._figure)
