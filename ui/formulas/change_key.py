"""How the terms that an iterate added or changed are marked, and the key that counts them."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from ..theme import blend
from .requests import CHANGED, KEPT, NEW

_WORDS = {NEW: "new", CHANGED: "changed", KEPT: "kept"}
_GAP = 10


def mark_pens(palette: QPalette) -> dict[int, QPen | None]:
    """Underlines, because a step often touches every term, and a tint would then flood the page."""
    paper, flat = palette.base().color(), Qt.PenCapStyle.FlatCap
    amber, blue = blend(QColor("#f0a800"), paper, 0.6), blend(palette.link().color(), paper, 0.6)
    return {
        KEPT: None,
        CHANGED: QPen(blue, 2, Qt.PenStyle.DotLine, flat),
        NEW: QPen(amber, 2, Qt.PenStyle.SolidLine, flat),
    }


class ChangeKey(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._entries: dict[int, str] = {}
        self.setAccessibleName("Terms, against the iterate before")
        self.setToolTip(
            "New: the iterate before had no such term.\n"
            "Changed: it had the term with another coefficient.\n"
            "Kept: it had the very same term."
        )
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def count(self, changes: bytes) -> None:
        counts = {kind: changes.count(kind) for kind in _WORDS}
        self._entries = {kind: f"{n:,} {_WORDS[kind]}" for kind, n in counts.items() if n}
        self.setAccessibleDescription(", ".join(self._entries.values()))
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        width = sum(metrics.horizontalAdvance(text) + _GAP for text in self._entries.values())
        return QSize(width, metrics.height() + 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics, pens, left = self.fontMetrics(), mark_pens(self.palette()), 0
        with QPainter(self) as painter:
            for kind, text in self._entries.items():
                right = left + metrics.horizontalAdvance(text)
                painter.setPen(self.palette().placeholderText().color())
                painter.drawText(left, 3 + metrics.ascent(), text)
                if (pen := pens[kind]) is not None:
                    painter.setPen(pen)
                    painter.drawLine(left, self.height() - 1, right, self.height() - 1)
                left = right + _GAP
