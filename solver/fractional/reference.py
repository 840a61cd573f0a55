"""The reference solution of a fractional model, for one set of parameters or for many."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ..algebra.curves import Array, Curves
from ..algebra.timeline import time_borders, time_parts
from ..model.expression import Name
from ..model.system import System
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from .collocation import Collocation
from .course import Course
from .integral import interpolated
from .order import jump_notes
from .program import Program

TOLERANCE = 1e-10
# Sets that are solved together share their panels. Their Jacobians have this many entries in all.
_TOGETHER = 5000


def reference_curves(system: System, times: Array, *, watch: Watcher = unwatched) -> Curves:
    borders = _borders(system, times)
    with np.errstate(all="ignore"):
        values, lost_at = _solved(Course(system, borders), times, TOLERANCE, watch)
    curves = Curves(
        system.names, times, values, np.array([0, borders[-1]]), (0,), notes=jump_notes(system)
    )
    if lost_at is not None:
        watch(Progress("The solution ends early.", partial=curves))
        raise _breakdown(system, lost_at)
    return curves


def solve_sets(
    system: System,
    names: Sequence[str],
    values: Array,
    times: Array,
    tolerance: float,
    watch: Watcher,
) -> Array:
    """Indexed [set, compartment, time]. A set that is invalid or cannot be solved is NaN."""
    found = np.full((len(values), len(system.names), len(times)), np.nan)
    size = max(1, _TOGETHER // len(system.names) ** 2)
    with np.errstate(all="ignore"):
        for (borders, _), sets in _by_borders(system, names, values, times).items():
            for chunk in (sets[i : i + size] for i in range(0, len(sets), size)):
                watch(Progress("Solving", chunk[0], len(values)))
                course = Course(system, borders, dict(zip(names, values[chunk].T, strict=True)))
                found[chunk] = _solved(course, times, max(tolerance, TOLERANCE), unwatched)[0]
    found[np.isnan(found).any(axis=(1, 2))] = np.nan
    return found


def _borders(system: System, times: Array, values: dict[str, float] | None = None) -> list[float]:
    until = float(times.max(initial=0.0)) or 1e-9
    return [0.0, *map(float, time_borders(system, Fraction(until), values)), until]


def _by_borders(
    system: System, names: Sequence[str], values: Array, times: Array
) -> dict[tuple[tuple[float, ...], tuple[float, ...]], list[int]]:
    """The valid sets, grouped by (their borders, the times of their jumps)."""
    varied = {k: column for k, column in zip(names, values.T, strict=True) if k not in system.names}
    formulas = [*map(Name, system.constants), *(jump.time for jump in system.jumps)]
    blank = np.zeros((len(values), len(system.names), 1))
    groups = defaultdict(list)
    is_steady = not system.jumps and not time_parts(system).steps
    steady = tuple(_borders(system, times)) if is_steady else ()
    for i, row in enumerate(Program(system, formulas, varied)(0.0, 0.0, blank)[..., 0].tolist()):
        constants = dict(zip(system.constants, row, strict=False))
        if 0 < constants[system.derivative.order] <= 1 and np.isfinite(row).all():
            borders = steady or tuple(_borders(system, times, constants))
            groups[borders, tuple(row[len(constants) :])].append(i)
    return groups


def _solved(
    course: Course, times: Array, tolerance: float, watch: Watcher
) -> tuple[Array, float | None]:
    """The values at `times`, and the time at which a solution was first lost."""
    order = np.argsort(times, kind="stable")
    march = course.march(times[order], tolerance)
    values = np.full((*course.starts.shape, len(times)), np.nan)
    lost_at = None
    for panel, piece in course.panels(march, Collocation(course.rates, march, tolerance), watch):
        span, places = march.outputs(panel)
        if len(places):
            values[..., order[span]] = interpolated(piece.values, places)
        if lost_at is None and np.isnan(piece.values).any():
            lost_at = panel.start
    return values, lost_at


def _breakdown(system: System, time: float) -> InputError:
    if system.derivative.kind == "caputo":
        return InputError(
            f"The solution ends at t = {time:.6g}: it blows up, leaves the domain of a function, "
            "or meets a condition on the state that switches back at once.",
            "Shorten the interval, or make the switch smooth.",
        )
    return InputError(
        f"At t = {time:.6g} the Caputo–Fabrizio equation u = … + (1 − α) f(u) has no solution "
        "that continues the curve.",
        "Raise the order towards 1, or shorten the interval.",
    )
