"""A slider with a bead for each iterate."""

from PySide6.QtCore import QLineF, QPointF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSlider

from ..theme import blend

_MARGIN = 12
_CLOSEST_BEADS = 9


class StepSlider(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName("Iterate on show")
        self.setToolTip("The iterate on show (← and →)")
        self.setPageStep(1)

    def sizeHint(self) -> QSize:
        return QSize(230, 26)

    def minimumSizeHint(self) -> QSize:
        return QSize(80, 26)

    def centre_of(self, step: int) -> QPointF:
        share = step / max(1, self.maximum())
        return QPointF(_MARGIN + share * (self.width() - 2 * _MARGIN), self.height() / 2)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            share = (event.position().x() - _MARGIN) / (self.width() - 2 * _MARGIN)
            self.setValue(round(share * self.maximum()))

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.palette()
        paper = palette.window().color()
        accent = palette.highlight().color()
        ahead = blend(palette.text().color(), paper, 0.25)
        first, here, last = map(self.centre_of, (0, self.value(), max(1, self.maximum())))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, end in ((ahead, last), (accent, here)):
                painter.setPen(QPen(colour, 2))
                painter.drawLine(QLineF(first, end))
            painter.setPen(Qt.PenStyle.NoPen)
            if self.maximum() * _CLOSEST_BEADS <= self.width() - 2 * _MARGIN:
                for step in range(self.maximum() + 1):
                    painter.setBrush(accent if step <= self.value() else ahead)
                    painter.drawEllipse(self.centre_of(step), 3.5, 3.5)
            if self.hasFocus():
                painter.setBrush(blend(accent, paper, 0.25))
                painter.drawEllipse(here, 11, 11)
            painter.setPen(QPen(accent, 3))
            painter.setBrush(palette.base())
            painter.drawEllipse(here, 6, 6)
