"""The observations over the model's curves, with the residuals below."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QVBoxLayout, QWidget

from solver.algebra.curves import Array
from solver.fitting.points import Points
from solver.fitting.result import Track

from ..figures.canvas import Canvas, plain
from ..theme import legible

_SYMBOLS = "ostd"
_AXIS_WIDTH = 76
_ROOM_FOR_LEGEND = 1.12


class FitPlot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.points: Sequence[Points] = ()
        self.tracks: Sequence[Track] = ()
        self._colours: Sequence[str] = ()
        self.curves = Canvas("Observations and model", x_label="")
        self.residuals = Canvas("Residuals", y_label="residual")
        self.curves.plotItem.hideAxis("bottom")
        self.curves.plotItem.addLegend(offset=(-8, 1), colCount=3, verSpacing=-4)
        self.residuals.setXLink(self.curves)
        self.curves.themed.connect(self._draw)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for canvas, share in ((self.curves, 5), (self.residuals, 3)):
            canvas.plotItem.getAxis("left").setWidth(_AXIS_WIDTH)
            canvas.setMinimumHeight(100)
            column.addWidget(canvas, share)

    def show_points(
        self, points: Sequence[Points], colours: Sequence[str], time_label: str
    ) -> None:
        """The curves stay until `show_tracks`, if they are of the same quantities."""
        if _links(points) != _links(self.points):
            self.tracks = ()
        self.points, self._colours = points, colours
        self.residuals.set_labels(time_label, "residual")
        # pyqtgraph centres a label only when its axis is resized.
        self.residuals.plotItem.getAxis("bottom").resizeEvent()
        self._draw()

    def show_tracks(self, tracks: Sequence[Track]) -> None:
        self.tracks = tracks
        self._draw()

    @Slot()
    def _draw(self) -> None:
        self.curves.plotItem.clear()
        self.residuals.plotItem.clear()
        self.curves.plotItem.legend.setLabelTextColor(self.curves.ink)
        for index, points in enumerate(self.points):
            label = (
                points.series
                if points.series == points.quantity
                else f"{points.series} ({points.quantity})"
            )
            self._scatter(self.curves, points.times, points.values, index, plain(label[:60]))
        for index, track in enumerate(self.tracks[: len(self.points)]):
            self.curves.line(track.times, self._tamed(track.curve), self._colours[index])
            self._scatter(self.residuals, track.points.times, track.residuals, index)
        zero = pg.mkPen(self.palette().mid().color(), style=Qt.PenStyle.DashLine)
        self.residuals.plotItem.addLine(y=0, pen=zero)
        self._fit_to_data()

    def _scatter(self, canvas: Canvas, x: Array, y: Array, index: int, name: str = "") -> None:
        is_finite = np.isfinite(y)
        canvas.plotItem.addItem(
            pg.ScatterPlotItem(
                x[is_finite],
                y[is_finite],
                symbol=_SYMBOLS[index % len(_SYMBOLS)],
                size=7 if len(x) < 100 else 4,
                pen=None,
                brush=legible(self._colours[index], self.palette()),
                name=name or None,
            )
        )

    def _tamed(self, curve: Array) -> Array:
        """Qt cannot draw a line to a point very far outside the view."""
        reach = 100 * max(np.abs(points.values).max(initial=1e-300) for points in self.points)
        return np.clip(curve, -reach, reach)

    def _fit_to_data(self) -> None:
        """A wild first guess must not squash the points."""
        values = np.concatenate([[0], *(points.values for points in self.points)])
        curves = np.nan_to_num(np.concatenate([[0], *(track.curve for track in self.tracks)]))
        top = max(values.max(), min(curves.max(), 1.5 * values.max()))
        self.curves.plotItem.enableAutoRange()
        self.curves.plotItem.setYRange(values.min(), (top or 1) * _ROOM_FOR_LEGEND)
        self.residuals.plotItem.enableAutoRange(axis="y")


def _links(points: Sequence[Points]) -> list[tuple[str, str]]:
    return [(each.series, each.quantity) for each in points]
