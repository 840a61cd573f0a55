"""Quotients of polynomials in several symbols: the scalars and polynomials of `Symbolic`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mpoly

if TYPE_CHECKING:
    from .symbolic import Symbolic


class Element:
    """top/bottom in lowest terms, with a monic bottom. Only the top may hold τ, generator 0.

    Its methods are those of `fmpq_poly` that the engine uses.
    """

    __slots__ = ("bottom", "field", "top")

    def __init__(self, field: Symbolic, top: fmpq_mpoly, bottom: fmpq_mpoly) -> None:
        self.field, self.top, self.bottom = field, top, bottom

    def __bool__(self) -> bool:
        return not self.top.is_zero()

    def __neg__(self) -> Element:
        return Element(self.field, -self.top, self.bottom)

    def __add__(self, other: Element) -> Element:
        if not isinstance(other, Element):
            return NotImplemented
        if not (self and other):
            return self or other
        if self.bottom == other.bottom:
            return self._over(self.top + other.top, self.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = self._times(self.top, theirs) + self._times(other.top, mine)
        top, common = _cancelled(top, common)
        return self._monic(top, self._times(self._times(mine, theirs), common))

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __mul__(self, other: Element | int) -> Element:
        if isinstance(other, int):
            return self._monic(self.top * other, self.bottom)
        if not isinstance(other, Element):
            return NotImplemented
        mine, under_theirs = _cancelled(self.top, other.bottom)
        theirs, under_mine = _cancelled(other.top, self.bottom)
        return self._monic(self._times(mine, theirs), self._times(under_mine, under_theirs))

    def __truediv__(self, other: Element | int) -> Element:
        if isinstance(other, int):
            return Element(self.field, self.top * fmpq(1, other), self.bottom)
        return self * self._monic(other.bottom, other.top)

    def __getitem__(self, power: int) -> Element:
        shifted = self.top // self.field.tau**power if power else self.top
        return self._over(shifted % self.field.tau, self.bottom)

    def __call__(self, argument: Element) -> Element:
        value = self.field.zero
        for coefficient in reversed(self.coeffs()):
            value = value * argument + coefficient
        return value

    def degree(self) -> int:
        return int(self.top.degrees()[0]) if self else -1

    def coeffs(self) -> list[Element]:
        return [self[power] for power in range(self.degree() + 1)]

    def derivative(self) -> Element:
        return self._over(self.top.derivative(0), self.bottom)

    def integral(self) -> Element:
        return Element(self.field, self.top.integral(0), self.bottom)

    def truncate(self, length: int) -> Element:
        return self._over(self.top % self.field.tau**length, self.bottom)

    def mul_low(self, other: Element, length: int) -> Element:
        return (self * other).truncate(length)

    def _times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        self.field.budget.check_monomials(max(len(left), len(right)), len(left) * len(right))
        return self.field.without_squared_roots(left * right)

    def _over(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Element:
        return self._monic(*_cancelled(top, bottom))

    def _monic(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> Element:
        if top.is_zero():
            return self.field.zero
        lead = bottom.leading_coefficient()
        return Element(self.field, *((top, bottom) if lead == 1 else (top / lead, bottom / lead)))


def _cancelled(top: fmpq_mpoly, bottom: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    if bottom.is_one():
        return top, bottom
    common = top.gcd(bottom)
    return (top, bottom) if common.is_one() else (top / common, bottom / common)
