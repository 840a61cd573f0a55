"""A formula multiplied out into terms c t^k e^(rt), each perhaps times a sine or cosine."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from .. import limits
from ..model.expression import (
    Call,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
)
from ..model.functions import in_primitives
from ..notation.decimals import constant_value
from ..problems import InputError, LimitError
from .amounts import Amount, as_printed, exactly

DIGITS = 60
_ZERO, _ONE = Fraction(0), Fraction(1)
_LARGEST_ARGUMENT = 10_000
_MOST_BITS = 1_000_000


class OtherShape(Exception):
    """A term such as log(1 + t), which no `Shape` describes."""


@dataclass(frozen=True, order=True)
class Shape:
    """t^power exp(rate t) wave(frequency t), in the numerator or the denominator."""

    in_denominator: bool = False
    rate: Fraction = _ZERO
    frequency: Fraction = _ZERO
    wave: str = ""
    power: Fraction = _ZERO
    # How far the power, and the rate or frequency, may be off for having been rounded.
    power_slack: Fraction = field(default=_ZERO, compare=False)
    rate_slack: Fraction = field(default=_ZERO, compare=False)

    def times(self, other: "Shape") -> "Shape":
        if self.wave and other.wave:
            raise OtherShape
        return Shape(
            *(False, self.rate + other.rate, self.frequency + other.frequency),
            *(self.wave or other.wave, self.power + other.power),
            *(self.power_slack + other.power_slack, self.rate_slack + other.rate_slack),
        )


CONSTANT, LINEAR = Shape(), Shape(power=_ONE)
Terms = list[tuple[Shape, Amount]]


@dataclass(frozen=True)
class Origins:
    """Powers are of t - `power`, and exponentials and waves are of t - `rate`."""

    power: Fraction = _ZERO
    rate: Fraction = _ZERO


def origins_of(expression: Expression) -> Origins:
    """Those that the formula itself uses, so that its coefficients are compared as printed."""
    found: dict[bool, Fraction] = {}

    def search(node: Expression, in_call: bool) -> None:
        match node:
            case Sum((Name("t"), Negative(Number(start)))) if node is not expression:
                found.setdefault(in_call, start)
            case _:
                for child in children(node):
                    search(child, in_call or isinstance(node, Call))

    search(expression, False)
    return Origins(found.get(False, _ZERO), found.get(True, _ZERO))


def collected(terms: Terms) -> dict[Shape, Amount]:
    sums: dict[Shape, Amount] = {}
    for shape, amount in terms:
        sums[shape] = sums[shape] + amount if shape in sums else amount
    return sums


@dataclass
class Expander:
    origins: Origins
    # Whether decimals stand for any value that rounds or cuts to them.
    is_print: bool
    _work: int = 0

    def fraction(self, node: Expression) -> Terms:
        """Like `terms`, but the whole may be a ratio of sums, as a Padé approximant is."""
        match node:
            case Negative(operand):
                inside = self.fraction(operand)
                return [(shape, a if shape.in_denominator else -a) for shape, a in inside]
            case Product((*factors, Quotient(top, bottom))):
                return self.fraction(Quotient(Product((*factors, top)), bottom))
            case Quotient(top, bottom) if len(collected(under := self.terms(bottom))) > 1:
                return self.terms(top) + [(replace(s, in_denominator=True), a) for s, a in under]
        return self.terms(node)

    def terms(self, node: Expression) -> Terms:
        """Like terms are left apart, since one of them may be a misprint of another shape."""
        match node:
            case Number(value, spelling):
                amount = as_printed(spelling) if spelling and self.is_print else exactly(value)
                return [(CONSTANT, amount)]
            case Name("t"):
                return self._time_from(_ZERO)
            case Sum((Name("t"), Negative(Number(start)))) if start == self.origins.power:
                return self._time_from(start)
            case Sum(parts):
                return [term for part in parts for term in self.terms(part)]
            case Negative(operand):
                return [(shape, -amount) for shape, amount in self.terms(operand)]
            case Product(factors):
                product = self.terms(factors[0])
                for factor in factors[1:]:
                    product = self._product(product, self.terms(factor))
                return product
            case Quotient(top, bottom):
                under = self._raised(self.terms(bottom), exactly(-_ONE))
                return self._product(self.terms(top), under)
            case Power(base, exponent):
                return self._raised(self.terms(base), self._constant(exponent))
            case Call("sqrt", (radicand,)):
                return self._raised(self.terms(radicand), exactly(Fraction(1, 2)))
            case Call("sinh" | "cosh"):
                return self.terms(in_primitives(node))
            case Call("exp" | "sin" | "cos" as function, (argument,)):
                return list(self._wave(function, argument))
            case Call(function, arguments):
                values = (self._constant(argument).value for argument in arguments)
                return [(CONSTANT, _called(function, *values))]
        raise OtherShape

    def _time_from(self, start: Fraction) -> Terms:
        offset = self.origins.power - start
        return [(LINEAR, exactly(_ONE)), *([(CONSTANT, exactly(offset))] if offset else [])]

    def _constant(self, node: Expression) -> Amount:
        terms = [(shape, amount.firm()) for shape, amount in self.terms(node)]
        if any(shape != CONSTANT for shape, _ in terms):
            raise OtherShape
        return collected(terms)[CONSTANT]

    def _product(self, left: Terms, right: Terms) -> Terms:
        self._work += len(left) * len(right) - 1
        if self._work > limits.PRINTED_TERMS:
            raise _too_large()
        terms = [(s.times(z), a * b) for s, a in left for z, b in right]
        return list(collected(terms).items()) if min(len(left), len(right)) > 1 else terms

    def _raised(self, base: Terms, exponent: Amount) -> Terms:
        k = exponent.value
        if len(sums := collected(base)) > 1:
            if k.denominator > 1 or k < 0:
                raise OtherShape
            if k * k > limits.PRINTED_TERMS:
                raise _too_large()
            product: Terms = [(CONSTANT, exactly(_ONE))]
            for _ in range(int(k)):
                product = self._product(product, base)
            return product
        [(shape, amount)] = sums.items()
        if shape.wave and k != 1:
            raise OtherShape
        slack = (exponent.high - exponent.low) * abs(shape.power) * 2 / 3
        raised = replace(shape, power=shape.power * k, rate=shape.rate * k, power_slack=slack)
        return [(raised, _power(amount, k))]

    def _wave(self, function: str, argument: Expression) -> Iterator[tuple[Shape, Amount]]:
        inside = Expander(Origins(self.origins.rate), self.is_print).terms(argument)
        sums = collected([(shape, amount.firm()) for shape, amount in inside])
        if not sums.keys() <= {CONSTANT, LINEAR}:
            raise OtherShape
        phase, slope = (sums.get(shape, exactly(_ZERO)) for shape in (CONSTANT, LINEAR))
        rate, slack = slope.value, (slope.high - slope.low) * 2 / 3
        if function == "exp" or not rate:
            yield Shape(rate=rate, rate_slack=slack), _called(function, phase.value)
            return
        sine, cosine = _called("sin", phase.value), _called("cos", phase.value)
        by_cosine, by_sine = (sine, cosine) if function == "sin" else (cosine, -sine)
        for wave, amount in (("cos", by_cosine), ("sin", by_sine if rate > 0 else -by_sine)):
            if amount.value:
                yield Shape(frequency=abs(rate), wave=wave, rate_slack=slack), amount


def _power(base: Amount, exponent: Fraction) -> Amount:
    if base.is_exact and base.value == 1:
        return base
    if not base.value and exponent <= 0:
        raise InputError("The formula divides by zero.", "Check its divisors.")
    if (
        abs(exponent) * sum(part.bit_length() for part in base.value.as_integer_ratio())
        > _MOST_BITS
    ):
        raise _too_large()
    if exponent == -1:
        return base.reciprocal()
    if exponent.denominator == 1:
        return exactly(base.value**exponent.numerator)
    return exactly(constant_value(Power(Number(base.value), Number(exponent)), DIGITS))


def _called(function: str, *arguments: Fraction) -> Amount:
    if not any(arguments) and function in ("exp", "cos", "sin"):
        return exactly(Fraction(function != "sin"))
    if any(abs(argument) > _LARGEST_ARGUMENT for argument in arguments):
        raise _too_large()
    try:
        return exactly(constant_value(Call(function, tuple(map(Number, arguments))), DIGITS))
    except ValueError:
        raise InputError(f"{function}({float(arguments[0]):g}) has no real value.") from None


def _too_large() -> LimitError:
    return LimitError("The formula is too large to multiply out.", "Check its powers.")
