"""Arrows and labels between boxes that are already placed, each where it is least in the way."""

from collections.abc import Iterator, Sequence
from math import hypot
from typing import NamedTuple

import numpy as np

from ...algebra.curves import Array
from .places import Point


class Rectangle(NamedTuple):
    """(x, y) is the centre."""

    x: float
    y: float
    width: float
    height: float


# What it costs to cover a cell that holds one of these.
_LINE, _LABEL, _BOX = 1, 40, 60
_MARGIN = 40.0
_MOST_CELLS_A_SIDE = 2000
_STUB = 2.3
_BENDS = (0.0, 1.2, -1.2, 2.6, -2.6, 4.0, -4.0, 5.5, -5.5, 7.5, -7.5, 10.0, -10.0)
_SLANTS = ((0.7, 0.7), (-0.7, 0.7), (0.7, -0.7), (-0.7, -0.7))
_OUTWARD = ((0.0, 1.0), (0.0, -1.0), (1.0, 0.0), *_SLANTS, (-1.0, 0.0))
_INWARD = ((-1.0, 0.0), (0.0, -1.0), (0.0, 1.0), *_SLANTS[::-1], (1.0, 0.0))


class Sheet:
    """A raster of what has been drawn so far."""

    def __init__(self, boxes: Sequence[Rectangle]) -> None:
        centres = np.array([box[:2] for box in boxes])
        self._corner = centres.min(axis=0) - _MARGIN
        extent = centres.max(axis=0) + _MARGIN - self._corner
        self._cell = max(0.3, extent.max() / _MOST_CELLS_A_SIDE)
        self._ink = np.zeros((extent / self._cell).astype(int) + 1, dtype=np.int32)
        for box in boxes:
            self._under(box, 0.2)[...] = _BOX

    def link(self, source: Rectangle, target: Rectangle, is_two_way: bool) -> Array:
        """Draw the straightest arc from one box to another that keeps clear; return its points."""
        best, least = np.empty(0), np.inf
        for bend in _BENDS[1:] if is_two_way else _BENDS:
            price = 1.5 * abs(bend)
            if price >= least:
                break
            points = arc(source, target, bend)
            clear = ~(_inside(points, source, 0.6) | _inside(points, target, 0.6))
            price += self._ink[self._cells(points[clear])].sum()
            if price < least:
                best, least = points, price
        self._stroke(best)
        return best

    def label(self, points: Array, size: Point) -> Point:
        """Write a label beside an arrow; return its centre."""
        best, least = Rectangle(0, 0, *size), np.inf
        for price, spot in _spots(points, size):
            if price >= least:
                break
            price += self._under(spot, 0.05).sum()
            if price < least:
                best, least = spot, price
        self._under(best, 0.15)[...] += _LABEL
        return best.x, best.y

    def stub(self, box: Rectangle, size: Point, is_inflow: bool) -> tuple[Array, Point]:
        """Draw an arrow from or to the outside, with its label at the free end."""
        best, least = (np.empty(0), box), np.inf
        ways = _INWARD if is_inflow else _OUTWARD
        for price, (length, way) in enumerate((n * _STUB, w) for n in (1, 1.8, 3) for w in ways):
            if price >= least:
                break
            start = np.array(box[:2]) + np.multiply(way, _reach(box[2:], way) + 0.1)
            points = start + np.outer(np.linspace(0, length, int(length / 0.25)), way)
            centre = points[-1] + np.multiply(way, _reach(size, way) + 0.4)
            spot = Rectangle(centre[0], centre[1], *size)
            cost = (
                price + self._under(spot, 0.35).sum() + 3 * self._ink[self._cells(points[3:])].sum()
            )
            if cost < least:
                best, least = (points, spot), cost
        points, spot = best
        self._stroke(points)
        self._under(spot, 0.15)[...] += _LABEL
        return points[[-1, 0] if is_inflow else [0, -1]], (spot.x, spot.y)

    def _stroke(self, points: Array) -> None:
        # Two cells wide, so that two lines cannot cross between cells.
        half = self._cell / 2
        nearby = points[:, None] + [(-half, -half), (-half, half), (half, -half), (half, half)]
        self._ink[self._cells(nearby.reshape(-1, 2))] += _LINE

    def _cells(self, points: Array) -> tuple[np.ndarray, np.ndarray]:
        cells = ((points - self._corner) / self._cell).astype(int)
        cells = np.minimum(np.maximum(cells, 0), np.subtract(self._ink.shape, 1))
        return cells[:, 0], cells[:, 1]

    def _under(self, area: Rectangle, padding: float) -> np.ndarray:
        def span(centre: float, size: float, corner: float) -> slice:
            low = (centre - size / 2 - padding - corner) / self._cell
            return slice(max(0, int(low)), max(0, int(low + (size + 2 * padding) / self._cell) + 1))

        return self._ink[
            span(area.x, area.width, self._corner[0]), span(area.y, area.height, self._corner[1])
        ]


def arc(source: Rectangle, target: Rectangle, bend: float) -> Array:
    """A curve from edge to edge that bulges by `bend` to the left of its way."""
    start, end = np.array(source[:2]), np.array(target[:2])
    length = hypot(*(end - start))
    left = np.array([end[1] - start[1], start[0] - end[0]]) / length if length else np.ones(2)
    s = np.linspace(0, 1, min(600, int((length + 2 * abs(bend)) / 0.2) + 8))[:, None]
    # A cubic leaves its box more steeply than a parabola, and so clears the next box.
    along = s + 0.5 * min(1, abs(bend) / 4) * s * (1 - s) * (2 * s - 1)
    points = start + along * (end - start) + 4 * bend * s * (1 - s) * left
    outside = points[~(_inside(points, source, 0.05) | _inside(points, target, 0.05))]
    return outside if len(outside) > 1 else points


def _inside(points: Array, box: Rectangle, padding: float) -> np.ndarray:
    across = np.abs(points[:, 0] - box.x) < box.width / 2 + padding
    return across & (np.abs(points[:, 1] - box.y) < box.height / 2 + padding)


def _reach(size: Sequence[float], way: Point) -> float:
    """How far it is from the centre of a rectangle to its edge, in steps of `way`."""
    return min(side / 2 / abs(step) for side, step in zip(size, way, strict=True) if step)


def _spots(points: Array, size: Point) -> Iterator[tuple[float, Rectangle]]:
    """Places for an arrow's label, best first, each with the price of being there."""
    for ring, distance in enumerate((0.55, 1.1, 2.0, 3.2, 4.6, 6.2)):
        for k, share in enumerate((0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9)):
            i = min(int(share * len(points)), len(points) - 2)
            (x, y), (dx, dy) = points[i].tolist(), (points[i + 1] - points[i]).tolist()
            step = hypot(dx, dy) or 1.0
            nx, ny = dy / step, -dx / step
            away = abs(nx) * size[0] / 2 + abs(ny) * size[1] / 2 + distance
            # The outer side of a bent arrow comes first, and the upper side of a straight one.
            bulge = float(np.dot(points[len(points) // 2] - (points[0] + points[-1]) / 2, (nx, ny)))
            first = 1 if (bulge > 0 if abs(bulge) > 0.3 else ny <= 0) else -1
            for side in (first, -first):
                centre = (x + side * away * nx, y + side * away * ny)
                yield 12 * ring + 0.5 * k, Rectangle(*centre, *size)
