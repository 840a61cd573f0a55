"""The iterates of a fractional model as formulas."""

from collections.abc import Iterator, Mapping

from ..algebra import schemes
from ..algebra.formula import Formula, Iterate
from ..exact.branches import holds_switch
from ..exact.engine import Step
from ..exact.refusals import explained
from ..exact.symbolic import Symbolic
from ..model.expression import Call, Expression, walk
from ..model.system import System
from ..progress import Progress, Watcher, unwatched
from ..settings import Settings
from .order import WITH_JUMP
from .stages import Stages
from .writing import MOST_DIGITS, formula_of


def iterates_of(
    system: System,
    scheme: schemes.Scheme,
    settings: Settings,
    stage: int = 1,
    *,
    watch: Watcher = unwatched,
) -> tuple[Iterate, ...]:
    """Iterates 0 to N of one stage. Each goes to `watch` when ready, so a limit loses none."""
    assert not isinstance(scheme, schemes.Integrator)
    stages = Stages(system, scheme, settings)
    found: list[Iterate] = []

    def what_fits() -> str:
        ways = [f"at most {len(found) - 1} iterations"] * (len(found) > 1)
        ways += ["fewer symbols"] * bool(settings.symbols)
        return f"Choose {' or '.join(ways) or 'a smaller model'}. Curves have no such limit."

    with explained(lambda: f"The formula of iterate {len(found)}", what_fits):
        for step in stages.steps(stage):
            found.append(_written(step, len(stages.counts)))
            count = step.engine.stage.count
            watch(Progress(f"Formula {step.n} of {count}", step.n, count, found[-1]))
    return tuple(found)


def _written(step: Step, stages: int) -> Iterate:
    stage, field = step.engine.stage, step.engine.field
    functions = zip(stage.system.names, step.state, strict=True)
    formulas = {name: formula_of(function, stage, field) for name, function in functions}
    notes = (*stage.start.notes, *_notes(step, formulas, stages))
    return Iterate(step.n, formulas, stage.number, stage.begin, stage.end, notes, _conditions(step))


def _conditions(step: Step) -> tuple[Expression, ...]:
    field = step.engine.field
    if not isinstance(field, Symbolic) or not field.symbols:
        return ()
    found = field.conditions([p for function in step.state for p in function.polynomials()])
    # The Gamma function has no zeros.
    return tuple(
        condition
        for condition, _ in found
        if not any(isinstance(node, Call) and node.function == "gamma" for node in walk(condition))
    )


def _notes(step: Step, formulas: Mapping[str, Formula], stages: int) -> Iterator[str]:
    stage, field = step.engine.stage, step.engine.field
    is_caputo = stage.system.derivative.kind == "caputo"
    if stage.number == 1 and stages > 1:
        yield f"These formulas hold on the first stage, up to t = {float(stage.end):.6g}."
    if stage.system.derivative.kind == WITH_JUMP and stage.number == 1:
        yield "These formulas hold for t > 0: at t = 0 the curves jump from their start values."
    if holds_switch(stage.system.rates):
        yield (
            "Each condition, min, max and abs takes the branch that it has as the stage begins. "
            "The formulas hold until one of them switches."
        )
    if field.rounded:
        yield (
            "Gamma factors are too many to keep, and are multiplied out."
            if is_caputo
            else "Irrational constants are rounded."
        )
        if is_caputo and any(formula.digits > MOST_DIGITS for formula in formulas.values()):
            yield f"The terms cancel past the {MOST_DIGITS} digits kept. Shorten the interval."
    if expanded := [name for name, formula in formulas.items() if formula.kind == "taylor"]:
        reach = f"the power {field.taylor_degree}{' times the order' if is_caputo else ''}"
        yield (
            f"No closed form was found for {', '.join(expanded)}. Shown is the iterate's expansion "
            f"up to {reach}; it holds only near t = {float(stage.begin):.6g}. The curves are the "
            "iterate itself."
        )
    if stage.scheme == schemes.Series() and is_caputo and not stage.reads_time():
        yield "The rates hold no explicit t, so HPM gives the same series as DTM."
