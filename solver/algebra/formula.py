"""Iterates as formulas, in a form that the window can hold without the exact engine."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from ..model.expression import Expression, Quotient, add, multiply


@dataclass(frozen=True, slots=True)
class Term:
    """`coefficient` is free of t. `shape` is the rest, such as t^2*exp(-3*t/10), or ONE.

    Equal shapes are equal expressions, so that terms can be matched between iterates.
    """

    coefficient: Expression
    shape: Expression


@dataclass(frozen=True)
class Formula:
    """One compartment of one iterate: the sum of `terms`, in global t."""

    terms: tuple[Term, ...]
    # A Padé approximant divides by the sum of these.
    denominator: tuple[Term, ...] = ()
    # "rounded": a constant or a restart value was rounded. "taylor": there is no closed form.
    kind: Literal["exact", "rounded", "taylor"] = "exact"
    # The significant digits that decimals need for the formula to reproduce its curve.
    digits: int = 10

    def expression(self) -> Expression:
        top, bottom = (
            add(multiply((term.coefficient, term.shape)) for term in terms)
            for terms in (self.terms, self.denominator)
        )
        return Quotient(top, bottom) if self.denominator else top

    def as_sympy(self) -> Any:
        """The formula in `sympy.Symbol("t")`."""
        from ..model.symbolic import to_sympy

        return to_sympy(self.expression())


@dataclass(frozen=True)
class Iterate:
    """Iterate `n` on stage `stage` (from 1), which runs from `start` to `end`."""

    n: int
    formulas: Mapping[str, Formula]
    stage: int = 1
    start: Fraction = Fraction(0)
    end: Fraction | None = None
    # Sentences for the reader: what was rounded or expanded, and why.
    notes: tuple[str, ...] = ()
    # Comparisons that symbolic parameters must meet for the formulas to hold.
    conditions: tuple[Expression, ...] = ()
