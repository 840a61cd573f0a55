"""Curves that are a quotient of polynomials on each stage, with their poles."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..algebra.curves import Array, Curves
from ..exact.field import Polynomial
from ..exact.functions import Quotient
from ..exact.pade import real_roots
from ..exact.sampling import sampled
from ..exact.stage import Stage
from ..model.evaluation import evaluate
from ..progress import Progress, Watcher
from .exact_plan import Plan

Pole = tuple[int, str, float]
_POLES_NAMED = 5


class Piece(NamedTuple):
    stage: Stage
    # Indexed [iterate][compartment], with the last iterate alone unless all were asked for.
    quotients: list[list[Quotient]]


def curves_of(
    plan: Plan,
    pieces: Iterable[Piece],
    times: Array,
    every_iterate: bool,
    residuals: bool,
    watch: Watcher,
) -> Curves:
    """Times after the last of `pieces` get NaN."""
    names, borders = plan.system.names, np.array([float(border) for border in plan.borders])
    shape = (max(plan.counts) + 1 if every_iterate else 1, len(names), len(times))
    values, slopes = np.full(shape, np.nan), np.full(shape if residuals else 0, np.nan)
    edges = [*np.searchsorted(times, borders[:-1]), len(times)]
    poles: list[Pole] = []
    for k, piece in enumerate(pieces):
        watch(Progress(f"Stage {k + 1} of {len(plan.counts)}", k, len(plan.counts)))
        inside = slice(edges[k], edges[k + 1])
        points = times[inside] - borders[k]
        for row, quotients in enumerate(piece.quotients):
            # A stage with fewer iterates repeats its last one.
            rows = slice(row, row + 1 if row + 1 < len(piece.quotients) else None)
            for i, (top, bottom) in enumerate(quotients):
                values[rows, i, inside] = _ratio(top, bottom, points)
                if residuals:
                    rise = top.derivative() * bottom - top * bottom.derivative()
                    slopes[rows, i, inside] = _ratio(rise, bottom * bottom, points)
        poles += _poles(piece)
    misses = slopes - _rates(plan, times, values) if residuals else None
    _jump_at_end(plan, times, values)
    last_poles = [pole for pole in poles if pole[0] == _last_iterate(plan, pole)]
    return Curves(
        names,
        times,
        values,
        borders,
        tuple(plan.counts),
        residuals=misses,
        poles=tuple(poles),
        notes=(*plan.caveats(), *_pole_notes(last_poles)),
    )


def _ratio(top: Polynomial, bottom: Polynomial, points: Array) -> Array:
    with np.errstate(all="ignore"):
        ratio = sampled(top, points) / sampled(bottom, points)
    return np.where(np.isfinite(ratio), ratio, np.nan)


def _rates(plan: Plan, times: Array, values: Array) -> Array:
    from ..numeric.quantities import rates_at

    return np.array([rates_at(plan.system, times, states) for states in values])


def _jump_at_end(plan: Plan, times: Array, values: Array) -> None:
    """A jump at the very end begins no stage, but shows in the last value as in any curve."""
    system, end = plan.system, plan.borders[-1]
    jumps = [jump for jump in system.jumps if evaluate(jump.time, system.values) == end]
    if jumps and len(times) and times[-1] == float(end):
        from ..numeric.quantities import values_at

        targets = [system.names.index(jump.target) for jump in jumps]
        for states in values[:, :, -1:]:
            states[targets] = values_at(system, [jump.value for jump in jumps], times[-1:], states)


def _poles(piece: Piece) -> Iterator[Pole]:
    stage = piece.stage
    first = stage.count + 1 - len(piece.quotients)
    for n, quotients in enumerate(piece.quotients, start=first):
        for name, (_, bottom) in zip(stage.system.names, quotients, strict=True):
            roots = (root for root in real_roots(bottom) if 0 < root <= stage.end - stage.begin)
            yield from ((n, name, float(stage.begin) + root) for root in roots)


def _last_iterate(plan: Plan, pole: Pole) -> int:
    return next(
        (n for n, end in zip(plan.counts, plan.borders[1:], strict=True) if pole[2] <= end), 0
    )


def _pole_notes(poles: list[Pole]) -> tuple[str, ...]:
    if not poles:
        return ()
    named = ", ".join(f"{name} at t = {time:.6g}" for _, name, time in poles[:_POLES_NAMED])
    more = f", and {len(poles) - _POLES_NAMED} more" if len(poles) > _POLES_NAMED else ""
    return (f"The Padé approximant has a pole inside the interval: {named}{more}.",)
