"""What the coefficients of formulas are, and what the engine asks of them."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import add
from typing import Any

from flint import arb, fmpq

from ..model.expression import Expression
from .balls import rational
from .budget import Budget

# Each field has its own types. They share flint's operators, and `fmpq_poly`'s methods.
Scalar = Any
Polynomial = Any

_AT_ZERO = {"exp": 1, "cos": 1, "sin": 0, "tan": 0, "tanh": 0, "atan": 0}
# So many terms are quicker to add one after another than in pairs.
_FEW_TERMS = 16


class NotSmooth(ArithmeticError):
    """A function has no value or no derivative where it is needed. The argument says which."""


@dataclass(frozen=True, eq=False, slots=True)
class Mode:
    """exp(rate τ) cos(frequency τ), or the same with sin. A field makes each only once."""

    rate: Scalar
    frequency: Scalar
    sine: bool


class Field(ABC):
    """Scalars, and polynomials over them in τ, the time since the start of the stage."""

    # Whether an irrational constant has been rounded.
    rounded = False
    # Whether scalars are `fmpq` and polynomials `fmpq_poly`.
    is_numeric = False

    def __init__(self, budget: Budget, taylor_degree: int) -> None:
        self.budget = budget
        # Where a function without a closed form is cut off.
        self.taylor_degree = taylor_degree
        self.zero = self.scalar(0)
        self.one = self.scalar(1)
        self._modes: dict[Hashable, Mode] = {}
        self.steady = self.mode(self.zero)

    def mode(self, rate: Scalar, frequency: Scalar = None, sine: bool = False) -> Mode:
        key = (self.key(rate), self.key(frequency), sine) if frequency else self.key(rate)
        if key not in self._modes:
            self._modes[key] = Mode(rate, frequency or self.zero, sine)
        return self._modes[key]

    def scalar(self, value: Fraction | int) -> Scalar:
        return self.lift(rational(value))

    def total(self, scalars: Iterable[Scalar]) -> Scalar:
        """A sum taken in pairs, so that most additions are of short fractions."""
        level = list(scalars) or [self.zero]
        while len(level) > _FEW_TERMS:
            odd = level[-1:] if len(level) % 2 else []
            level = [a + b for a, b in zip(level[::2], level[1::2], strict=False)] + odd
        return reduce(add, level)

    def apply(self, function: str, argument: Scalar) -> Scalar:
        if not argument and function in _AT_ZERO:
            return self.scalar(_AT_ZERO[function])
        if function == "log":
            value = self.rational(argument)
            if value == 1:
                return self.zero
            if value is not None and value <= 0:
                raise NotSmooth("the logarithm of a number that is not positive")
        return self.irrational(function, argument)

    def power(self, base: Scalar, exponent: Scalar) -> Scalar:
        value, ratio = self.rational(base), self.rational(exponent)
        if self.vanishes(base):
            if ratio is not None and ratio < 0:
                raise NotSmooth("a division by zero")
            return self.zero if exponent else self.one
        if ratio is not None and ratio.q == 1:
            return self.whole_power(base, int(ratio.p))
        if value is not None and value < 0:
            raise NotSmooth("a root of a negative number")
        if value is not None and ratio is not None and (root := _exact_root(value, ratio.q)):
            return self.whole_power(self.lift(root), int(ratio.p))
        return self.irrational_power(base, exponent)

    def scaled(self, polynomial: Polynomial, weight: Scalar) -> Polynomial:
        return polynomial * weight

    def integral(self, polynomial: Polynomial, start: Scalar) -> Polynomial:
        """The polynomial q with q' = polynomial and q(0) = start."""
        return polynomial.integral() + self.polynomial([start])

    def damped(self, polynomial: Polynomial, rate: Scalar) -> Polynomial:
        """The polynomial q with q' + rate q = polynomial, for a rate that is not zero."""
        coefficients = polynomial.coeffs()
        above = self.zero
        for k in reversed(range(len(coefficients))):
            above = coefficients[k] = (coefficients[k] - above * (k + 1)) / rate
        return self.polynomial(coefficients)

    @abstractmethod
    def lift(self, value: fmpq) -> Scalar: ...

    @abstractmethod
    def rational(self, scalar: Scalar) -> fmpq | None:
        """The scalar as a rational number, if it is one."""

    @abstractmethod
    def polynomial(self, coefficients: Sequence[Scalar]) -> Polynomial: ...

    @abstractmethod
    def key(self, scalar: Scalar) -> Hashable:
        """Something quick to hash, equal for equal scalars."""

    @abstractmethod
    def vanishes(self, scalar: Scalar) -> bool:
        """Whether the scalar is zero, even if it is not written as zero."""

    @abstractmethod
    def is_negative(self, scalar: Scalar) -> bool:
        """Whether the scalar is written with a minus sign. Of x and -x, exactly one is."""

    @abstractmethod
    def whole_power(self, base: Scalar, exponent: int) -> Scalar: ...

    @abstractmethod
    def irrational(self, function: str, *arguments: Scalar) -> Scalar:
        """A call whose value is not known to be rational."""

    @abstractmethod
    def irrational_power(self, base: Scalar, exponent: Scalar) -> Scalar: ...

    @abstractmethod
    def weigh(self, polynomials: Iterable[Polynomial]) -> int:
        """The bits of one formula's polynomials. Raises TooLarge if they pass the budget."""

    @abstractmethod
    def expression(self, scalar: Scalar) -> Expression: ...

    @abstractmethod
    def balls(self, polynomial: Polynomial) -> list[arb]:
        """The coefficients at the working precision, with symbols at their present values."""

    def ball(self, scalar: Scalar) -> arb:
        return self.balls(self.polynomial([scalar]))[0] if scalar else arb(0)


def _exact_root(value: fmpq, degree: int) -> fmpq | None:
    if value == 1:
        return value
    if degree > value.height_bits():
        return None
    root = fmpq(value.p.root(int(degree)), value.q.root(int(degree)))
    return root if root ** int(degree) == value else None
