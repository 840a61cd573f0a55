"""One plot of a figure, drawn on a canvas."""

import math

import numpy as np
import pyqtgraph as pg
from contourpy import contour_generator
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from solver.notation.figures import Band, Bars, Field, Line, Numbers, Plot
from solver.session.appearance import PALETTE

from ..theme import blend, legible
from .canvas import Canvas, tame
from .markup import markup, tick_text

_PENS = {"dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}
_WIDTHS = {"faint": 1, "dotted": 1.3}
# Qt takes minutes to dash a line that runs this many plot heights out of sight.
_FAR = 20


class _Axis(pg.AxisItem):
    def logTickValues(self, low: float, high: float, size: float, usual: list) -> list:
        """pyqtgraph would label every one of 1, 2 … 9 in each decade, on top of each other."""
        if not 0.7 < high - low < 30:
            return super().logTickValues(low, high, size, usual)
        room = size / (high - low) / (45 if self.orientation == "bottom" else 20)
        multiples = np.log10([1, 2, 5] if room > 3.3 else [1])
        decades = range(math.floor(low), math.ceil(high), math.ceil(1 / max(room, 0.1)))
        return [(None, [k + m for k in decades for m in multiples if low <= k + m <= high])]


class PlotCanvas(Canvas):
    def __init__(self) -> None:
        super().__init__("Plot", "")
        self.plotItem.setAxisItems({side: _Axis(side) for side in ("left", "bottom")})
        tame(self.plotItem)
        self._restyle()
        self._plot = Plot(())
        self._scale: pg.ColorBarItem | None = None
        self.themed.connect(self._draw)

    def show_plot(self, plot: Plot) -> None:
        self._plot = plot
        self._draw()

    def colour_of(self, colour: str) -> QColor:
        return legible(colour, self.palette()) if colour else self.ink

    def _draw(self) -> None:
        plot, item = self._plot, self.plotItem
        item.clear()
        item.setLogMode(plot.log_x, plot.log_y)
        item.getAxis("left").setTicks(None)
        item.invertY(any(isinstance(mark, Bars) for mark in plot.marks))
        for side, label in (("bottom", plot.x_label), ("left", plot.y_label)):
            item.setLabel(side, markup(label))
        if self._scale and not any(isinstance(mark, Field) for mark in plot.marks):
            item.layout.removeItem(self._scale)
            self.scene().removeItem(self._scale)
            self._scale = None
        item.enableAutoRange()
        for mark in plot.marks:
            match mark:
                case Line():
                    self._line(mark)
                case Band():
                    self._band(mark)
                case Bars():
                    self._bars(mark)
                case Field():
                    self._field(mark)
        if plot.y_range and (not plot.log_y or min(plot.y_range) > 0):
            item.setYRange(*(np.log10(plot.y_range) if plot.log_y else plot.y_range), padding=0)

    def _drawable(self, values: Numbers) -> np.ndarray:
        y, plot = np.array(values, dtype=float), self._plot
        y[~(abs(y) < 1e300) | (plot.log_y & (y <= 0))] = np.nan
        if plot.y_range and not plot.log_y:
            low, high = plot.y_range
            return y.clip(low - _FAR * (high - low), high + _FAR * (high - low))
        return y

    def _line(self, line: Line) -> None:
        x, y = np.asarray(line.x, dtype=float), self._drawable(line.y)
        colour, is_known = self.colour_of(line.colour), np.isfinite(y)
        if not is_known.any():
            return
        if line.style != "points":
            style = _PENS.get(line.style, Qt.PenStyle.SolidLine)
            strength = 0.35 if line.style == "faint" else 1
            self.line(
                x, y, colour, width=_WIDTHS.get(line.style, 2), style=style, strength=strength
            )
        if line.style.endswith("points"):
            look = {"symbol": "o", "symbolSize": 9, "symbolBrush": colour, "symbolPen": self.paper}
            self.plotItem.plot(x[is_known], y[is_known], pen=None, **look)

    def _band(self, band: Band) -> None:
        edges = [pg.PlotDataItem(band.x, self._drawable(y)) for y in (band.low, band.high)]
        for edge in edges:
            edge.setLogMode(self._plot.log_x, self._plot.log_y)
        shade = QColor(self.colour_of(band.colour))
        shade.setAlpha(55)
        self.addItem(pg.FillBetweenItem(*edges, brush=shade))

    def _bars(self, bars: Bars) -> None:
        values, places = np.asarray(bars.values, dtype=float), np.arange(len(bars.names))
        brushes = [
            self.colour_of(bars.colour or PALETTE[2 if value > 0 else 0]) for value in values
        ]
        ends = {"x0": np.minimum(values, 0), "x1": np.maximum(values, 0)}
        self.addItem(
            pg.BarGraphItem(y=places, height=0.6, brushes=brushes, pen=pg.mkPen(None), **ends)
        )
        self.addItem(pg.InfiniteLine(0, pen=blend(self.ink, self.paper, 0.5)))
        self.plotItem.getAxis("left").setTicks([[*enumerate(map(tick_text, bars.names))]])
        middle, half = (len(places) - 1) / 2, max(len(places), 5) / 2
        self.setYRange(middle - half, middle + half, padding=0.02)

    def _field(self, field: Field) -> None:
        corner = np.array([field.x[0], field.y[0]])
        cell = np.array([field.x[1], field.y[1]]) - corner
        size = cell * field.values.shape[::-1]
        image = pg.ImageItem(field.values.T, axisOrder="col-major")
        image.setRect(QRectF(*(corner - cell / 2), *size))
        self.addItem(image)
        self._colour_scale(field, image)
        for level in field.levels:
            for curve in contour_generator(field.x, field.y, field.values).lines(level):
                x, y = np.asarray(curve).T
                self.addItem(
                    pg.PlotCurveItem(x, y, pen=self.pen(QColor("white"), 2.5), antialias=True)
                )
        self.setRange(QRectF(*corner, *(size - cell)), padding=0)

    def _colour_scale(self, field: Field, image: pg.ImageItem) -> None:
        if self._scale is None:
            self._scale = pg.ColorBarItem(colorMap="viridis", interactive=False, colorMapMenu=False)
            self._scale.axis.enableAutoSIPrefix(False)
            self.plotItem.layout.addItem(self._scale, 2, 5)
            self.plotItem.layout.setColumnFixedWidth(4, 10)
        # One corner that soars would leave the rest in one colour.
        low, high = np.nanpercentile(field.values, [0, 98])
        self._scale.setImageItem(image)
        self._scale.setLevels((low, high if high > low else low + 1))
        self._scale.axis.setTextPen(self.ink)
        self._scale.axis.setLabel(markup(field.label))
