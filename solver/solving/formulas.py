"""Iterates as formulas: what the window and the library ask of the exact engine."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from .. import limits
from ..algebra.formula import Formula, Iterate
from ..exact.engine import Step, steps_of
from ..exact.field import Polynomial
from ..exact.pade import approximant, matches
from ..exact.refusals import explained
from ..exact.stage import Stage
from ..exact.writing import Writer
from ..fractional import order
from ..methods.registry import method_named
from ..model.model import Model
from ..model.resolving import system_of
from ..problems import LimitError
from ..progress import Progress, Watcher, unwatched
from ..settings import Settings
from .exact_plan import Plan, require_formulas
from .formula_notes import conditions_of, notes_on, stage_notes
from .in_force import settings_in_force


def iterates_of(
    model: Model, settings: Settings, stage: int = 1, *, watch: Watcher = unwatched
) -> tuple[Iterate, ...]:
    """Iterates 0 to N of one stage. Each goes to `watch` when ready, so a limit loses none."""
    return tuple(_iterates(model, settings, stage, watch, only_last=False))


def last_iterate(
    model: Model, settings: Settings, stage: int = 1, *, watch: Watcher = unwatched
) -> Iterate:
    return tuple(_iterates(model, settings, stage, watch, only_last=True))[-1]


def for_pade(stage: Stage) -> Stage:
    """A Padé approximant reads only the first L + M + 1 Taylor coefficients of an iterate."""
    if stage.settings.pade is None:
        return stage
    degree = sum(stage.settings.pade)
    if degree > limits.PADE_ORDER:
        raise LimitError("The Padé degrees are too high.", f"Keep L + M to {limits.PADE_ORDER}.")
    return replace(stage, cut=degree if stage.cut is None else min(degree, stage.cut))


def _iterates(
    model: Model, settings: Settings, number: int, watch: Watcher, only_last: bool
) -> Iterator[Iterate]:
    method, system = method_named(settings.method), system_of(model)
    require_formulas(method)
    if order.has_memory(system, settings.symbols if method.fractional else ()):
        if not method.fractional:
            raise order.refusal(method.label)
        from ..fractional import formulas

        in_force = settings_in_force(settings)
        yield from formulas.iterates_of(system, method.scheme, in_force, number, watch=watch)
        return

    plan = Plan.reaching(model, settings, number, watch)
    done = 0
    with explained(lambda: f"The formula of iterate {done}", lambda: _what_fits(plan, done)):
        stage = for_pade(plan.stage(number))
        for step in steps_of(stage):
            if step.n == stage.count or not only_last:
                iterate = _written(plan, step)
                watch(Progress(f"Formula {step.n} of {stage.count}", step.n, stage.count, iterate))
                yield iterate
            done += 1


def _written(plan: Plan, step: Step) -> Iterate:
    stage, field = step.engine.stage, step.engine.field
    writer, degrees = Writer(stage, field), stage.settings.pade
    formulas: dict[str, Formula] = {}
    polynomials: list[Sequence[Polynomial]] = []
    unmatched: list[str] = []
    for name, function in zip(stage.system.names, step.state, strict=True):
        if degrees is None:
            formulas[name] = writer.formula(function)
            polynomials.append(function.polynomials())
            continue
        series = function.taylor.polynomial
        quotient = approximant(field, series, degrees)
        formulas[name] = writer.quotient(*quotient)
        polynomials.append(quotient)
        if not matches(series, quotient, degrees):
            unmatched.append(name)
    field.budget.keep(step.bits if degrees is None else sum(map(field.weigh, polynomials)))
    conditions, warnings = conditions_of(field, chain.from_iterable(polynomials))
    notes = (*stage_notes(plan, stage), *notes_on(step, formulas, unmatched), *warnings)
    return Iterate(step.n, formulas, stage.number, stage.begin, stage.end, notes, conditions)


def _what_fits(plan: Plan, done: int) -> str:
    ways = [f"at most {done - 1} iteration{'s' * (done > 2)}"] if done > 1 else []
    if ways and plan.settings.tolerance is not None:
        return f"Choose a stage length and {ways[0]} in place of the tolerance, or choose DTM."
    if plan.settings.symbols:
        ways.append("fewer symbols")
    if plan.settings.pade:
        ways.append("lower Padé degrees")
    elif "highest_power" in plan.method.options:
        ways.append("a highest power" if plan.settings.highest_power is None else "a lower power")
    return f"Choose {' or '.join(ways) or 'a smaller model'}. Curves have no such limit."
