"""One iterate on a page: exact where that fits, else in decimals, else cut."""

from collections.abc import Iterator
from dataclasses import replace

from ... import limits
from ...algebra.formula import Formula, Iterate
from ...model.expression import names_in
from ...notation.blocks import Display, paragraph
from ...notation.breaking import break_lines
from ...notation.math import Math, Operator, row
from ...notation.spacing import estimated_width
from ...notation.typesetting import PLUS, iterate_math, joined, math_of
from ...settings import Settings
from ..description import Content, Listing
from ..pages import LINE_WIDTH
from .commands import iterates_command

_MOST_TERMS = 4 * limits.REPORT_FORMULA_LINES
_SHORT_TERMS = 12
_TERMS_OF_A_CUT_FORMULA = 8
# Fractions wider than this, in em, tell a reader nothing that a decimal would not.
_WIDEST_EXACT_TERM = 0.4 * LINE_WIDTH


def is_short(iterate: Iterate, decimal: bool) -> bool:
    if any(len(formula.terms) > _SHORT_TERMS for formula in iterate.formulas.values()):
        return False
    decimal = decimal or _needs_decimals(iterate)
    return all(_whole(name, iterate, decimal) for name in iterate.formulas)


def printed(iterate: Iterate, run: Settings, decimal: bool) -> Iterator[Content]:
    decimal = decimal or _needs_decimals(iterate)
    digits = max(formula.digits for formula in iterate.formulas.values())
    rounding = f", with coefficients rounded to at most {digits} digits," * decimal
    yield paragraph(f"Iterate {iterate.n}{rounding} is")
    cut = []
    for name, formula in iterate.formulas.items():
        whole = _whole(name, iterate, decimal)
        yield Display(whole or _start(name, iterate.n, formula, decimal))
        cut += [] if whole else [f"{name} ({len(formula.terms):,} terms)"]
    if iterate.conditions:
        yield paragraph("provided that ", joined(map(math_of, iterate.conditions)), ".")
    if cut:
        yield paragraph(
            f"Too long to print, and cut here: {', '.join(cut)}. Copy as in the Iterates tab "
            "gives the whole formulas, and so does this command:",
            warning=True,
        )
        yield Listing(iterates_command(run, iterate))


def _needs_decimals(iterate: Iterate) -> bool:
    if any(formula.kind == "rounded" for formula in iterate.formulas.values()):
        return True
    terms = (
        term
        for formula in iterate.formulas.values()
        for term in (*formula.terms[:_MOST_TERMS], *formula.denominator[:_MOST_TERMS])
    )
    # A symbolic coefficient is no shorter in decimals.
    widths = (
        estimated_width(math_of(term.coefficient))
        for term in terms
        if not names_in(term.coefficient)
    )
    return any(width > _WIDEST_EXACT_TERM for width in widths)


def _whole(name: str, iterate: Iterate, decimal: bool) -> Math | None:
    formula = iterate.formulas[name]
    if len(formula.terms) + len(formula.denominator) > _MOST_TERMS:
        return None
    math = iterate_math(name, iterate.n, formula, decimal)
    return math if len(break_lines(math, LINE_WIDTH)) <= limits.REPORT_FORMULA_LINES else None


def _start(name: str, n: int, formula: Formula, decimal: bool) -> Math:
    """The first terms, then dots; of a Padé approximant, nothing that could pass for all of it."""
    kept = replace(formula, terms=tuple(formula.terms[:_TERMS_OF_A_CUT_FORMULA]), denominator=())
    math = iterate_math(name, n, kept, decimal)
    if formula.denominator:
        return row(*math.items[:3], Operator("⋯"))
    return row(math, PLUS, Operator("⋯"))
