"""What one run of the kernel aims at, and the memory that it needs."""

from itertools import accumulate

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..algebra.schemes import Series, Variational
from ..problems import LimitError
from ..settings import Settings
from .chebyshev import DEGREE
from .layout import Goal, Output, Program, Work
from .programs import series_terms

# The last Chebyshev coefficients of a true iterate, as a share of it.
_TRUE_RESOLUTION = 1e-12
# A loose tolerance may stop the iteration early, but the iterates that it shows stay resolved.
_COARSEST_RESOLUTION = 1e-6
# Long stages take fewer iterations in all, but magnify the rounding in a compartment that fades.
_TIGHTEST_FOR_LONG_STAGES = 1e-10


def new_goal(scheme: Variational | Series, settings: Settings, starts: Array) -> Goal:
    scale = (float(settings.until), *start_scales(starts))
    if settings.tolerance is None:
        return Goal(False, settings.iterations, 0, _TRUE_RESOLUTION, 0.0, *scale)
    if isinstance(scheme, Series):
        most = preferred = series_terms(settings)
    else:
        long = 30 if settings.tolerance >= _TIGHTEST_FOR_LONG_STAGES else 20
        preferred = 10 if scheme.linear_part == "jacobian" else long
        most = preferred + 10
    tolerance = max(float(settings.tolerance), limits.SMALLEST_TOLERANCE)
    return Goal(True, most, preferred, min(tolerance, _COARSEST_RESOLUTION), tolerance / 10, *scale)


def start_scales(starts: Array) -> tuple[float, float]:
    """The smallest and the largest start value that is not zero."""
    sizes = [abs(value) for value in starts.tolist() if value] or [1.0]
    return min(sizes), max(sizes)


def new_work(program: Program, constants: Array, goal: Goal) -> Work:
    # A series that is solved to a tolerance is checked in one further row.
    size, depth = len(program.rates), goal.iterations + 2
    # All rows share one block that starts on a cache line, so that no vector straddles two.
    ends = list(accumulate((len(constants), depth * size, len(program.entries), size)))
    memory = np.empty((ends[-1] + 1) * DEGREE)
    first = -memory.__array_interface__["data"][0] % 64 // 8
    rows = memory[first : first + ends[-1] * DEGREE].reshape(-1, DEGREE)
    rows[: ends[0]] = constants[:, None]
    return Work(
        registers=rows[: ends[0]],
        noise=np.zeros(len(constants)),
        values=rows[ends[0] : ends[1]].reshape(depth, size, DEGREE),
        starts=np.empty((depth, size)),
        term_starts=np.zeros((depth, size)),
        peaks=np.zeros((depth, size)),
        modes=np.empty((depth, len(program.modes))),
        linear=np.empty(len(program.entries)),
        factors=rows[ends[1] : ends[2]],
        spare=rows[ends[2] :],
        fuzz=np.zeros(size),
        changes=np.empty(size),
        largest=np.empty(size),
    )


def new_output(times: Array, rows: int, size: int, with_slopes: bool, panels: int) -> Output:
    values, slopes = new_values(rows, size, times), np.empty((rows * with_slopes, size, len(times)))
    basis = np.empty((DEGREE + 1, DEGREE))
    return Output(times, values, slopes, np.empty((panels, 3)), basis, np.empty(size))


def new_values(rows: int, size: int, times: Array) -> Array:
    """Room for curves, indexed [iterate, compartment, time]."""
    if rows * size * len(times) > limits.OUTPUT_NUMBERS:
        raise LimitError(
            f"The result would hold more than {limits.OUTPUT_NUMBERS:,} numbers.",
            f"Ask for at most {limits.OUTPUT_NUMBERS // (rows * size):,} times.",
        )
    return np.empty((rows, size, len(times)))
