"""Exact numbers to and from digits, at any length."""

from decimal import Decimal
from fractions import Fraction

from .. import limits
from ..problems import LimitError, Place


def integer_text(value: int) -> str:
    # `str` refuses more than 4,300 digits.
    return str(value) if value.bit_length() < 10_000 else format(Decimal(value), "f")


def decimal_value(spelling: str, place: Place | None = None) -> Fraction:
    """The value of digits with an optional point and exponent."""
    mantissa, _, exponent = spelling.lower().partition("e")
    if len(exponent) > 8 or max(len(mantissa), abs(int(exponent or 0))) > limits.NUMBER_DIGITS:
        raise LimitError(
            f"This number has more than {limits.NUMBER_DIGITS} digits.",
            "Round it, or rescale the model.",
            place,
        )
    return Fraction(Decimal(spelling))


def decimal_text(value: Fraction) -> str | None:
    """`value` in full with a decimal point, or None if its digits never end."""
    places, rest = 0, value.denominator
    for prime in (2, 5):
        count = 0
        while rest % prime == 0:
            rest, count = rest // prime, count + 1
        places = max(places, count)
    if rest != 1:
        return None
    digits = integer_text(abs(int(value * 10**places))).rjust(places + 1, "0")
    return "-" * (value < 0) + (f"{digits[:-places]}.{digits[-places:]}" if places else digits)


def fraction_text(value: Fraction) -> str:
    """A short decimal where one is exact, else p/q."""
    decimal = decimal_text(value)
    if decimal is not None and (len(decimal) <= 20 or value.denominator == 1):
        return decimal
    return f"{integer_text(value.numerator)}/{integer_text(value.denominator)}"
