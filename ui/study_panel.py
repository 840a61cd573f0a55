"""A panel that puts a question to the solver, and shows the answer as a figure beside text."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSplitter, QWidget

from solver.notation.figures import Figure

from .bench import Bench
from .figures.figure_view import FigureView
from .panel import Panel
from .publishing.figure_dialog import export_figure
from .typeset.blocks_view import BlocksView
from .widgets.basics import button


class _Veil(QWidget):
    """Lies over a widget of its parent. Qt's opacity effect would let the last frame through."""

    def __init__(self, covered: QWidget, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        covered.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize) and isinstance(watched, QWidget):
            self.setGeometry(watched.geometry())
            self.raise_()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        colour = self.palette().window().color()
        colour.setAlphaF(0.6)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour)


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
        self._veil = _Veil(self.results, self)

    def current_figure(self) -> Figure | None:
        return self.plots.figure if self.is_current else None

    def set_dimmed(self, is_dimmed: bool) -> None:
        self._veil.setVisible(is_dimmed)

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
