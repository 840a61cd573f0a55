"""From data to pixels, with as few points as the eye needs."""

from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QPainterPath

from solver.algebra.curves import Array

from .sketch import Line, Span, on_scale

# Qt slows to a halt on coordinates like 1e13, so a curve is held this near the plot.
OVERSHOOT = 1500
TOLERANCE = 0.08


@dataclass(frozen=True)
class Frame:
    width: float
    height: float
    x_range: Span
    y_range: Span
    logarithmic: bool

    def across(self, x: Array | float) -> Array:
        low, high = self.x_range
        pixels = (np.asarray(x) - low) / (high - low) * self.width
        return pixels.clip(-100 * self.width, 100 * self.width)

    def down(self, y: Array | float) -> Array:
        low, high = self.y_range
        with np.errstate(all="ignore"):
            pixels = (high - on_scale(np.asarray(y), self.logarithmic)) / (high - low) * self.height
        return pixels.clip(-OVERSHOOT, self.height + OVERSHOOT)

    def place(self, line: Line) -> Line:
        """The part of `line` that is in view, in pixels."""
        first, last = np.searchsorted(line.x, self.x_range)
        seen = slice(max(0, first - 1), last + 1)
        return Line(self.across(line.x[seen]), self.down(line.y[seen]))


def thinned(line: Line) -> Line:
    """Without the points that lie on the chord between their neighbours."""
    x, y = line.x, line.y
    for _ in range(4):
        if len(x) < 16:
            break
        left, middle, right = slice(0, -2, 2), slice(1, -1, 2), slice(2, None, 2)
        run, rise = x[right] - x[left], y[right] - y[left]
        area = np.abs((x[middle] - x[left]) * rise - (y[middle] - y[left]) * run)
        # A spike lies close to a steep chord, but far beyond its end.
        is_between = (y[middle] - y[left]) * (y[right] - y[middle]) >= -TOLERANCE
        keep = np.ones(len(x), bool)
        keep[middle] = ~((area <= TOLERANCE * np.hypot(run, rise)) & is_between)
        x, y = x[keep], y[keep]
    return Line(x, y)


def path_of(line: Line) -> QPainterPath:
    """Broken wherever the line is NaN."""
    return pg.arrayToQPath(line.x, line.y, connect="finite")


def path_between(one: Line, other: Line, height: float) -> QPainterPath:
    """The area between two lines, up to where either breaks or strays far from the plot."""
    if not (one.x.size and other.x.size):
        return QPainterPath()
    lost = (line.x[~(np.abs(line.y - height / 2) < height)] for line in (one, other))
    end = min(x.min(initial=one.x[-1]) for x in lost)
    there, back = (np.append(line.x[line.x < end], end) for line in (one, other))
    x = np.concatenate([there, back[::-1]])
    y = np.concatenate([np.interp(there, one.x, one.y), np.interp(back, other.x, other.y)[::-1]])
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    return pg.arrayToQPath(x, y, connect="all")


def exits(line: Line, height: float) -> list[tuple[float, bool]]:
    """(x, whether through the top) of the first places at which the line leaves the plot."""
    found = []
    for edge, outside in ((0.0, line.y < 0), (height, line.y > height)):
        for i in np.flatnonzero(outside[1:] & ~outside[:-1] & ~np.isnan(line.y[:-1]))[:3]:
            share = (edge - line.y[i]) / (line.y[i + 1] - line.y[i])
            found.append((float(line.x[i] + share * (line.x[i + 1] - line.x[i])), edge == 0))
    return found
