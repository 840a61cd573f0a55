"""The line above a plot that says what each style of line and shading means."""

from typing import Literal

from PySide6.QtCore import QLineF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from ..theme import blend
from .painting import DASHES, FAINT

Style = Literal["iterate", "before", "reference", "distrust", "stage", "pole"]

_SAMPLE = 20
_GAP = 16


class Key(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.entries: list[tuple[Style, str]] = []
        self.setAccessibleName("Key to the plot")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_entries(self, entries: list[tuple[Style, str]]) -> None:
        if entries != self.entries:
            self.entries = entries
            self.setAccessibleDescription("; ".join(text for _, text in entries))
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, self.fontMetrics().height() + 8)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            left = 0
            for style, text in self.entries:
                room = self.width() - left - _SAMPLE - 6
                if left and self.fontMetrics().horizontalAdvance(text) > room:
                    break
                self._paint_sample(painter, style, left)
                left += _SAMPLE + 6
                role = self.palette().text if style == "iterate" else self.palette().placeholderText
                painter.setPen(role().color())
                shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room + 1)
                area = QRectF(left, 0, room + 1, self.height())
                painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, shown)
                left += self.fontMetrics().horizontalAdvance(shown) + _GAP

    def _paint_sample(self, painter: QPainter, style: Style, left: float) -> None:
        ink, paper = self.palette().text().color(), self.palette().base().color()
        middle = self.height() // 2
        patch = QRectF(left + 4, middle - 6, _SAMPLE - 4, 12)
        if style == "distrust":
            painter.fillRect(patch, blend(ink, paper, 0.13))
        elif style == "stage":
            painter.fillRect(patch, blend(self.palette().highlight().color(), paper, 0.25))
        elif style == "pole":
            painter.setPen(QPen(ink, 2))
            x = left + _SAMPLE - 6
            painter.drawLines([QLineF(x - 4, middle - d, x + 4, middle + d) for d in (4, -4)])
        else:
            pen = QPen(blend(ink, paper, FAINT) if style == "before" else ink)
            pen.setWidth(2 if style == "iterate" else 1)
            if style == "reference":
                pen.setDashPattern(DASHES)
            painter.setPen(pen)
            painter.drawLine(QLineF(left, middle, left + _SAMPLE, middle))
