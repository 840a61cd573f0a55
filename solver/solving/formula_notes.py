"""What a reader has to know about a formula: what was rounded, cut or assumed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..algebra.formula import Formula
from ..algebra.schemes import Series
from ..exact.balls import ROUNDED_DIGITS
from ..exact.engine import Step
from ..exact.field import Field, Polynomial
from ..exact.stage import Stage
from ..exact.symbolic import Symbolic
from ..model.expression import Expression
from ..model.writing import expression_text
from .exact_plan import Plan


def stage_notes(plan: Plan, stage: Stage) -> Iterator[str]:
    yield from stage.start.notes
    yield from plan.caveats()
    if stage.cut is None and (switch := plan.first_switch(stage.number)) is not None:
        yield (
            f"A condition of the model changes on one of the iterates at t = {switch:.6g}, so the "
            "formulas hold up to there. With a stage length, a new stage begins at each change."
        )
    elif stage.number == 1 and len(plan.counts) > 1 and not plan.method.needs_stages:
        yield f"These formulas hold on the first stage, up to t = {float(stage.end):.6g}."
    if stage.start.symbols and (stage.branches(0).chose or stage.system.jumps):
        yield "Stage borders and the branches of conditions are those of the present values."
    if (degree := plan.settings.highest_power) is not None:
        yield f"Each iterate is cut to its Taylor polynomial of degree {degree}."


def notes_on(
    step: Step, formulas: Mapping[str, Formula], unmatched: Sequence[str]
) -> Iterator[str]:
    stage, field = step.engine.stage, step.engine.field
    if field.rounded:
        yield f"Irrational constants are rounded to {ROUNDED_DIGITS} digits."
    if expanded := [name for name, formula in formulas.items() if formula.kind == "taylor"]:
        yield (
            f"No closed form was found for {', '.join(expanded)}. Shown is the Taylor expansion of "
            f"the iterate about t = {float(stage.begin):.6g}, to degree {field.taylor_degree}; it "
            "holds only near that time. The curves are the iterate itself."
        )
    if stage.scheme == Series() and not stage.reads_time():
        yield "The rates hold no explicit t, so HPM gives the same series as DTM."
    if stage.settings.pade:
        top, bottom = stage.settings.pade
        yield f"These are the [{top}/{bottom}] Padé approximants of the iterate."
        if step.n == stage.count:
            yield from too_few_for_pade(top + bottom, step.n)
    if unmatched:
        yield (
            f"For {', '.join(unmatched)}, no quotient of these degrees has all those coefficients. "
            "Shown is the solution of the Padé equations in lowest terms."
        )


def too_few_for_pade(degree: int, iterations: int) -> Iterator[str]:
    if iterations < degree:
        yield (
            f"The approximants read {degree + 1} Taylor coefficients, of which {iterations} "
            f"iterations make sure of {iterations + 1}. Choose {degree} iterations for all of them."
        )


def conditions_of(
    field: Field, polynomials: Iterable[Polynomial]
) -> tuple[tuple[Expression, ...], list[str]]:
    """What the symbols must meet, and a warning if their present values do not."""
    if not isinstance(field, Symbolic):
        return (), []
    found = field.conditions(polynomials)
    broken = ", ".join(expression_text(condition) for condition, is_met in found if not is_met)
    warning = (
        f"The present values break {broken}, so they cannot be put into these formulas. "
        "Without symbols, the formulas cover that case."
    )
    return tuple(condition for condition, _ in found), [warning] if broken else []
