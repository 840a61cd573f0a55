"""One sketch between pyqtgraph's axes."""

import math
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsItem

from ..figures.canvas import tame
from .painting import SketchPainter
from .pixels import Frame
from .readout import paint_readout
from .sketch import Sketch

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class _Axis(pg.AxisItem):
    """Round ticks about `pitch` pixels apart. pyqtgraph's own crowd a small plot."""

    def __init__(self, side: str, pitch: float) -> None:
        super().__init__(side)
        self._pitch = pitch
        self.is_whole = False
        self.is_in_decades = False

    def make_room(self, low: float, high: float) -> None:
        """Never narrower than usual labels need, or the plot would twitch under a slider."""
        labels = ["−0.005"]
        for step, values in self.tickValues(low, high, 8 * self._pitch):
            labels += self.tickStrings(values, 1, step)
        width = max(map(QFontMetrics(QApplication.font()).horizontalAdvance, labels)) + 12
        if width != self.fixedWidth:
            self.setWidth(width)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        rough = (high - low) / max(2.0, size / self._pitch)
        if not 0 < rough < math.inf:
            return []
        if self.is_in_decades and high - low >= 1 and rough < 0.4:
            decades = range(math.floor(low), math.ceil(high))
            ticks = (k + math.log10(m) for k in decades for m in (1, 2, 5))
            return [(rough, [tick for tick in ticks if low <= tick <= high])]
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(m * power for m in (1, 2, 5, 10) if m * power >= 0.8 * rough)
        if self.is_whole or (self.is_in_decades and high - low >= 1):
            step = max(step, 1)
        counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        return [(step, [k * step for k in counts])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if not self.is_in_decades:
            return [_plain(value, spacing) for value in values]
        if spacing < 1:
            return [_plain(10 ** min(value, 308), math.inf) for value in values]
        return ["10" + str(round(value)).translate(_SUPERSCRIPTS) for value in values]


def _plain(value: float, spacing: float) -> str:
    digits = max(5, 1 + math.ceil(math.log10(abs(value) / spacing + 1)))
    mantissa, _, power = f"{value:.{min(digits, 15)}g}".partition("e")
    return f"{mantissa}e{int(power)}".replace("-", "−") if power else mantissa.replace("-", "−")


class _Layer(pg.GraphicsObject):
    """Covers the view box, in pixels."""

    def __init__(self, box: pg.ViewBox) -> None:
        super().__init__()
        self._rect = QRectF()
        self.sketch: Sketch | None = None
        self.pointer: QPointF | None = None
        self.setParentItem(box)
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsToShape)
        box.sigResized.connect(self._cover)

    def _cover(self, box: pg.ViewBox) -> None:
        self.prepareGeometryChange()
        self._rect = box.rect()

    def boundingRect(self) -> QRectF:
        return self._rect

    def paint(self, painter: QPainter, *_: Any) -> None:
        if not self.sketch or self._rect.isEmpty():
            return
        x_range, y_range = map(tuple, self.parentItem().viewRange())
        size = self._rect.width(), self._rect.height()
        frame = Frame(*size, x_range, y_range, self.sketch.logarithmic)
        palette = QApplication.palette()
        SketchPainter(painter, frame, palette, self.sketch).paint()
        painter.setPen(palette.text().color())
        self._write(painter, self.sketch.title, Qt.AlignmentFlag.AlignHCenter, is_title=True)
        if not self.sketch.title:
            corner = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom
            self._write(painter, f"{self.sketch.x_name} ", corner, is_title=False)
        if self.pointer is not None:
            paint_readout(painter, frame, palette, self.sketch, self.pointer)

    def _write(self, painter: QPainter, text: str, where: Qt.AlignmentFlag, is_title: bool) -> None:
        font = QApplication.font()
        font.setBold(is_title)
        font.setItalic(not is_title)
        painter.setFont(font)
        painter.drawText(self._rect, where, text)
        painter.setFont(QApplication.font())


class SketchPlot(pg.PlotItem):
    def __init__(self) -> None:
        axes = {"left": _Axis("left", pitch=42), "bottom": _Axis("bottom", pitch=80)}
        super().__init__(axisItems=axes, enableMenu=False)
        tame(self)
        axes["bottom"].setStyle(hideOverlappingLabels=False)
        self.vb.disableAutoRange()
        self.layer = _Layer(self.vb)

    def show_sketch(self, sketch: Sketch) -> None:
        older, self.layer.sketch = self.layer.sketch, sketch
        if older is None or older.logarithmic != sketch.logarithmic:
            self.getAxis("left").is_in_decades = sketch.logarithmic
            self.getAxis("left").picture = None
        self.getAxis("bottom").is_whole = sketch.is_counted
        if older is None or older.x_limits != sketch.x_limits:
            start, end = sketch.x_limits
            self.vb.setLimits(xMin=start, xMax=end, minXRange=(end - start) * 1e-9)
        if [list(sketch.x_range), list(sketch.y_range)] != self.vb.viewRange():
            self.vb.setRange(xRange=sketch.x_range, yRange=sketch.y_range, padding=0)
        self.getAxis("left").make_room(*sketch.y_range)
        self.update()

    def point_at(self, pointer: QPointF | None) -> None:
        if pointer is not None or self.layer.pointer is not None:
            self.layer.pointer = pointer
            self.layer.update()
