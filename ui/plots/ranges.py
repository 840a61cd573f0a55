"""The range of a plot's value axis, chosen so that one diverging iterate cannot ruin it."""

from collections.abc import Iterable

import numpy as np

from solver.algebra.curves import Array

from .sketch import Line, Span, on_scale

DECADES = 16
MARGIN = 0.07
# An iterate that strays no further than this share of the range is shown whole.
TAME = 0.5
# Two iterates that differ by less than this share of their size have not begun to diverge.
AGREEMENT = 0.1


def within(line: Line, x_range: Span) -> Array:
    return line.y[(line.x >= x_range[0]) & (line.x <= x_range[1])]


def settled_part(times: Array, iterates: Array) -> Line:
    """The last of `iterates` [iterate, time], up to where it parts from the one before."""
    last = iterates[-1]
    if len(iterates) < 2:
        return Line(times, last)
    with np.errstate(all="ignore"):
        size = np.fmax.accumulate(np.minimum(np.abs(last), np.abs(iterates[-2])))
        parted = ~(np.abs(last - iterates[-2]) <= AGREEMENT * size.clip(min=size[len(size) // 20]))
    end = max(1, int(parted.argmax())) if parted.any() else len(last)
    return Line(times[:end], last[:end])


def bulk_of(values: Array) -> Array:
    """Without the few extreme values beside a pole or a blow-up."""
    finite = values[np.isfinite(values)]
    return finite[np.argsort(np.abs(finite))[: len(finite) - len(finite) // 20]]


def value_range(sure: Iterable[Array], doubtful: Iterable[Array], logarithmic: bool) -> Span:
    """Room for all of `sure`, and for each of `doubtful` that stays near it."""
    extents = _extents(sure, logarithmic)
    others = _extents(doubtful, logarithmic)
    if not extents:
        extents = others or [(-1.0, 0.0) if logarithmic else (0.0, 1.0)]
    low, high = _hull(extents)
    slack = TAME * ((high - low) or abs(high))
    low, high = _hull(
        [(low, high), *(e for e in others if low - slack <= e[0] <= e[1] <= high + slack)]
    )
    if logarithmic:
        low = min(max(low, high - DECADES), high - 1)
    elif 0 < low < high / 3:
        low = 0
    size = max(abs(low), abs(high))
    margin = MARGIN * (high - low if high - low > 1e-12 * size else size or 1)
    return low - margin, high + margin


def _extents(arrays: Iterable[Array], logarithmic: bool) -> list[Span]:
    scaled = (on_scale(values, logarithmic) for values in arrays)
    # Beyond 1e300 the axis's own arithmetic overflows.
    finite = (values[np.abs(values) < 1e300] for values in scaled)
    return [(float(values.min()), float(values.max())) for values in finite if values.size]


def _hull(extents: list[Span]) -> Span:
    return min(low for low, _ in extents), max(high for _, high in extents)
