"""Rational coefficients: the quick field, for models whose constants are all numbers."""

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction

from flint import arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from ..algebra.terms import unpacked
from ..model.expression import Call, Expression, Power
from .balls import rounded_constant
from .field import Field, NotSmooth


class Irrational(Exception):
    """A constant is not rational, so another field has to take over."""


class Rationals(Field):
    is_numeric = True

    def lift(self, value: fmpq) -> fmpq:
        return value

    def rational(self, scalar: fmpq) -> fmpq:
        return scalar

    def polynomial(self, coefficients: Sequence[fmpq]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))

    def key(self, scalar: fmpq) -> Hashable:
        return int(scalar.p), int(scalar.q)

    def vanishes(self, scalar: fmpq) -> bool:
        return not scalar

    def is_negative(self, scalar: fmpq) -> bool:
        return scalar.p < 0

    def whole_power(self, base: fmpq, exponent: int) -> fmpq:
        self.budget.check_size(1, 100 * (base.height_bits() - 1) * abs(exponent))
        return base**exponent

    def irrational(self, function: str, *arguments: fmpq) -> fmpq:
        return self._approximate(Call(function, tuple(map(self.expression, arguments))))

    def irrational_power(self, base: fmpq, exponent: fmpq) -> fmpq:
        return self._approximate(Power(self.expression(base), self.expression(exponent)))

    def _approximate(self, constant: Expression) -> fmpq:
        raise Irrational

    def scaled(self, polynomial: fmpq_poly, weight: fmpq) -> fmpq_poly:
        # python-flint divides by a scalar directly, but multiplies by one as by a polynomial.
        return polynomial / (self.one / weight) if weight else fmpq_poly()

    def integral(self, polynomial: fmpq_poly, start: fmpq) -> fmpq_poly:
        # A sum would copy every coefficient, and search them for a common factor.
        integral = polynomial.integral()
        integral[0] = start
        return integral

    def damped(self, polynomial: fmpq_poly, rate: fmpq) -> fmpq_poly:
        # The recurrence of `Field.damped`, scaled to integers: one gcd in all, not two a term.
        if polynomial.degree() < 1:
            return polynomial / rate
        top, bottom = rate.p, rate.q
        coefficients = polynomial.numer().coeffs()
        scale = top ** (len(coefficients) - 1)
        above = fmpz(0)
        for k in reversed(range(len(coefficients))):
            above = coefficients[k] = (coefficients[k] * scale - above // top * (k + 1)) * bottom
        return fmpq_poly(fmpz_poly(coefficients), polynomial.denom() * scale * top)

    def weigh(self, polynomials: Iterable[fmpq_poly]) -> int:
        terms = bits = 0
        for polynomial in polynomials:
            length = len(polynomial)
            terms, bits = terms + length, bits + length * height(polynomial)
        self.budget.check_size(terms, bits)
        return bits

    def expression(self, scalar: fmpq) -> Expression:
        return unpacked((int(scalar.p), int(scalar.q)))

    def balls(self, polynomial: fmpq_poly) -> list[arb]:
        scale = 1 / arb(polynomial.denom())
        return [scale * coefficient for coefficient in polynomial.numer().coeffs()]


class RoundingRationals(Rationals):
    """Rounds each irrational constant once, and is exact from there on."""

    def _approximate(self, constant: Expression) -> fmpq:
        self.rounded = True
        try:
            return self.scalar(Fraction(rounded_constant(constant, {})))
        except ArithmeticError:
            raise NotSmooth("a constant too large or too small to write down") from None


def height(polynomial: fmpq_poly) -> int:
    """The bits of the longest integer that the polynomial is stored with."""
    return max(polynomial.numer().height_bits(), polynomial.denom().bit_length())
