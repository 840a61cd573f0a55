"""Curves of the iterates of a fractional model, in given stages or to a tolerance."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice

import numpy as np

from .. import limits
from ..algebra import schemes
from ..algebra.curves import Array, Curves, bad_times
from ..algebra.timeline import stage_borders
from ..model.model import Model
from ..model.resolving import system_of
from ..model.system import System
from ..numeric.tape import tape_of
from ..problems import LimitError
from ..progress import Watcher, unwatched
from ..settings import Settings
from .converging import Convergence
from .course import Course
from .integral import interpolated
from .marching import March, Panel, Piece
from .order import check_options, is_taylor, jump_notes
from .reference import TOLERANCE, reference_curves, solve_sets
from .sweeps import Sweep
from .taylor import TaylorSweep

__all__ = ["reference_curves", "solve_batch", "stage_plan", "trace"]

Iterating = schemes.Variational | schemes.Series

# An iterate this much smaller than an earlier one is mostly that one's rounding error.
_CANCELLING = 1e9
_CANCELLED = (
    "Some iterates are left out where earlier ones are so large that rounding would swamp them. "
    "Use stages, or a shorter interval."
)
_SKETCHED = "Only the last iterate of each stage is drawn to the tolerance; earlier ones roughly."
_FROZEN = (
    "A series keeps the branch of each condition, min, max and abs that its first term takes. "
    "Use short stages or a tolerance to follow a switch."
)


def trace(
    system: System,
    scheme: schemes.Scheme,
    settings: Settings,
    times: Array,
    *,
    every_iterate: bool = False,
    residuals: bool = False,
    watch: Watcher = unwatched,
) -> Curves:
    """`settings` holds only the options that the method has. `times` rise, up to its `until`."""
    if isinstance(scheme, schemes.Integrator):
        return reference_curves(system, times, watch=watch)
    check_options(settings)
    stage = None if settings.tolerance else settings.stage
    course = Course(
        system, [float(border) for border in stage_borders(system, settings.until, stage)]
    )
    if len(course.borders) > limits.FRACTIONAL_STAGES + 1:
        raise LimitError(
            f"A fractional model may have at most {limits.FRACTIONAL_STAGES:,} stages.",
            "Use longer stages, or a tolerance.",
        )
    record = _Record(course, times, every_iterate, residuals)
    if isinstance(scheme, schemes.Series) and tape_of(system).modes.size and not settings.tolerance:
        record.notes += (_FROZEN,)
    with np.errstate(all="ignore"):
        if settings.tolerance and not is_taylor(system, scheme):
            _converge(record, Sweep(course, scheme, settings), settings.tolerance, watch)
            record.notes += (_SKETCHED,) * every_iterate
        else:
            _iterate(record, scheme, settings, watch)
        return record.curves()


def stage_plan(
    system: System, scheme: Iterating, settings: Settings
) -> tuple[list[Fraction], tuple[int, ...]]:
    """The borders of the stages, and the iterations in each."""
    if not settings.tolerance:
        borders = stage_borders(system, settings.until, settings.stage)
        return borders, (settings.iterations,) * (len(borders) - 1)
    curves = trace(system, scheme, settings, np.array([0.0, float(settings.until)]))
    return [Fraction(repr(border)) for border in curves.borders.tolist()], curves.counts


def solve_batch(
    model: Model,
    names: Sequence[str],
    values: Array,
    times: Array,
    tolerance: float = 1e-8,
    *,
    watch: Watcher = unwatched,
) -> Array:
    """Reference solutions, indexed [set, compartment, time]. The order may be among `names`."""
    sets = np.asarray(values, float).reshape(len(values), len(names))
    if not np.all((np.asarray(times) >= 0) & np.isfinite(times)):
        raise bad_times()
    return solve_sets(system_of(model), names, sets, np.asarray(times, float), tolerance, watch)


class _Record:
    """Collects panels at the output times."""

    def __init__(self, course: Course, times: Array, every_iterate: bool, residuals: bool) -> None:
        self.course = course
        self.times = times
        self.borders = list(course.borders)
        self.counts: list[int] = []
        self.notes = jump_notes(course.system)
        # From here on, iterate 0 is not the integral of any rates that are at hand.
        self.first_known_until = course.borders[1]
        self._rows = slice(None) if every_iterate else slice(-1, None)
        self._wants_residuals = residuals
        self._is_cancelled = False
        self._parts: list[tuple[slice, Array, Array | None]] = []

    def add(self, march: March, panel: Panel, piece: Piece) -> None:
        span, places = march.outputs(panel)
        if not len(places):
            return
        values = interpolated(piece.values[self._rows], places)
        if len(march.sizes) > 1:
            is_noise = (np.maximum.accumulate(march.sizes) > _CANCELLING * march.sizes)[self._rows]
            values[is_noise] = np.nan
            self._is_cancelled |= bool(is_noise.any())
        residuals = None
        if self._wants_residuals:
            rates = piece.rates.copy()
            if panel.start >= self.first_known_until:
                rates[0] = np.nan
            true = self.course.rates(self.times[span], panel.middle, values)
            residuals = interpolated(rates[self._rows], places) - true
        self._parts.append((span, values, residuals))

    def curves(self) -> Curves:
        values = self._joined((span, part) for span, part, _ in self._parts)
        residuals = [(span, part) for span, _, part in self._parts if part is not None]
        return Curves(
            self.course.system.names,
            self.times,
            values,
            np.array(self.borders),
            tuple(self.counts),
            self._joined(residuals) if self._wants_residuals else None,
            notes=self.notes + (_CANCELLED,) * self._is_cancelled,
        )

    def _joined(self, parts: Iterable[tuple[slice, Array]]) -> Array:
        rows = np.arange(max(self.counts) + 1)[self._rows]
        joined = np.full((len(rows), len(self.course.system.names), len(self.times)), np.nan)
        for span, part in parts:
            joined[..., span] = part[np.minimum(rows, len(part) - 1)]
        return np.where(np.isfinite(joined), joined, np.nan)


def _iterate(record: _Record, scheme: Iterating, settings: Settings, watch: Watcher) -> None:
    course, count = record.course, settings.iterations
    sweep: Sweep | TaylorSweep
    if not is_taylor(course.system, scheme):
        sweep = Sweep(course, scheme, settings)
        record.first_known_until *= not sweep.guesses
    elif settings.tolerance:
        count = max(4, round(4 - 1.2 * np.log10(max(settings.tolerance, 1e-15))))
        sweep = TaylorSweep(course, count)
        march = course.march(record.times, TOLERANCE)
        course.borders = record.borders = sweep.borders_for(march, settings.tolerance / 100, watch)
    else:
        sweep = TaylorSweep(course, count)
    record.counts = [count] * (len(course.borders) - 1)

    def step(panel: Panel) -> Piece:
        rows = islice(sweep.rows(panel, lambda n: panel.past[n : n + 1]), count + 1)
        values, rates = map(np.concatenate, zip(*rows, strict=True))
        return Piece(values, rates)

    march = course.march(record.times, TOLERANCE, iterates=count + 1)
    for panel, piece in course.panels(march, step, watch, partial(sweep.restart, march)):
        record.add(march, panel, piece)


def _converge(record: _Record, sweep: Sweep, tolerance: float, watch: Watcher) -> None:
    """Each panel is a stage, iterated until it has converged."""
    course = record.course
    march = course.march(record.times, max(tolerance / 30, 1e-12))
    step = Convergence(course, march, sweep, tolerance)
    record.borders, record.first_known_until = [0.0], 0.0
    for panel, piece in course.panels(march, step, watch):
        step.check(panel, piece, record.borders)
        # A jump at the very end begins no stage, so it has no iterates.
        record.add(march, panel, step.every_iterate if panel.start < course.borders[-1] else piece)
        if panel.width:
            record.borders.append(panel.start + panel.width)
            record.counts.append(len(step.every_iterate.values) - 1)
    record.borders[-1] = course.borders[-1]
