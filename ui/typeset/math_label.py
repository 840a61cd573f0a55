"""A label that shows one formula."""

from math import ceil

from PySide6.QtCore import QEvent, QSize
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from solver.notation.math import Math
from solver.notation.plain import plain_text

from .boxes import Box
from .layout import Typesetter
from .lines import formula_box, math_size

_MARGIN = 2
_WIDEST_HINT = 600
_NARROWEST = 120


class MathLabel(QWidget):
    """Wraps to the width that its layout gives it, and asks for the height that it then needs."""

    def __init__(self, math: Math | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setAccessibleName("Formula")
        self.math: Math | None = None
        self._boxes: dict[int, Box] = {}
        self.set_math(math)

    def set_math(self, math: Math | None) -> None:
        if math != self.math:
            self.math = math
            self.setAccessibleDescription(plain_text(math) if math else "")
            self._forget_layout()

    def sizeHint(self) -> QSize:
        box = self._box(_WIDEST_HINT)
        return QSize(ceil(box.width) + 2 * _MARGIN, ceil(box.height))

    def minimumSizeHint(self) -> QSize:
        return QSize(min(self.sizeHint().width(), _NARROWEST), self.sizeHint().height())

    def heightForWidth(self, width: int) -> int:
        return ceil(self._box(width).height)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._forget_layout()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        box = self._box(self.width())
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            # A parent that ignores the height asked for gets a smaller formula, not a clipped one.
            scale = min(1, self.height() / (box.height or 1), self.width() / (box.width or 1))
            painter.scale(scale, scale)
            box.paint(painter, _MARGIN, (self.height() / scale - box.height) / 2 + box.ascent)

    def _box(self, width: int) -> Box:
        if self.math is None:
            return Box()
        if width not in self._boxes:
            if len(self._boxes) > 8:
                self._boxes.clear()
            setter = Typesetter(math_size(self.font()))
            self._boxes[width] = formula_box(self.math, setter, width - 2 * _MARGIN)
        return self._boxes[width]

    def _forget_layout(self) -> None:
        self._boxes.clear()
        self.updateGeometry()
        self.update()
