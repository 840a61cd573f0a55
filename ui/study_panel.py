"""A panel that puts a question to the solver, and shows the answer as a figure beside text."""

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QGraphicsOpacityEffect, QSplitter

from solver.notation.figures import Figure

from .bench import Bench
from .figures.figure_view import FigureView
from .panel import Panel
from .publishing.figure_dialog import export_figure
from .typeset.blocks_view import BlocksView
from .widgets.basics import button


class StudyPanel(Panel):
    """`is_current` says whether what is shown belongs to the document as it stands."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.is_current = False
        self.job = bench.job("tasks")
        # The arguments of the job's last request.
        self.asked: tuple | None = None
        self.plots, self.text = FigureView(), BlocksView()
        self.export = button("Export figure…", self._export)
        # For `plots` and `text`, in the order and direction that suit the study.
        self.results = QSplitter(childrenCollapsible=False)
        self._veil = QGraphicsOpacityEffect(self.results, opacity=0.4)
        self._veil.setEnabled(False)
        self.results.setGraphicsEffect(self._veil)

    def current_figure(self) -> Figure | None:
        return self.plots.figure if self.is_current else None

    def set_dimmed(self, is_dimmed: bool) -> None:
        self._veil.setEnabled(is_dimmed)

    def withdraw(self) -> None:
        """Drop the question, so that the next `catch_up` asks anew."""
        self.job.stop()
        self.asked = None

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self.job.busy:
            self.withdraw()

    def _export(self) -> None:
        export_figure(self.bench, self, self.plots.figure)
