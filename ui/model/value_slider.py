"""A slider over round values, with a range that suits the value it was given."""

import math
from fractions import Fraction

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtGui import QFocusEvent, QWheelEvent
from PySide6.QtWidgets import QSlider

_ROUND_REACHES = (1, 2, 5, 10)
_ORDER_STEPS = 100
_STEPS = 200


def reach_for(value: Fraction) -> Fraction:
    """A round end for the slider, signed like `value`, that leaves room to raise it by half."""
    if abs(value) < 1e-300:
        return Fraction(1)
    wanted = abs(value) * Fraction(3, 2)
    decade = Fraction(10) ** math.floor(math.log10(min(wanted, Fraction(10**300))))
    reach = next((decade * k for k in _ROUND_REACHES if decade * k >= wanted), wanted)
    return reach if value > 0 else -reach


class ValueSlider(QSlider):
    """`moved` carries the value and a token that is the same throughout one drag."""

    moved = Signal(object, object)

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumWidth(60)
        self._step = Fraction(1)
        self._shown: tuple[Fraction, bool] | None = None
        self._gesture = object()
        self.valueChanged.connect(self._report)
        self.sliderPressed.connect(self._begin_gesture)
        self.sliderReleased.connect(self._widen_if_at_end)

    def show_value(self, value: Fraction, is_order: bool = False) -> None:
        """The range follows a value from elsewhere, and holds still under the slider's own."""
        if (value, is_order) == self._shown:
            return
        self._shown = (value, is_order)
        steps = _ORDER_STEPS if is_order else _STEPS
        self._step = (1 if is_order else reach_for(value)) / Fraction(steps)
        self.blockSignals(True)
        self.setRange(int(is_order), steps)
        self.setValue(max(0, min(steps, round(value / self._step))))
        self.blockSignals(False)
        self.setToolTip(f"{float(self.minimum() * self._step):g} to {float(steps * self._step):g}")

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._begin_gesture()
        super().focusInEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    @Slot()
    def _begin_gesture(self) -> None:
        self._gesture = object()

    @Slot(int)
    def _report(self, position: int) -> None:
        self._shown = (position * self._step, bool(self._shown and self._shown[1]))
        self.moved.emit(self._shown[0], self._gesture)

    @Slot()
    def _widen_if_at_end(self) -> None:
        if self._shown and self.value() == self.maximum():
            shown, self._shown = self._shown, None
            self.show_value(*shown)
