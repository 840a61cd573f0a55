"""Sums of powers t^(i + jα), on which I^α t^e = Γ(e + 1) / Γ(e + 1 + α) · t^(e + α) is exact."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx, fmpq

from ..exact.field import Field, NotSmooth, Polynomial, Scalar
from ..exact.series import Series
from ..exact.varying import Parts, Value, Varying, combination, rank

# (i, j) for the power i + jα.
Exponent = tuple[Fraction | int, Fraction | int]
CONSTANT: Exponent = (0, 0)

# The precision of coefficients once their Gamma factors have grown too many to keep.
ROUNDED_BITS = 400
# One product of two terms costs about as much as this many products of machine words.
_WORDS_A_PAIR = 10_000


@dataclass(frozen=True)
class Basis:
    """α as a scalar and as its present value. Expansions are cut after the power `degree` · α."""

    field: Field
    order: Scalar
    present: float
    degree: int

    def scalar(self, exponent: Exponent) -> Scalar:
        return self.field.scalar(exponent[0]) + self.field.scalar(exponent[1]) * self.order

    def size(self, exponent: Exponent) -> float:
        return exponent[0] + exponent[1] * self.present

    def exponent(self, scalar: Scalar) -> Exponent | None:
        """The scalar as i + jα, for a small whole j."""
        for j in sorted(range(-12, 13), key=abs):
            if (i := self.field.rational(scalar - self.order * j)) is not None:
                return int(i.p) if i.q == 1 else Fraction(int(i.p), int(i.q)), j
        return None

    def factorial(self, exponent: Exponent) -> Scalar:
        """Γ(i + jα + 1). Whole steps of i are taken out, so that few Gamma values are needed."""
        field, (i, j) = self.field, exponent
        steps = max(0, math.floor(i))
        rest = self.scalar((i - steps + 1, j))
        value = field.rational(rest)
        if value is not None and value.q == 1:
            total = field.scalar(math.factorial(int(value.p) - 1))
        else:
            total = field.irrational("gamma", rest)
        for k in range(steps):
            total *= rest + field.scalar(k)
        return total

    def integrated(self, coefficient: Scalar, exponent: Exponent) -> Scalar:
        """The coefficient of I^α (coefficient · t^exponent)."""
        if not self.field.is_numeric:
            raised = (exponent[0], exponent[1] + 1)
            return coefficient * self.factorial(exponent) / self.factorial(raised)
        above = self.scalar(exponent) + self.field.one
        self.field.rounded = True
        with ctx.workprec(ROUNDED_BITS):
            value = coefficient * arb(above).gamma() / arb(above + self.order).gamma()
            mantissa, power = value.mid().man_exp()
        return mantissa * fmpq(2) ** int(power)


class Powers(Varying):
    """Σ terms[i, j] t^(i + jα). One that `is_cut` is only the start of an expansion."""

    rank = 1

    def __init__(
        self, basis: Basis, terms: Iterable[tuple[Exponent, Scalar]], is_cut: bool = False
    ) -> None:
        self.field = basis.field
        self.basis = basis
        self.is_cut = is_cut
        highest = basis.degree * basis.present + 1e-9 if is_cut else math.inf
        gathered: dict[Exponent, list[Scalar]] = {}
        for exponent, coefficient in terms:
            gathered.setdefault(exponent, []).append(coefficient)
        sums = ((e, self.field.total(cs)) for e, cs in gathered.items() if basis.size(e) <= highest)
        self.terms = {exponent: total for exponent, total in sums if total}

    @staticmethod
    def of(basis: Basis, value: Value) -> Powers:
        return value if rank(value) else Powers(basis, [(CONSTANT, value)])

    def __bool__(self) -> bool:
        return bool(self.terms) or self.is_cut

    def polynomials(self) -> list[Polynomial]:
        """The coefficients, in the form in which a field weighs them."""
        return [self.field.polynomial([coefficient]) for coefficient in self.terms.values()]

    def integral(self) -> Powers:
        """I^α"""
        basis = self.basis
        terms = (((i, j + 1), basis.integrated(c, (i, j))) for (i, j), c in self.terms.items())
        return Powers(basis, terms, self.is_cut)

    def combined(self, parts: Parts) -> Powers:
        sums = [(weight, Powers.of(self.basis, value)) for weight, value in parts]
        terms = ((e, weight * c) for weight, part in sums for e, c in part.terms.items())
        return Powers(self.basis, terms, any(part.is_cut for _, part in sums))

    def times(self, other: Powers) -> Powers:
        budget = self.field.budget
        budget.check_work(_WORDS_A_PAIR * len(self.terms) * len(other.terms))
        is_cut = self.is_cut or other.is_cut
        if (left := self.in_order()) is not None and (right := other.in_order()) is not None:
            terms = (((0, j), c) for j, c in enumerate((left * right).coeffs()))
            return Powers(self.basis, terms, is_cut)
        found: dict[Exponent, Scalar] = {}
        for (i, j), a in self.terms.items():
            budget.check_time()
            for (k, m), b in other.terms.items():
                exponent = (i + k, j + m)
                found[exponent] = found[exponent] + a * b if exponent in found else a * b
        return Powers(self.basis, found.items(), is_cut)

    def in_order(self) -> Polynomial | None:
        """This as a polynomial in t^α with numeric coefficients, which flint multiplies at once."""
        if not self.field.is_numeric or any(i or j < 0 for i, j in self.terms):
            return None
        highest = int(max((j for _, j in self.terms), default=0))
        return self.field.polynomial([self.terms.get((0, j), 0) for j in range(highest + 1)])

    def power(self, exponent: Scalar) -> Value:
        basis = self.basis
        if len(self.terms) == 1 and not self.is_cut:
            ((own, coefficient),) = self.terms.items()
            raised = basis.exponent(basis.scalar(own) * exponent)
            if raised is not None and basis.size(raised) >= 0:
                return Powers(basis, [(raised, self.field.power(coefficient, exponent))])
        return self._expanded(self._about_zero().power(exponent))

    def apply(self, function: str) -> Value:
        return self._expanded(self._about_zero().apply(function))

    def _about_zero(self) -> Series:
        """c + p · (the rest), whose coefficients give F(c + rest) = Σ F⁽ᵏ⁾(c) rest^k / k!."""
        rest = Powers(self.basis, (t for t in self.terms.items() if t[0] != CONSTANT), is_cut=True)
        return Series.of(self.field, [self.terms.get(CONSTANT, self.field.zero), rest])

    def _expanded(self, series: Series) -> Value:
        basis = self.basis
        sizes = [basis.size(exponent) for exponent in self.terms if exponent != CONSTANT]
        if not sizes:
            return Powers(basis, [(CONSTANT, series[0])], self.is_cut)
        if min(sizes) <= 0:
            raise NotSmooth("a power of t that is not positive")
        count = max(1, int(basis.degree * basis.present / min(sizes) + 1e-9))
        parts = [(self.field.one, series[k]) for k in range(count + 1)]
        total = Powers.of(basis, combination(self.field, parts))
        return Powers(basis, total.terms.items(), is_cut=True)
