"""How far an iterate is from good enough: 1 is the bound. Kernel code: see `compiling`.

Each compartment is measured against its own size on the panel, so one that is a billionth of the
others, or that fades and comes back, keeps its digits.
"""

import numpy as np

from .chebyshev import DEGREE, TAIL
from .instructions import EPSILON
from .layout import Goal, Work
from .rows import put, row, total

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
    return total(abs(row(work.values, (n, i)))) / DEGREE + floor_of(work, goal, n, i)


def floor_of(work: Work, goal: Goal, n: int, i: int) -> float:
    is_born = work.peaks[0 if goal.is_adaptive else n, i] > UNBORN * goal.smallest
    return (EXTINCT if is_born else UNBORN) * goal.smallest


def blur_of(work: Work, goal: Goal, size: float, i: int) -> float:
    return min(EPSILON * (16 * size + 2 * work.fuzz[i]), _MOST_BLUR * (size + goal.largest))


def roughness(work: Work, goal: Goal, n: int, is_shortest: bool) -> float:
    """Of the last two Chebyshev coefficients. A compartment with no value left is passed over.

    On the shortest panel, one that is still rough has met a singularity, and loses its value.
    """
    worst, inherits_loss = 0.0, False
    for i in range(work.values.shape[1] if n else 0):
        inherits_loss |= np.isnan(work.starts[n - 1, i])
    for i in range(work.values.shape[1]):
        start, size = work.starts[n, i], size_of(work, goal, n, i)
        rise = row(work.values, (n, i)) - start
        tail = abs(total(rise * row(TAIL, 0))) + abs(total(rise * row(TAIL, 1)))
        if size > HUGE:
            tail = np.inf
        if not goal.is_adaptive:
            # An iterate inherits rounding from the one before it, and a little from all of them.
            before = size_of(work, goal, n - 1, i) if n else 0.0
            before = before if before < np.inf else 0.0
            work.largest[i] = max(work.largest[i], before) if n else 0.0
            size += before + 0.01 * work.largest[i]
        ratio = tail / (goal.resolution * size + blur_of(work, goal, size, i))
        if is_shortest:
            if not tail <= _LAST_RESORT * (abs(start) + goal.largest):
                put(work.values, (n, i), np.nan)
                worst = np.inf if goal.is_adaptive else worst
        elif not (np.isnan(start) or (inherits_loss and np.isnan(tail)) or ratio <= worst):
            worst = ratio if ratio < np.inf else np.inf
    return worst


def settle(work: Work, goal: Goal, n: int) -> None:
    """Where iterate n differs from the one before by rounding alone, make it the very same.

    Later iterates would blow up that difference as they do a true one, by as much as exp(L t).
    """
    for i in range(work.values.shape[1]):
        before = row(work.values, (n - 1, i))
        change = total(abs(row(work.values, (n, i)) - before)) / DEGREE
        is_rounding = change <= blur_of(work, goal, size_of(work, goal, n, i), i) / 4
        if is_rounding and work.starts[n, i] == work.starts[n - 1, i]:
            put(work.values, (n, i), before)


def unrest(work: Work, goal: Goal, n: int, tolerance: float) -> float:
    """Of the correction that made iterate n."""
    worst = 0.0
    for i in range(work.values.shape[1]):
        change = total(abs(row(work.values, (n, i)) - row(work.values, (n - 1, i)))) / DEGREE
        # The next stage inherits only what is left of a fading compartment, with all of the error.
        # One node alone might be a zero crossing.
        late = abs(work.values[n, i, DEGREE - 1]) + abs(work.values[n, i, DEGREE - 4])
        size = min(size_of(work, goal, n, i), 2 * late + floor_of(work, goal, n, i))
        # Corrections that hardly shrink say little about how many more are to come.
        caution = 1.0 if change < 0.7 * work.changes[i] else 0.01
        work.changes[i] = change
        ratio = change / (caution * tolerance * size + blur_of(work, goal, size, i))
        if not ratio <= worst:
            worst = ratio if ratio < np.inf else np.inf
    return worst
