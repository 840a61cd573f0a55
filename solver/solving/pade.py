"""Curves of Padé approximants. Stages restart from the iterate, and each is approximated after."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..algebra.curves import Array, Curves
from ..exact.engine import Step, steps_of
from ..exact.functions import Quotient
from ..exact.pade import approximant
from ..exact.refusals import explained
from ..exact.restarts import first_start, start_from_curves
from ..model.model import Model
from ..progress import Watcher, unwatched
from ..settings import Settings
from .exact_plan import Plan
from .formula_notes import too_few_for_pade
from .formulas import for_pade
from .quotient_curves import Piece, curves_of


def pade_curves(
    model: Model,
    settings: Settings,
    times: Array,
    every_iterate: bool = False,
    residuals: bool = False,
    *,
    watch: Watcher = unwatched,
) -> Curves:
    plan = Plan(model, replace(settings, symbols=()), watch)
    with explained(lambda: "The Padé approximant", lambda: "Choose lower degrees."):
        pieces = _pieces(plan, every_iterate)
        curves = curves_of(plan, pieces, times, every_iterate, residuals, watch)
    if settings.pade is None or settings.tolerance:
        return curves
    notes = too_few_for_pade(sum(settings.pade), settings.iterations)
    return replace(curves, notes=(*curves.notes, *notes))


def _pieces(plan: Plan, every_iterate: bool) -> Iterator[Piece]:
    first = first_start(plan.system, ())
    later = plan.later_starts(len(plan.counts))
    for number, state in enumerate([None, *later], start=1):
        if state and not all(map(math.isfinite, state)):
            return
        start = start_from_curves(plan.system, first, state) if state else first
        stage = for_pade(plan.stage(number, start))
        steps = steps_of(stage, numeric=True)
        yield Piece(stage, [_approximants(s) for s in steps if every_iterate or s.n == stage.count])


def _approximants(step: Step) -> list[Quotient]:
    degrees = step.engine.stage.settings.pade
    assert degrees is not None
    return [approximant(step.engine.field, u.taylor.polynomial, degrees) for u in step.state]
