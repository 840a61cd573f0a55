"""Iterates as formulas, in a form that the window can hold without the exact engine."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from ..model.expression import Expression
from ..model.writing import expression_text
from ..notation.decimals import in_decimals
from ..notation.results import formula_expression
from .terms import Term, changed_terms

__all__ = ["FEWEST_DIGITS", "Formula", "Iterate", "Term"]

FEWEST_DIGITS = 10


class _Digits:
    """A field that may be given a function in place of its value, to be called when first read."""

    def __get__(self, formula: object, owner: type | None = None) -> int:
        if formula is None:
            return FEWEST_DIGITS
        stored = vars(formula)
        if callable(stored["digits"]):
            stored["digits"] = stored["digits"]()
        return stored["digits"]

    def __set__(self, formula: object, digits: int | Callable[[], int]) -> None:
        vars(formula)["digits"] = digits


@dataclass(frozen=True)
class Formula:
    """One compartment of one iterate: the sum of `terms`, in global t."""

    terms: Sequence[Term]
    # A Padé approximant divides by the sum of these.
    denominator: Sequence[Term] = ()
    # "rounded": a constant or a restart value was rounded. "taylor": there is no closed form.
    kind: Literal["exact", "rounded", "taylor"] = "exact"
    # The significant digits that decimals need for the formula to reproduce its curve.
    digits: _Digits = _Digits()

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.terms, self.denominator, self.kind, self.digits)

    def changed_from(self, previous: "Formula") -> tuple[bool, ...]:
        """For each of `terms`, whether it is new or has another coefficient than in `previous`."""
        return changed_terms(self.terms, previous.terms)

    def expression(self) -> Expression:
        return formula_expression(self)

    def __str__(self) -> str:
        return expression_text(self.expression())

    def rounded(self, digits: int) -> "Formula":
        top, bottom = (
            [Term(in_decimals(x.coefficient, digits), in_decimals(x.shape, digits)) for x in terms]
            for terms in (self.terms, self.denominator)
        )
        return Formula(top, bottom, "taylor" if self.kind == "taylor" else "rounded", digits)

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
