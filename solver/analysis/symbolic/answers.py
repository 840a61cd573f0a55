"""The algebra's answers, remembered across slider moves and checked against the numbers.

The algebra takes parameters to be positive and generic, so a formula is used only if it gives the
number that was found without it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import isclose
from typing import Any

from ... import limits
from ...model.calculus import divide
from ...model.expression import (
    Call,
    Expression,
    Name,
    Number,
    Power,
    add,
    multiply,
    names_in,
    negate,
    number,
    substitute,
)
from ...progress import Watcher
from ..structure.tape import value_of
from .budget import Task, within
from .problems import Assignments, Generation, Solution
from .questions import folded

_REMEMBERED = 64
_answers: dict[Task, Any] = {}


def known(task: Task | None) -> Any:
    """None until the task is done, and if it has no answer."""
    return _answers.get(task) if task else None


def pending(tasks: Sequence[Task | None]) -> list[Task]:
    return [task for task in tasks if task and task not in _answers]


def work_out(tasks: Sequence[Task | None], watch: Watcher) -> None:
    """Do the tasks, in order, within one budget. The one that used it up is not tried again."""
    for task in filter(_answers.__contains__, tasks):
        assert task
        _answers[task] = _answers.pop(task)
    if asked := pending(tasks):
        results = within(limits.ANALYSIS_FORMULA_SECONDS, asked, watch)
        _answers.update(zip(asked, [*results, None], strict=False))
    while len(_answers) > max(_REMEMBERED, len(tasks)):
        del _answers[next(iter(_answers))]


def fits(solution: Solution, values: Mapping[str, Any], scale: float) -> bool:
    """Whether the compartments' numbers among `values` are this solution."""
    if solution.root:
        x = values[solution.root]
        terms = [value_of(part, values) * x**k for k, part in enumerate(solution.coefficients)]
        if not abs(sum(terms)) <= 1e-6 * sum(map(abs, terms)):
            return False
    return all(
        isclose(value_of(formula, values), values[name], rel_tol=1e-6, abs_tol=1e-13 * scale)
        for name, formula in solution.formulas
    )


def root_formula(solution: Solution, values: Mapping[str, Any]) -> Expression | None:
    """Of a quadratic, the root that the numbers have."""
    if len(solution.coefficients) != 3:
        return None
    c, b, a = solution.coefficients
    if value_of(a, values) < 0:
        c, b, a = map(negate, (c, b, a))
    root = Call("sqrt", (add([Power(b, number(2)), multiply([number(-4), a, c])]),))
    both = [
        folded(divide(add([negate(b), r]), multiply([number(2), a]))) for r in (root, negate(root))
    ]
    best = min(both, key=lambda formula: abs(value_of(formula, values) - values[solution.root]))
    return best if isclose(value_of(best, values), values[solution.root], rel_tol=1e-6) else None


@dataclass(frozen=True)
class R0Formula:
    generation: Generation
    # It may read compartments, which stand for their disease-free values.
    formula: Expression | None
    # The same in the parameters alone.
    closed: Expression | None
    # The radii of the separate strains, where there are several.
    parts: tuple[Expression, ...]
    indices: Assignments
    # Whether `closed` had to take a disease-free value as a number.
    has_numbers: bool = False


def r0_formula(
    candidates: Sequence[Generation],
    values: Mapping[str, Any],
    compartments: Sequence[str],
    r0: float,
) -> R0Formula | None:
    scale = max(abs(values[name]) for name in compartments)
    for generation in candidates:
        if not fits(generation.state, values, scale):
            continue
        parts = tuple(dict.fromkeys(folded(radius.formula) for radius in generation.radii))
        formula = Call("max", parts) if len(parts) > 1 else parts[0] if parts else None
        sizes = [value_of(part, values) for part in parts]
        if formula is None or not isclose(max(sizes), r0, rel_tol=1e-7):
            return R0Formula(generation, None, None, (), ())
        state = {name: number(float(values[name])) for name in compartments}
        if root := root_formula(generation.state, values):
            state[generation.state.root] = root
        closed = substitute(formula, state)
        has_numbers = any(isinstance(state.get(name), Number) for name in names_in(formula))
        largest = max(generation.radii, key=lambda radius: value_of(radius.formula, values))
        indices = largest.indices if closed == formula else ()
        return R0Formula(
            generation, formula, closed, parts * (len(parts) > 1), indices, has_numbers
        )
    return None


def polynomial(coefficients: Sequence[Expression], name: str) -> Expression:
    """From the coefficients of the powers 0, 1, …, with the highest first."""
    x = Name(name)
    powers = [number(1), x, *(Power(x, number(k)) for k in range(2, len(coefficients)))]
    return add(reversed([multiply(pair) for pair in zip(coefficients, powers, strict=False)]))
