"""A steady state, as formulas and as numbers."""

from collections.abc import Collection, Iterator
from math import isclose

from ...algebra.curves import Array
from ...model.expression import ZERO, Expression, Name, add, names_in, node_count
from ...notation.blocks import Block, Display, Table, Working, paragraph
from ...notation.math import Math, Upright, row
from ...notation.typesetting import EQUALS, joined
from ..analysis import Analysis
from ..structure.tape import value_of
from ..symbolic.answers import polynomial, root_formula
from ..symbolic.problems import THRESHOLD, Solution
from .writing import at_rest, equation, starred, value_math

_MOST_LINES = 14
_LONG_COEFFICIENTS = 200


def state_blocks(
    analysis: Analysis, state: Array, solution: Solution | None, leaving_out: Collection[int] = ()
) -> Iterator[Block]:
    values = {name: state[i] for i, name in enumerate(analysis.names) if i not in leaving_out}
    present = {name: value for name, value in values.items() if value}
    formulas = {name: f for name, f in (solution.formulas if solution else ()) if names_in(f)}
    formulas |= _in_r0(analysis, state, solution) if solution else {}
    if len(present) > _MOST_LINES:
        yield Table(
            ("Compartment", "Value"), tuple((starred(n), float(v)) for n, v in present.items())
        )
    elif solution and (solution.root or formulas.keys() & present.keys()):
        yield from _root(analysis, state, solution)
        typeset = at_rest(analysis.names)
        for name in (name for name in present if name != solution.root):
            formula = typeset(formulas[name]) if name in formulas else None
            yield equation(starred(name), formula, value_math(present[name]))
    elif present:
        yield Display(joined(row(starred(n), EQUALS, value_math(v)) for n, v in present.items()))
    empty = [name for name in values if name not in present]
    if len(empty) > _MOST_LINES:
        yield paragraph("All other compartments are empty." if present else "All are empty.")
    elif empty:
        yield equation(*map(starred, empty), Upright("0"))


def _in_r0(analysis: Analysis, state: Array, solution: Solution) -> dict[str, Expression]:
    values = analysis.dynamics.bound(state) | {THRESHOLD: analysis.reproduction.value or 0.0}
    return {
        name: formula
        for name, formula in solution.in_r0
        if not analysis.reproduction.condition
        and isclose(value_of(formula, values), values[name], rel_tol=1e-6)
    }


def _root(analysis: Analysis, state: Array, solution: Solution) -> Iterator[Block]:
    """The polynomial is written with letters, as a paper does, and then its coefficients."""
    if not solution.root:
        return
    typeset, values = at_rest(analysis.names), analysis.dynamics.bound(state)
    letter = next(x for x in "cdkqzCDKQZ" if x == "Z" or not _is_taken(analysis, x))
    letters = [Name(f"{letter}_{k}") for k in range(len(solution.coefficients))]
    zero: Math = row(typeset(polynomial(letters, solution.root)), EQUALS, typeset(ZERO))
    yield paragraph(
        row(starred(solution.root), EQUALS, value_math(values[solution.root])),
        " solves ",
        zero,
        " with",
    )
    pairs = reversed([*zip(letters, solution.coefficients, strict=True)])
    lines = tuple(equation(typeset(name), typeset(coefficient)) for name, coefficient in pairs)
    is_long = node_count(add(solution.coefficients)) > _LONG_COEFFICIENTS
    yield from [Working("these coefficients", lines)] if is_long else lines
    lettered = Solution((), solution.root, tuple(letters))
    numbers = {
        n.name: value_of(c, values) for n, c in zip(letters, solution.coefficients, strict=True)
    }
    if formula := root_formula(lettered, values | numbers):
        yield equation(starred(solution.root), typeset(formula))


def _is_taken(analysis: Analysis, letter: str) -> bool:
    return any(
        name.rstrip("_0123456789") == letter != name for name in analysis.model.declared_names
    )
