"""What the Trajectories and Errors tabs share: when to redraw, and what to say of trouble."""

from PySide6.QtCore import QEvent, QPoint, QTimer, Slot
from PySide6.QtGui import QImage, QPalette, QRegion, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QVBoxLayout, QWidget

from ..bench import Bench
from ..widgets.fields import MISTAKE_PAUSE_MS
from ..widgets.notice import Notice, Tone

# Curves that lag for less than this are not dimmed, or they would flicker under a slider.
LAG_MS = 150


class SolutionTab(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self.bench = bench
        self.document = bench.document
        self.solution = bench.solution
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.notice = Notice("Message from the solver")
        self._retry = self.notice.add_button("Solve again", bench.retried.emit)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.notice)
        self._seen: object = None
        self._state: object = None
        self._is_lagging = False
        self._lag = QTimer(self, singleShot=True, interval=LAG_MS)
        self._lag.timeout.connect(self._note_lag)
        # One edit may signal several times, and is drawn once.
        self._redraw = QTimer(self, singleShot=True, interval=0)
        self._redraw.timeout.connect(self._refresh)
        # The message takes room, and the plot must not jump at every key of a formula.
        self._typing = QTimer(self, singleShot=True, interval=MISTAKE_PAUSE_MS)
        self._typing.timeout.connect(self._schedule)
        self.document.changed.connect(self._note_typing)
        self.solution.changed.connect(self._schedule)
        self.document.changed.connect(self._schedule)

    def draw(self) -> None:
        raise NotImplementedError

    @property
    def is_dimmed(self) -> bool:
        solution = self.solution
        is_stuck = bool(solution.problem or solution.is_stopped or not solution.question)
        return not solution.is_current and (self._is_lagging or is_stuck)

    def showEvent(self, event: QShowEvent) -> None:
        self._is_lagging = not self.solution.is_current
        self._refresh()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self._redraw.start()

    @Slot()
    def _schedule(self) -> None:
        if self.solution.is_current:
            self._lag.stop()
            self._is_lagging = False
        elif self.solution.curves is not self._seen or not self._lag.isActive():
            self._lag.start()
        self._seen = self.solution.curves
        # Starting it anew at every move of a slider would put it off for ever.
        if self.isVisible() and not self._redraw.isActive():
            self._redraw.start()

    @Slot()
    def _note_typing(self) -> None:
        if self.document.problem and not self.notice.text:
            self._typing.start()

    @Slot()
    def _note_lag(self) -> None:
        if not self._is_lagging and self.isVisible():
            self._redraw.start()
        self._is_lagging = True

    @Slot()
    def _refresh(self) -> None:
        self.notice.say(*self._message())
        self._retry.setVisible(self.solution.is_stopped)
        solution, session = self.solution, self.document.session
        # While a slider moves, most edits come before their curves and change nothing here.
        results = (solution.curves, solution.accuracy, solution.step, solution.is_measured)
        choices = (session.view, session.appearance, session.observations)
        state = (results, choices, self.is_dimmed, self.palette().base().color())
        if state != self._state or solution.accuracy is None or solution.problem:
            self._state = state
            self.draw()

    def _message(self) -> tuple[str, Tone]:
        solution = self.solution
        if solution.problem:
            return str(solution.problem), "problem"
        if solution.reference_problem:
            return f"The errors could not be measured. {solution.reference_problem}", "warning"
        if solution.is_stopped:
            return "Stopped before the end.", "note"
        if self.document.problem and solution.curves and not self._typing.isActive():
            return "The model has a mistake, so this is its last good result.", "warning"
        return "", "note"


def picture_of(sheet: QWidget) -> QImage:
    """At twice the size on screen, and without the buttons."""
    buttons = [button for button in sheet.findChildren(QAbstractButton) if not button.isHidden()]
    for button in buttons:
        button.hide()
    image = QImage(sheet.size() * 2, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(2)
    image.fill(sheet.palette().base().color())
    sheet.render(image, QPoint(), QRegion(), QWidget.RenderFlag.DrawChildren)
    for button in buttons:
        button.show()
    return image
