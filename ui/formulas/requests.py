"""What the iterates panel asks of the solver process. Imports no Qt."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from solver.algebra.formula import Formula, Iterate
from solver.model.model import Model
from solver.progress import Progress, Watcher
from solver.settings import Settings

# What an iterate did to a term. One that it changed had another coefficient before.
KEPT, CHANGED, NEW = range(3)


@dataclass(frozen=True, eq=False)
class Step:
    iterate: Iterate
    # For each compartment, a byte per term: KEPT, CHANGED or NEW.
    changes: Mapping[str, bytes]


def send_steps(model: Model, settings: Settings, stage: int, *, watch: Watcher) -> None:
    """Send each iterate as a partial result, so that one past a limit loses none before it."""
    from solver.solving.formulas import iterates_of

    sent: list[Iterate] = []

    def step_of(iterate: Iterate) -> Step:
        before = sent[-1].formulas if sent else {}
        sent.append(iterate)
        changes = {name: _changes(now, before.get(name)) for name, now in iterate.formulas.items()}
        end = settings.until if iterate.end is None else iterate.end
        return Step(replace(iterate, end=end), changes)

    def relay(progress: Progress) -> None:
        found = progress.partial
        watch(replace(progress, partial=step_of(found) if isinstance(found, Iterate) else None))

    for iterate in iterates_of(model, settings, stage, watch=relay):
        if not sent or iterate.n > sent[-1].n:
            watch(Progress(f"Formulas of iterate {iterate.n}", partial=step_of(iterate)))


def _changes(formula: Formula, previous: Formula | None) -> bytes:
    if previous is None:
        return bytes(len(formula.terms))
    if formula.denominator:
        # A Padé approximant counts as one term.
        is_same = (formula.terms, formula.denominator) == (previous.terms, previous.denominator)
        return bytes([KEPT if is_same else CHANGED])
    shapes = {term.shape for term in previous.terms}
    return bytes(
        KEPT if not differs else CHANGED if term.shape in shapes else NEW
        for term, differs in zip(formula.terms, formula.changed_from(previous), strict=True)
    )
