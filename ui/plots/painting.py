"""Paints a sketch. One pass for all its curves is many times quicker than an item for each."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPalette, QPen

from ..theme import blend, legible
from .pixels import Frame, exits, path_between, path_of, thinned
from .sketch import Line, Sketch, Trace

DIMMED = 0.35
FAINT = 0.4
DASHES = (4.0, 3.0)
# With more curves than this, only thin lines are readable, and quick.
CROWD = 16
_CLOSEST_BORDERS = 5


def sheer(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


@dataclass
class SketchPainter:
    painter: QPainter
    frame: Frame
    palette: QPalette
    sketch: Sketch

    def paint(self) -> None:
        self._paint_chosen()
        self._paint_distrust()
        self._paint_borders()
        is_crowded = len(self.sketch.traces) > CROWD
        placed = [(t, self._place(t.line)) for t in self.sketch.traces]
        befores = [
            (trace, line, self._place(trace.before))
            for trace, line in placed
            if trace.before and not is_crowded
        ]
        if self.sketch.shades_change and not self.sketch.is_dimmed:
            for trace, line, before in befores:
                area = path_between(line, before, self.frame.height)
                self.painter.fillPath(area, sheer(self._colour(trace), 0.08))
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for trace, _, before in befores:
            self._stroke(before, QPen(self._colour(trace, FAINT), 1))
        for trace, line in placed:
            self._stroke(line, QPen(self._colour(trace), 1 if is_crowded else 2.2))
            self._paint_marks(trace, line)
        for trace in self.sketch.traces:
            self._paint_reference(trace)
        for colour, points in self.sketch.observed:
            self._paint_beads(self.frame.place(points), legible(colour, self.palette), hollow=True)

    def _place(self, line: Line) -> Line:
        placed = self.frame.place(line)
        return placed if self.sketch.is_counted else thinned(placed)

    def _colour(self, trace: Trace, strength: float = 1) -> QColor:
        strength *= DIMMED if self.sketch.is_dimmed else 1
        return blend(legible(trace.colour, self.palette), self.palette.base().color(), strength)

    def _ink(self, strength: float) -> QColor:
        return blend(self.palette.text().color(), self.palette.base().color(), strength)

    def _stroke(self, line: Line, pen: QPen) -> None:
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        self.painter.strokePath(path_of(line), pen)

    def _band(self, start: float, end: float) -> QRectF:
        left, right = self.frame.across(np.array([start, end])).clip(-1, self.frame.width + 1)
        return QRectF(left, 0, right - left, self.frame.height)

    def _paint_chosen(self) -> None:
        if self.sketch.chosen:
            band = self._band(*self.sketch.chosen)
            band.setWidth(max(band.width(), 1))
            accent = self.palette.highlight().color()
            self.painter.fillRect(band, sheer(accent, 0.1))
            self.painter.fillRect(QRectF(band.left(), 0, band.width(), 2), accent)

    def _paint_distrust(self) -> None:
        until, end = self.sketch.trusted_until, self.sketch.x_limits[1]
        if until is None or until >= end:
            return
        strength = DIMMED if self.sketch.is_reference_dimmed else 1
        band = self._band(until, end)
        self.painter.fillRect(band, sheer(self.palette.text().color(), 0.07 * strength))
        self.painter.setPen(self._ink(0.45 * strength))
        self.painter.drawLine(QLineF(band.topLeft(), band.bottomLeft()))

    def _paint_borders(self) -> None:
        if self.sketch.borders is None:
            return
        places = self.frame.across(self.sketch.borders[1:-1])
        places = places[(places >= 0) & (places <= self.frame.width)]
        # Borders too close to tell apart become a rug along the axis.
        is_dense = len(places) * _CLOSEST_BORDERS > self.frame.width
        top = self.frame.height - 5 if is_dense else 0
        self.painter.setPen(self._ink(0.3 if is_dense else 0.1))
        self.painter.drawLines(
            [QLineF(x, top, x, self.frame.height) for x in np.unique(places.round())]
        )

    def _paint_reference(self, trace: Trace) -> None:
        if trace.reference:
            # Darker than the iterate, so that it still shows where the two coincide.
            colour = blend(legible(trace.colour, self.palette), self.palette.text().color(), 0.55)
            strength = DIMMED if self.sketch.is_reference_dimmed else 1
            pen = QPen(blend(colour, self.palette.base().color(), strength), 1)
            pen.setDashPattern(DASHES)
            self._stroke(self._place(trace.reference), pen)

    def _paint_marks(self, trace: Trace, line: Line) -> None:
        colour = self._colour(trace)
        if self.sketch.is_counted:
            self._paint_beads(line, colour)
        for x, through_top in exits(line, self.frame.height):
            if not self.sketch.logarithmic or through_top:
                self._paint_arrow(x, through_top, colour)
        for pole in trace.poles:
            self._paint_pole(float(self.frame.across(pole)), colour)
        if trace.jumps_from is not None:
            ends = self.frame.place(Line(np.zeros(1), np.array([trace.jumps_from])))
            x, landing = float(ends.x[0]) + 4, float(self.frame.down(trace.line.y[0]))
            if np.isfinite([ends.y[0], landing]).all():
                self.painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DotLine))
                self.painter.drawLine(QLineF(x, ends.y[0], x, landing))
                self._paint_beads(Line(ends.x + 4, ends.y), colour, hollow=True)

    def _paint_beads(self, points: Line, colour: QColor, hollow: bool = False) -> None:
        self.painter.setPen(QPen(colour, 1.3))
        self.painter.setBrush(self.palette.base() if hollow else colour)
        stride = 1 + len(points.x) // 500
        for x, y in zip(points.x[::stride], points.y[::stride], strict=True):
            if np.isfinite(y):
                self.painter.drawEllipse(QPointF(x, y), 2.8, 2.8)

    def _paint_arrow(self, x: float, through_top: bool, colour: QColor) -> None:
        tip, base = (0.0, 9.0) if through_top else (self.frame.height, self.frame.height - 9)
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(colour)
        self.painter.drawPolygon([QPointF(x, tip), QPointF(x - 5.5, base), QPointF(x + 5.5, base)])

    def _paint_pole(self, x: float, colour: QColor) -> None:
        self.painter.setPen(QPen(colour, 1, Qt.PenStyle.DashDotLine))
        self.painter.drawLine(QLineF(x, 0, x, self.frame.height))
        self.painter.setPen(QPen(colour, 2))
        y = self.frame.height - 18
        self.painter.drawLines([QLineF(x - 4, y - d, x + 4, y + d) for d in (4, -4)])
