"""Constants in ball arithmetic, where every value carries a proven bound on its error."""

from collections.abc import Callable, Mapping
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction

from flint import arb, ctx, fmpq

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
)

# An irrational constant or a restart value that cannot stay exact keeps this many digits.
ROUNDED_DIGITS = 17
_MOST_BITS = 1 << 15


def rational(value: Fraction | int) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def ball(node: Expression, constants: Mapping[str, Expression]) -> arb:
    """A constant free of conditions, at the working precision. `constants` defines its names."""
    known: dict[str, arb] = {}

    def value(node: Expression) -> arb:
        match node:
            case Number(fraction):
                return arb(rational(fraction))
            case Name(name):
                if name not in known:
                    known[name] = value(constants[name])
                return known[name]
            case Negative(operand):
                return -value(operand)
            case Sum(terms):
                return sum(map(value, terms), arb(0))
            case Product(factors):
                product = arb(1)
                for factor in factors:
                    product *= value(factor)
                return product
            case Quotient(top, bottom):
                return value(top) / value(bottom)
            case Power(base, exponent):
                return value(base) ** value(exponent)
            case Call("pi"):
                return arb.pi()
            case Call(function, (argument,)):
                return getattr(value(argument), function)()
        raise TypeError(f"{type(node).__name__} is not a smooth constant")

    return value(node)


def refined(compute: Callable[[], arb], bits: int, most_bits: int = _MOST_BITS) -> arb:
    """`compute()` at a precision that makes `bits` of it right. A true zero never gets there."""
    precision = bits + 64
    while True:
        with ctx.workprec(precision):
            value = compute()
        if value.rel_accuracy_bits() >= bits or precision >= most_bits:
            return value
        precision *= 2


def rounded(compute: Callable[[], arb], digits: int) -> Decimal:
    """`compute()` to so many significant digits. Raises ArithmeticError if it has no value."""
    value = refined(compute, 4 * digits + 8)
    if not value.is_finite():
        raise ArithmeticError
    if value.contains(0):
        return Decimal(0)
    return Decimal(value.mid().str(digits, radius=False)).normalize(
        Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
    )


def rounded_constant(node: Expression, constants: Mapping[str, Expression]) -> str:
    """A constant as a decimal. Raises ArithmeticError if it has no value that can be written."""
    decimal = rounded(lambda: ball(node, constants), ROUNDED_DIGITS)
    if abs(decimal.adjusted()) > limits.NUMBER_DIGITS:
        raise OverflowError
    return spelling(decimal)


def spelling(decimal: Decimal) -> str:
    return f"{decimal:f}" if -5 <= decimal.adjusted() < 16 else f"{decimal:e}".replace("e+", "e")


def log10(value: arb) -> float:
    """The decimal exponent of a ball far outside the range of floats; 0 if it holds zero."""
    return 0.0 if value.contains(0) else float(abs(value).log() / arb.const_log10())
