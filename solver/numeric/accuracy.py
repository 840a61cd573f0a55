"""How far an iterate is from good enough: 1 is the bound. Kernel code: see `compiling`.

Each compartment is measured against its own size on the panel, so one that is a billionth of the
others, or that fades and comes back, keeps its digits.
"""

import numpy as np

from .chebyshev import DEGREE, RISE_TO_SERIES
from .instructions import EPSILON
from .layout import Goal, Work

# Below these shares of the smallest start value, accuracy is absolute. The first is for a
# compartment that is leaving zero, as t^k does, and so never looks smoother on a shorter panel.
UNBORN, EXTINCT = 1e-30, 1e-100
# Rounding excuses no more than this share, or it would excuse a step across a pole.
_MOST_BLUR = 1e-7
# The share of its scale that a compartment may be off on a panel too short to be split.
_LAST_RESORT = 1e-6
# Past this size, sums over a panel overflow.
HUGE = 1e290


def size_of(work: Work, goal: Goal, n: int, i: int) -> float:
    total = 0.0
    for k in range(DEGREE):
        total += abs(work.values[n, i, k])
    is_born = work.peaks[0 if goal.is_adaptive else n, i] > UNBORN * goal.smallest
    return total / DEGREE + (EXTINCT if is_born else UNBORN) * goal.smallest


def blur_of(work: Work, goal: Goal, size: float, i: int) -> float:
    return min(EPSILON * (16 * size + 2 * work.fuzz[i]), _MOST_BLUR * (size + goal.largest))


def roughness(work: Work, goal: Goal, n: int, is_shortest: bool) -> float:
    """Of the last two Chebyshev coefficients. A compartment with no value left is passed over.

    On the shortest panel, one that is still rough has met a singularity, and loses its value.
    """
    worst = 0.0
    for i in range(work.values.shape[1]):
        start, last, before = work.starts[n, i], 0.0, 0.0
        for k in range(DEGREE):
            rise = work.values[n, i, k] - start
            last += rise * RISE_TO_SERIES[k, DEGREE - 1]
            before += rise * RISE_TO_SERIES[k, DEGREE - 2]
        tail, size = abs(last) + abs(before), size_of(work, goal, n, i)
        if size > HUGE:
            tail = np.inf
        if n and not goal.is_adaptive:
            # An iterate inherits the rounding of the one that it is built from.
            inherited = size_of(work, goal, n - 1, i)
            size += inherited if inherited < np.inf else 0.0
        ratio = tail / (goal.resolution * size + blur_of(work, goal, size, i))
        if is_shortest:
            if not tail <= _LAST_RESORT * (abs(start) + goal.largest):
                for k in range(DEGREE):
                    work.values[n, i, k] = np.nan
                worst = np.inf if goal.is_adaptive else worst
        elif np.isfinite(start) and not ratio <= worst:
            worst = ratio if ratio < np.inf else np.inf
    return worst


def unrest(work: Work, goal: Goal, n: int, tolerance: float) -> float:
    """Of the correction that made iterate n."""
    worst = 0.0
    for i in range(work.values.shape[1]):
        change = 0.0
        for k in range(DEGREE):
            change += abs(work.values[n, i, k] - work.values[n - 1, i, k])
        change /= DEGREE
        size = size_of(work, goal, n, i)
        # Corrections that hardly shrink say little about how many more are to come.
        caution = 1.0 if change < 0.7 * work.changes[i] else 0.01
        work.changes[i] = change
        ratio = change / (caution * tolerance * size + blur_of(work, goal, size, i))
        if not ratio <= worst:
            worst = ratio if ratio < np.inf else np.inf
    return worst
