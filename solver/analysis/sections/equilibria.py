"""The equilibria and their stability."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...model.expression import Power, multiply, number
from ...notation.blocks import Block, Heading, Paragraph, Table, Working, paragraph
from ...notation.math import Fenced, Math, Operator, Ratio, Scripts, Symbol, Upright, row
from ...notation.typesetting import joined, math_of, name_math
from ..analysis import Analysis
from ..page import Page
from ..steady.equilibria import Equilibria, Equilibrium
from ..steady.stability import hurwitz_determinants, stability_margins
from ..symbolic.answers import polynomial
from ..symbolic.problems import Solution
from ..symbolic.questions import jacobian_formulas
from .states import state_blocks
from .writing import (
    LAMBDA,
    LARGEST_MATRIX,
    at_rest,
    equation,
    matrix_math,
    time_notes,
    value_math,
    verb,
)

_MOST_SHOWN = 24
# No model can declare this name, so it cannot clash with a parameter called lambda.
_EIGENVALUE = "λ"
_SQUARE = Scripts(Fenced(LAMBDA, "|", "|"), None, Upright("2"))


def page(analysis: Analysis) -> Page:
    equilibria = analysis.equilibria()
    blocks = [*_census(analysis, equilibria), *time_notes(analysis), *_criterion(analysis)]
    for k, equilibrium in enumerate(equilibria.found[:_MOST_SHOWN], 1):
        blocks += _equilibrium(analysis, k, equilibrium)
    if equilibria.found:
        blocks += _jacobian(analysis, equilibria)
    return Page(tuple(blocks))


def title_of(equilibrium: Equilibrium) -> str:
    if equilibrium.dimension:
        return f"A continuum of {equilibrium.kind} equilibria".replace("  ", " ")
    return f"{equilibrium.kind} equilibrium".strip().capitalize()


def _census(analysis: Analysis, equilibria: Equilibria) -> Iterator[Block]:
    found = equilibria.found
    points = [each for each in found if not each.dimension]
    continua = [each for each in found if each.dimension]
    counts = [f"{len(points)} feasible {verb(points, 'equilibrium', 'equilibria')}"] * bool(points)
    counts += [f"{len(continua)} {verb(continua, 'continuum', 'continua')} of equilibria"] * bool(
        continua
    )
    counted = " and ".join(counts) or "no feasible equilibrium"
    within = " within the conserved total" if len(analysis.structure.populations.laws) else ""
    if equilibria.is_complete:
        yield paragraph(
            f"The model has {counted}{within}. Exact algebra shows that none is missing."
        )
    else:
        yield paragraph(
            f"A numeric search found {counted}{within}. It cannot promise that it found all."
        )
    if len(found) > _MOST_SHOWN:
        yield paragraph(f"The first {_MOST_SHOWN} are shown.")
    endemic = [each for each in points if each.kind == "endemic"]
    r0 = None if analysis.reproduction.condition else analysis.reproduction.value
    if r0 and r0 < 1 - 1e-9 and endemic:
        yield paragraph(
            "Infection can persist although R0 is below 1, as after a backward bifurcation.",
            warning=True,
        )


def _criterion(analysis: Analysis) -> Iterator[Paragraph]:
    if not analysis.has_memory:
        return
    order = name_math(analysis.model.derivative.order)
    if analysis.model.derivative.kind == "caputo":
        angle = Fenced(row(Upright("arg "), LAMBDA), "|", "|")
        condition = row(angle, Operator(">"), Ratio(row(order, Symbol("π")), Upright("2")))
        yield paragraph(
            "Stable means that every eigenvalue has ", condition, " (Matignon's condition)."
        )
        return
    lag = _lag(order)
    rate = Ratio(row(order, LAMBDA), row(Upright("1"), Operator("−"), lag, LAMBDA))
    yield paragraph(
        "With the Caputo–Fabrizio derivative an eigenvalue's mode grows at the rate ", rate,
        ", so stable means that every eigenvalue has ",
        row(Upright("Re "), LAMBDA, Operator("<"), lag, _SQUARE), ".",
    )  # fmt: skip


def _lag(order: Math) -> Math:
    return Fenced(row(Upright("1"), Operator("−"), order))


def _equilibrium(analysis: Analysis, k: int, equilibrium: Equilibrium) -> Iterator[Block]:
    structure, verdict = analysis.structure, equilibrium.stability.verdict
    solution = analysis.solution_for(equilibrium)
    yield Heading(f"{title_of(equilibrium)}" + ("" if equilibrium.dimension else f": {verdict}"), 3)
    if equilibrium.dimension:
        yield paragraph(
            f"It has dimension {equilibrium.dimension}, and only "
            f"{structure.listed(equilibrium.present)} can be non-zero on it. Stability may change "
            f"along it. Across it, this point is {verdict}:"
        )
    yield from state_blocks(analysis, equilibrium.state, solution, structure.populations.counters)
    if growing := equilibrium.growing:
        yield paragraph(
            f"No rate reads {structure.listed(growing)}, which "
            f"{verb(growing, 'keeps', 'keep')} changing while all else is at rest."
        )
    yield from _eigenvalues(analysis, equilibrium)
    if (
        0 < len(equilibrium.stability.eigenvalues) <= LARGEST_MATRIX
        and np.isfinite(equilibrium.stability.jacobian).all()
    ):
        title = f"Jacobian, characteristic polynomial and stability conditions ({k})"
        yield Working(title, tuple(_working(analysis, equilibrium, solution)))


def _eigenvalues(analysis: Analysis, equilibrium: Equilibrium) -> Iterator[Block]:
    values, verdict = equilibrium.stability.eigenvalues, equilibrium.stability.verdict
    if np.isnan(values).any():
        yield paragraph(
            "The rates have no derivative here, so eigenvalues cannot decide stability."
        )
        return
    if len(values):
        label = "Eigenvalues: " if len(values) <= LARGEST_MATRIX else "The rightmost eigenvalues: "
        yield paragraph(label, joined(map(value_math, values[:LARGEST_MATRIX])))
    if verdict == "undecided":
        yield paragraph("An eigenvalue lies on the border, so the linearisation does not decide.")
    if verdict == "stable" and (values.real > 0).any():
        yield paragraph(
            "It is stable only by the fractional order: at order 1 it is not.", warning=True
        )


def _working(
    analysis: Analysis, equilibrium: Equilibrium, solution: Solution | None
) -> Iterator[Block]:
    stability = equilibrium.stability
    yield equation(Symbol("J"), matrix_math(stability.jacobian))
    coefficients = np.poly(stability.eigenvalues).real
    rounded = [number(float(f"{value:.6g}")) for value in coefficients[::-1]]
    factors = (
        [polynomial(factor[::-1], _EIGENVALUE) for factor in solution.factors] if solution else []
    )
    determinant = row(Upright("det"), Fenced(row(LAMBDA, Operator("−"), Symbol("J"))))
    if factors:
        powers = (f if k == 1 else Power(f, number(k)) for f, k in Counter(factors).items())
        yield equation(determinant, at_rest(analysis.names)(multiply(powers)))
    yield equation(determinant, math_of(polynomial(rounded, _EIGENVALUE)))
    yield from (
        _fractional_table(analysis, equilibrium) if analysis.has_memory else _hurwitz(coefficients)
    )


def _hurwitz(coefficients: np.ndarray) -> Iterator[Block]:
    rows = tuple(
        (Upright(str(k)), float(coefficient) + 0.0, minor + 0.0, "yes" if minor > 0 else "no")
        for k, (coefficient, minor) in enumerate(
            zip(coefficients[1:], hurwitz_determinants(coefficients), strict=True), 1
        )
    )
    a, delta = (Scripts(Symbol(letter), Symbol("k")) for letter in "aΔ")
    yield paragraph(
        "Routh–Hurwitz: all roots have negative real parts exactly when each Hurwitz determinant ",
        delta, " of the coefficients ", a, " is positive. For degree 2 that means ", _conditions(2),
        ", and for degree 3 also ", _conditions(3), ".",
    )  # fmt: skip
    yield Table((Symbol("k"), a, delta, "Positive"), rows)


def _conditions(degree: int) -> Math:
    a1, a2, a3 = (Scripts(Symbol("a"), Upright(str(k))) for k in (1, 2, 3))
    above, zero = Operator(">"), Upright("0")
    return (
        row(joined([a1, a2]), above, zero) if degree == 2 else row(a1, a2, above, a3, above, zero)
    )


def _fractional_table(analysis: Analysis, equilibrium: Equilibrium) -> Iterator[Block]:
    """Routh–Hurwitz would ask too much: some eigenvalues with a positive real part are stable."""
    derivative, values = analysis.model.derivative, equilibrium.stability.eigenvalues
    order = float(analysis.dynamics.constants[derivative.order])
    symbol = name_math(derivative.order)
    holds = stability_margins(values, derivative.kind, order) > 0
    if derivative.kind == "caputo":
        header, sides = (
            ("|arg λ|", row(symbol, Symbol("π"), Upright("/2"))),
            [(abs(np.angle(v)), order * np.pi / 2) for v in values],
        )
    else:
        header, sides = (
            ("Re λ", row(_lag(symbol), _SQUARE)),
            [(v.real, (1 - order) * abs(v) ** 2) for v in values],
        )
    rows = tuple(
        (value_math(value), float(left), float(right), "yes" if is_met else "no")
        for value, (left, right), is_met in zip(values, sides, holds, strict=True)
    )
    yield paragraph(
        "The Routh–Hurwitz conditions are those of order 1. Here each eigenvalue is tested:"
    )
    yield Table((LAMBDA, *header, "Met"), rows)


def _jacobian(analysis: Analysis, equilibria: Equilibria) -> Iterator[Block]:
    linear, structure = equilibria.linearisation, analysis.structure
    if not analysis.has_formulas or not 0 < len(linear.kept) <= LARGEST_MATRIX:
        return
    text = f"Its rows and columns are {structure.listed(linear.kept)}."
    if linear.eliminated:
        text += f" Conserved totals eliminate {structure.listed(linear.eliminated)}."
    if counters := structure.populations.counters:
        text += f" No rate reads {structure.listed(counters)}."
    matrix = matrix_math(jacobian_formulas(structure, linear), math_of)
    yield Working("The Jacobian at any state", (paragraph(text), equation(Symbol("J"), matrix)))
