"""What notation needs of a formula and an iterate, whose classes live in a higher layer."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Protocol

from ..model.expression import Expression, Quotient, add, multiply
from .decimals import in_decimals


class Term(Protocol):
    @property
    def coefficient(self) -> Expression: ...
    @property
    def shape(self) -> Expression: ...


class Formula(Protocol):
    @property
    def terms(self) -> Sequence[Term]: ...
    @property
    def denominator(self) -> Sequence[Term]: ...
    @property
    def kind(self) -> str: ...
    @property
    def digits(self) -> int: ...


class Iterate(Protocol):
    @property
    def n(self) -> int: ...
    @property
    def formulas(self) -> Mapping[str, Formula]: ...
    @property
    def start(self) -> Fraction: ...
    @property
    def end(self) -> Fraction | None: ...


def term_expression(term: Term, digits: int | None = None) -> Expression:
    """The term as it is, or with its constants rounded to `digits`."""
    product = multiply((term.coefficient, term.shape))
    return product if digits is None else in_decimals(product, digits)


def formula_expression(formula: Formula, digits: int | None = None) -> Expression:
    top, bottom = (
        add(term_expression(term, digits) for term in terms)
        for terms in (formula.terms, formula.denominator)
    )
    return Quotient(top, bottom) if formula.denominator else top
