"""The disease-free state and R0."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...model.evaluation import evaluate
from ...model.expression import Expression, number
from ...notation.blocks import Block, Display, Table, Working, paragraph
from ...notation.math import Fenced, Math, Operator, Scripts, Symbol, Upright, row
from ...notation.typesetting import EQUALS, joined, math_of, name_math
from ...problems import InputError
from ...session.analysis import AnalysisChoices
from ..analysis import Analysis
from ..page import Page, TermChoice
from ..structure.tape import value_of
from ..symbolic.answers import R0Formula
from ..threshold.disease_free import Regime
from ..threshold.infection import infection_of, term_key
from ..threshold.reproduction import NextGeneration, generation_matrix, lookalike
from .states import state_blocks
from .writing import (
    LARGEST_MATRIX,
    R0,
    at_rest,
    equation,
    matrix_math,
    time_notes,
    value_math,
    verb,
)

_PRODUCT = row(Symbol("F"), Scripts(Symbol("V"), None, row(Operator("−"), Upright("1"))))
_MOST_TERMS = 300

_REGIME_NOTES = {
    Regime.DRAINED: (
        "Even without infection no susceptible is left in the long run, and R0 would then be 0. "
        "It is given for the starting population, wholly susceptible, which is not an equilibrium."
    ),
    Regime.GROWING: (
        "Without infection the population grows for ever, but R0 does not depend on its size. "
        "The disease-free state is given at the starting size, and is not an equilibrium."
    ),
}


def page(analysis: Analysis) -> Page:
    found, generation = analysis.reproduction, analysis.reproduction.generation
    blocks: list[Block] = []
    if found.reason:
        blocks.append(paragraph(R0, f" is not defined. {found.reason}", warning=True))
    if not generation:
        return Page(tuple(blocks))
    formula = analysis.r0_formula()
    if found.value is not None:
        blocks += _headline(analysis, found.value, formula)
    blocks += time_notes(analysis)
    if found.state is not None:
        blocks.append(paragraph("The disease-free state:"))
        blocks += state_blocks(analysis, found.state, formula.generation.state if formula else None)
    blocks += [paragraph(text, warning=True) for text in caveats(analysis)]
    blocks += _choice(analysis, generation)
    blocks.append(Working("F, V and FV⁻¹", tuple(_working(analysis, generation, formula))))
    infection = generation.infection
    terms = [
        TermChoice(*term_key(generation.structure, term), term in infection.new)
        for term in infection.terms[:_MOST_TERMS]
    ]
    used = replace(analysis.choices, infected=tuple(analysis.names[i] for i in infection.infected))
    return Page(tuple(blocks), used=used, terms=tuple(terms))


def caveats(analysis: Analysis) -> list[str]:
    found = analysis.reproduction
    if found.value is None or found.state is None or not found.generation:
        return []
    structure = found.generation.structure
    growing = structure.populations.growing_at(found.state)
    counting = f"No rate reads {structure.listed(growing)}: shown as 0, but growing for ever."
    doubt = _left_out(analysis) if analysis.choices.infected else lookalike(structure)
    texts = (_REGIME_NOTES.get(found.regime), counting if growing else "", doubt)
    return [text for text in texts if text]


def _left_out(analysis: Analysis) -> str:
    structure = analysis.structure
    missing = set(infection_of(structure, AnalysisChoices()).infected) - set(analysis.infected)
    if not missing:
        return ""
    return (
        f"The choice leaves out {structure.listed(missing)}, through which infection passes. "
        "This number counts no infection that goes that way."
    )


def exact_r0(analysis: Analysis, formula: R0Formula | None) -> Fraction | None:
    if not formula or not formula.closed or formula.closed != formula.formula:
        return None
    try:
        value = evaluate(formula.closed, analysis.dynamics.system.values)
    except InputError:
        return None
    return value if isinstance(value, Fraction) else None


def _headline(analysis: Analysis, value: float, formula: R0Formula | None) -> Iterator[Block]:
    typeset, condition = at_rest(analysis.names), analysis.reproduction.condition
    if condition:
        yield paragraph(f"For {condition}, and for that case only:")
    exact = exact_r0(analysis, formula)
    is_short = exact is not None and exact.denominator < 10**8 and 1000 % exact.denominator
    fraction = math_of(number(exact)) if exact and is_short else None
    if formula and formula.parts:
        labels = [Scripts(Symbol("R"), Upright(str(k + 1))) for k in range(len(formula.parts))]
        yield equation(R0, row(Upright("max"), Fenced(joined(labels))), fraction, value_math(value))
        values = analysis.dynamics.bound(analysis.reproduction.state)
        for label, part in zip(labels, formula.parts, strict=True):
            yield equation(label, typeset(part), value_math(value_of(part, values)))
    else:
        shown = typeset(formula.formula) if formula and formula.formula else None
        yield equation(R0, shown, fraction, value_math(value))
    yield paragraph(*_meaning(analysis, value))


def _meaning(analysis: Analysis, value: float) -> tuple[Math | str, ...]:
    if abs(value - 1) < 1e-9:
        return row(R0, EQUALS, Upright("1")), ": the model is on the threshold."
    relation = row(R0, Operator(">" if value > 1 else "<"), Upright("1"))
    effect = "grow into an outbreak" if value > 1 else "die out"
    if not analysis.has_memory:
        return relation, f": a few cases {effect}."
    if analysis.model.derivative.kind == "caputo":
        return relation, f": a few cases {effect}. The threshold is the same for every order."
    return relation, (
        ". Below 1 a few cases die out for every order. Above 1, see the stability of the "
        "equilibria: the Caputo–Fabrizio derivative damps very fast growth."
    )


def _choice(analysis: Analysis, generation: NextGeneration) -> Iterator[Block]:
    structure, infected = generation.structure, generation.infection.infected
    how = "as chosen" if analysis.choices.infected else "found from the terms of the equations"
    text = f"Infected, {how}: {structure.listed(infected)}."
    later = structure.populations.moves.distances(infected, avoiding=structure.contacts.healthy)
    if others := later.keys() - set(infected) - set(generation.disease_free.susceptibles):
        text += (
            f" {structure.listed(others)} {verb(others, 'follows', 'follow')} from infection "
            f"but {verb(others, 'causes', 'cause')} none."
        )
    is_implied = any(
        contact.term in generation.infection.new for contact in structure.contacts.implicit
    )
    if is_implied and not generation.disease_free.susceptibles:
        text += " A factor such as (1 − I) is read as the share that is susceptible."
    yield paragraph(text)


def _working(
    analysis: Analysis, generation: NextGeneration, formula: R0Formula | None
) -> Iterator[Block]:
    infected, state = generation.infection.infected, analysis.reproduction.state
    if len(infected) > LARGEST_MATRIX or not analysis.has_formulas:
        yield paragraph(f"The matrices have {len(infected)} rows, and are too large to print.")
        return
    yield paragraph("Each infected compartment's rate is its new infections less its net outflow:")
    rows = zip(infected, generation.new, generation.other, strict=True)
    cells = tuple((name_math(analysis.names[i]), math_of(f), math_of(v)) for i, f, v in rows)
    yield Table(("Compartment", "New infections", "Net outflow"), cells)
    if state is None:
        return
    yield paragraph("F and V are the Jacobians of these two columns at the disease-free state:")
    new, other = generation.matrices(state[:, None])
    symbolic = formula and formula.generation
    for symbol, entries, numbers in (
        (Symbol("F"), symbolic and symbolic.new, new[0]),
        (Symbol("V"), symbolic and symbolic.other, other[0]),
        (_PRODUCT, symbolic and symbolic.product, generation_matrix(new, other)[0]),
    ):
        if not np.isnan(numbers).any():
            yield _matrix(analysis, symbol, entries or (), numbers)
    yield paragraph(R0, " is the spectral radius of ", _PRODUCT, ".")
    if len(generation.infection.entries) > 1:
        yield paragraph(
            "It counts one generation for each infection. From host to vector and back is two, so "
            "a paper that counts host to host prints the square; the threshold is the same."
        )


def _matrix(
    analysis: Analysis,
    symbol: Math,
    entries: tuple[tuple[Expression, ...], ...],
    numbers: np.ndarray,
) -> Display:
    symbolic = matrix_math(entries, at_rest(analysis.names)) if entries else None
    return equation(symbol, symbolic, matrix_math(numbers))
