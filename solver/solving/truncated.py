"""Curves of iterates that are cut at a highest power, which only a formula can be."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq_poly

from ..algebra.curves import Array, Curves
from ..exact.refusals import explained
from ..model.model import Model
from ..progress import Watcher, unwatched
from ..settings import Settings
from .exact_plan import Plan
from .quotient_curves import Piece, curves_of


def truncated_curves(
    model: Model,
    settings: Settings,
    times: Array,
    every_iterate: bool = False,
    residuals: bool = False,
    *,
    watch: Watcher = unwatched,
) -> Curves:
    plan = Plan(model, replace(settings, symbols=()), watch)
    with explained(lambda: "The cut iterate", lambda: "Choose a lower highest power."):
        return curves_of(plan, _pieces(plan, every_iterate), times, every_iterate, residuals, watch)


def _pieces(plan: Plan, every_iterate: bool) -> Iterator[Piece]:
    one = fmpq_poly([1])
    for steps in plan.cut_stages():
        shown = steps if every_iterate else steps[-1:]
        quotients = [[(u.taylor.polynomial, one) for u in step.state] for step in shown]
        yield Piece(steps[-1].engine.stage, quotients)
