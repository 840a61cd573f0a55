"""Functions of τ, the time since the start of the stage: closed forms, and Taylor expansions.

An operation that has no closed form gives a Taylor expansion, and so does all that follows from it.
"""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

from .field import Field, Mode, Polynomial, Scalar
from .products import Blocks, gathered, multiplied, wave
from .series import Series
from .varying import Parts, Value, Varying, rank


class Function(Varying):
    @property
    @abstractmethod
    def taylor(self) -> Taylor: ...

    @abstractmethod
    def solved(self, rate: Scalar, start: Scalar) -> Function:
        """The u with u' + rate u = self and u(0) = start."""

    @abstractmethod
    def derivative(self) -> Function: ...

    @abstractmethod
    def polynomials(self) -> list[Polynomial]: ...


def function_of(field: Field, value: Value) -> Function:
    """A value that may be a scalar, as a function."""
    return value if rank(value) else Closed.of(field, field.polynomial([value]))


class Closed(Function):
    """Σ blocks[mode](τ) * mode(τ)."""

    rank = 1

    def __init__(self, field: Field, blocks: Blocks) -> None:
        self.field = field
        self.blocks = blocks

    @staticmethod
    def of(field: Field, polynomial: Polynomial) -> Closed:
        return Closed(field, {field.steady: polynomial} if polynomial else {})

    def __bool__(self) -> bool:
        return bool(self.blocks)

    def polynomials(self) -> list[Polynomial]:
        return list(self.blocks.values())

    def as_polynomial(self) -> Polynomial | None:
        if len(self.blocks) == 1:
            return self.blocks.get(self.field.steady)
        return None if self.blocks else self.field.polynomial([])

    def combined(self, parts: Parts) -> Closed:
        field = self.field
        sums: Blocks = {}
        for weight, value in parts:
            is_closed = isinstance(value, Closed)
            blocks = value.blocks if is_closed else {field.steady: field.polynomial([value])}
            for mode, polynomial in blocks.items():
                scaled = polynomial if weight is field.one else field.scaled(polynomial, weight)
                sums[mode] = sums[mode] + scaled if mode in sums else scaled
        return Closed(field, {mode: total for mode, total in sums.items() if total})

    def times(self, other: Closed) -> Closed:
        return Closed(self.field, multiplied(self.field, self.blocks, other.blocks))

    def power(self, exponent: Scalar) -> Value:
        field = self.field
        if not self.blocks:
            return field.power(field.zero, exponent)
        if single := self._as_exponential():
            size, rate = single
            return self._exponential(field.power(size, exponent), rate * exponent)
        return self.taylor.power(exponent)

    def apply(self, function: str) -> Value:
        field = self.field
        line = self.as_polynomial()
        if line is not None and line.degree() < 1:
            return field.apply(function, line[0])
        if line is not None and line.degree() == 1:
            if function == "exp":
                return self._exponential(field.apply("exp", line[0]), line[1])
            if function in ("sin", "cos"):
                return self._oscillation(function, line[0], line[1])
        if function == "log" and (single := self._as_exponential()):
            size, rate = single
            return Closed.of(field, field.polynomial([field.apply("log", size), rate]))
        return self.taylor.apply(function)

    def solved(self, rate: Scalar, start: Scalar) -> Closed:
        field = self.field
        if not rate and (polynomial := self.as_polynomial()) is not None:
            return Closed.of(field, field.integral(polynomial, start))
        particular = _particular(field, self.blocks, rate)
        at_zero = field.total([p[0] for mode, p in particular.items() if not mode.sine])
        free, rest = field.mode(-rate), field.polynomial([start - at_zero])
        if block := particular.pop(free) + rest if free in particular else rest:
            particular[free] = block
        return Closed(field, particular)

    def derivative(self) -> Closed:
        field, blocks = self.field, []
        for mode, p in self.blocks.items():
            blocks.append((mode, p.derivative() + p * mode.rate))
            if mode.frequency:
                turned = field.mode(mode.rate, mode.frequency, not mode.sine)
                blocks.append((turned, p * (mode.frequency if mode.sine else -mode.frequency)))
        return Closed(field, gathered(blocks))

    @cached_property
    def taylor(self) -> Taylor:
        field, length = self.field, self.field.taylor_degree + 1
        total = field.polynomial([])
        for mode, polynomial in self.blocks.items():
            field.budget.check_time()
            total += polynomial.mul_low(_mode_expansion(field, mode, length), length)
        return Taylor(field, total, self.as_quotient())

    def as_quotient(self) -> Quotient | None:
        polynomial = self.as_polynomial()
        return None if polynomial is None else (polynomial, self.field.polynomial([self.field.one]))

    def _as_exponential(self) -> tuple[Scalar, Scalar] | None:
        """(c, r), if this is c exp(r τ)."""
        if len(self.blocks) == 1:
            ((mode, polynomial),) = self.blocks.items()
            if polynomial.degree() == 0 and not mode.frequency:
                return polynomial[0], mode.rate
        return None

    def _exponential(self, size: Scalar, rate: Scalar) -> Closed:
        return Closed(
            self.field, gathered([(self.field.mode(rate), self.field.polynomial([size]))])
        )

    def _oscillation(self, function: str, phase: Scalar, frequency: Scalar) -> Closed:
        field = self.field
        cosine, sine = field.apply("cos", phase), field.apply("sin", phase)
        sizes = (cosine, -sine) if function == "cos" else (sine, cosine)
        waves = (wave(field, field.zero, frequency, is_sine) for is_sine in (False, True))
        blocks = zip(waves, sizes, strict=True)
        return Closed(field, gathered((m, field.polynomial([c * sign])) for (m, sign), c in blocks))


def _particular(field: Field, source: Blocks, rate: Scalar) -> Blocks:
    """One solution of u' + rate u = source."""
    plain: Blocks = {}
    waves: list[tuple[Mode, Polynomial]] = []
    for mode, p in source.items():
        gap = mode.rate + rate
        if mode.frequency:
            waves += _particular_wave(field, mode, p, gap)
        else:
            # Where the rates coincide, resonance raises the power of τ.
            plain[mode] = p.integral() if field.vanishes(gap) else field.damped(p, gap)
    return plain | gathered(waves) if waves else plain


def _particular_wave(
    field: Field, mode: Mode, source: Polynomial, rate: Scalar
) -> list[tuple[Mode, Polynomial]]:
    """One solution of u' + a u = source * mode, where `rate` is a plus the mode's own."""
    # `same` multiplies the mode, and `turned` the mode with cos and sin exchanged.
    turn = -mode.frequency if mode.sine else mode.frequency
    norm = rate * rate + turn * turn
    same, turned = [field.zero], [field.zero]
    for k, coefficient in reversed(list(enumerate(source.coeffs()))):
        along, across = coefficient - same[-1] * (k + 1), turned[-1] * -(k + 1)
        same.append((rate * along - turn * across) / norm)
        turned.append((turn * along + rate * across) / norm)
    other = field.mode(mode.rate, mode.frequency, not mode.sine)
    return [(mode, field.polynomial(same[::-1])), (other, field.polynomial(turned[::-1]))]


def _mode_expansion(field: Field, mode: Mode, length: int) -> Polynomial:
    if mode is field.steady:
        return field.polynomial([field.one])
    real, imaginary, coefficients = field.one, field.zero, []
    for k in range(1, length + 1):
        coefficients.append(imaginary if mode.sine else real)
        real, imaginary = (
            (real * mode.rate - imaginary * mode.frequency) / k,
            (real * mode.frequency + imaginary * mode.rate) / k,
        )
    return field.polynomial(coefficients)


# A numerator and a denominator in τ.
Quotient = tuple[Polynomial, Polynomial]
_QUOTIENT_DEGREE = 24


class Taylor(Function):
    """A function known up to τ^taylor_degree.

    A rational function of τ is also known in full as `quotient`, and its integral as
    `integrand`, for that integral has a closed form even though what follows from it has none.
    """

    rank = 2

    def __init__(
        self,
        field: Field,
        polynomial: Polynomial,
        quotient: Quotient | None = None,
        integrand: Quotient | None = None,
    ) -> None:
        self.field = field
        self.polynomial = polynomial
        is_short = quotient and max(part.degree() for part in quotient) <= _QUOTIENT_DEGREE
        self.quotient = quotient if is_short and field.is_numeric else None
        self.integrand = integrand

    @property
    def taylor(self) -> Taylor:
        return self

    def polynomials(self) -> list[Polynomial]:
        return [self.polynomial]

    def combined(self, parts: Parts) -> Taylor:
        field = self.field
        values = [(weight, function_of(field, value).taylor) for weight, value in parts]
        total = field.total(value.polynomial * weight for weight, value in values)
        if not all(value.quotient for _, value in values):
            return Taylor(field, total)
        top, bottom = field.polynomial([]), field.polynomial([field.one])
        for weight, value in values:
            over, under = value.quotient  # type: ignore[misc]
            top, bottom = _lowest(top * under + over * bottom * weight, bottom * under)
        return Taylor(field, total, (top, bottom))

    def times(self, other: Function) -> Taylor:
        a, b = self, other.taylor
        product = a.polynomial.mul_low(b.polynomial, self.field.taylor_degree + 1)
        self.field.weigh([product])
        if a.quotient and b.quotient:
            top, bottom = (x * y for x, y in zip(a.quotient, b.quotient, strict=True))
            return Taylor(self.field, product, _lowest(top, bottom))
        return Taylor(self.field, product)

    def power(self, exponent: Scalar) -> Taylor:
        inverted = self.quotient[::-1] if self.quotient and exponent == -1 else None
        return Taylor(self.field, self._cut(self._series().power(exponent)), inverted)

    def apply(self, function: str) -> Taylor:
        return Taylor(self.field, self._cut(self._series().apply(function)))

    def solved(self, rate: Scalar, start: Scalar) -> Function:
        field, coefficients = self.field, [start]
        if self.quotient and self.quotient[1].degree() == 0:
            return Closed.of(field, self.quotient[0] / self.quotient[1][0]).solved(rate, start)
        if not rate:
            integral = self.polynomial.truncate(field.taylor_degree).integral()
            return Taylor(field, integral + field.polynomial([start]), integrand=self.quotient)
        for k in range(field.taylor_degree):
            coefficients.append((self.polynomial[k] - rate * coefficients[k]) / (k + 1))
        return Taylor(field, field.polynomial(coefficients))

    def derivative(self) -> Taylor:
        """It is known to one degree less, which a caller has to mind."""
        return Taylor(self.field, self.polynomial.derivative())

    def _series(self) -> Series:
        return Series.of(self.field, self.polynomial.coeffs())

    def _cut(self, series: Series) -> Polynomial:
        return self.field.polynomial([series[k] for k in range(self.field.taylor_degree + 1)])


def _lowest(top: Polynomial, bottom: Polynomial) -> Quotient:
    common = top.gcd(bottom)
    return top // common, bottom // common
