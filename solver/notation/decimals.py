"""Exact constants of any size, rounded to decimals."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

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
    map_children,
    multiply,
    names_in,
    negate,
)
from ..model.writing import integer_text
from ..problems import InputError

_GUARD_DIGITS = 30
_MPMATH_NAMES = {"abs": "fabs"}


def leading_power(value: Fraction) -> int:
    """The k with 10^k ≤ |value| < 10^(k+1), for a value that is not zero."""
    power = math.floor(math.log10(abs(value.numerator)) - math.log10(value.denominator))
    top = abs(value.numerator) * 10 ** max(-power, 0)
    bottom = value.denominator * 10 ** max(power, 0)
    return power - 1 if top < bottom else power + 1 if top >= 10 * bottom else power


def rounded_text(value: Fraction, digits: int) -> str:
    """`value` to `digits` significant digits, without trailing zeros: 0.25, -1.5e-7."""
    if value <= 0:
        return "-" + rounded_text(-value, digits) if value else "0"
    power = leading_power(value)
    shift = digits - 1 - power
    top = value.numerator * 10 ** max(shift, 0)
    bottom = value.denominator * 10 ** max(-shift, 0)
    figures = integer_text((2 * top + bottom) // (2 * bottom))
    power += len(figures) - digits
    figures = figures.rstrip("0")
    if not -4 <= power < min(max(digits, 6), 16):
        return f"{figures[0]}.{figures[1:]}".rstrip(".") + f"e{power}"
    if power < 0:
        return "0." + "0" * (-power - 1) + figures
    return f"{figures[: power + 1].ljust(power + 1, '0')}.{figures[power + 1 :]}".rstrip(".")


def decimal_number(value: Fraction, digits: int) -> Expression:
    if value < 0:
        return negate(decimal_number(-value, digits))
    spelling = rounded_text(value, digits)
    return Number(value_of_decimal(spelling), spelling)


def value_of_decimal(spelling: str) -> Fraction:
    """Like `Fraction(spelling)`, which refuses more than 4,300 digits."""

    return Fraction(Decimal(spelling))


def in_decimals(expression: Expression, digits: int) -> Expression:
    """`expression` with each constant part as one decimal. Whole exponents stay whole."""
    match expression:
        case Number(value):
            return decimal_number(value, digits)
        case Negative(operand):
            return negate(in_decimals(operand, digits))
        case _ if not names_in(expression):
            return decimal_number(constant_value(expression, digits), digits)
        case Power(base, Number(value) as exponent) if value.denominator == 1:
            return Power(in_decimals(base, digits), exponent)
        case Quotient(top, bottom) if not names_in(bottom):
            return in_decimals(multiply((Quotient(Number(Fraction(1)), bottom), top)), digits)
        case Product(factors):
            constant = multiply(factor for factor in factors if not names_in(factor))
            moving = (factor for factor in factors if names_in(factor))
            return multiply(in_decimals(factor, digits) for factor in (constant, *moving))
    return map_children(expression, lambda child: in_decimals(child, digits))


def constant_value(expression: Expression, digits: int) -> Fraction:
    """The value of an expression without names: exact if it is a number, else good to `digits`."""
    match expression:
        case Number(value):
            return value
        case Negative(operand):
            return -constant_value(operand, digits)
    import mpmath

    # Sums such as 1 - exp(-1e-40) cancel, so the precision grows until the digits settle.
    found: Any = None
    for doubling in range(6):
        with mpmath.workdps((digits + _GUARD_DIGITS) << doubling):
            before, found = found, precise_value(expression)
            if found and before and abs(found - before) * 10 ** (digits + 2) <= abs(found):
                break
    else:
        return Fraction(0)
    if not isinstance(found, mpmath.mpf) or not mpmath.isfinite(found):
        raise InputError("A constant of the formula is not a real number.")
    return Fraction(*map(int, mpmath.libmp.to_rational(found._mpf_)))


def precise_value(expression: Expression, time: Any = None) -> Any:
    """The value of an expression in t alone, at mpmath's working precision."""
    import mpmath

    def value_of(node: Expression) -> Any:
        match node:
            case Number(value):
                return mpmath.mpf(value.numerator) / value.denominator
            case Name("t"):
                return time
            case Negative(operand):
                return -value_of(operand)
            case Sum(terms):
                return mpmath.fsum(map(value_of, terms))
            case Product(factors):
                return mpmath.fprod(map(value_of, factors))
            case Quotient(top, bottom):
                return value_of(top) / value_of(bottom)
            case Power(base, exponent):
                return value_of(base) ** value_of(exponent)
            case Call("pi"):
                return +mpmath.pi
            case Call("min" | "max" as function, arguments):
                return (min if function == "min" else max)(map(value_of, arguments))
            case Call(function, (argument,)):
                return getattr(mpmath, _MPMATH_NAMES.get(function, function))(value_of(argument))
        raise InputError("A constant of the formula holds a condition.", "Use the exact form.")

    return value_of(expression)
