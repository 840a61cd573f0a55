"""Names the slip that would turn the right coefficient into the printed one."""

import math
from collections.abc import Iterator
from fractions import Fraction

from ..model.numerals import integer_text
from ..notation.decimals import leading_power
from .amounts import Amount, as_printed

# With fewer digits, nearly any number is one slip away from any other.
_FEWEST_DIGITS = 3
_MOST_DIGITS = 60


def likely_slip(printed: Amount, right: Fraction, power: Fraction, noise: Fraction) -> str:
    """ "" where none is plain."""
    if not printed.value or not right:
        return ""
    size = printed if printed.value > 0 else -printed
    if size.admits(abs(right), noise):
        return "wrong sign"
    slip = _slip_in_size(size, abs(right), power, noise)
    if (printed.value < 0) == (right < 0):
        return slip
    return f"wrong sign, and {slip or 'wrong digits'}"


def _slip_in_size(printed: Amount, right: Fraction, power: Fraction, noise: Fraction) -> str:
    figures, mark, tens = printed.spelling.partition("e")
    if len(figures) <= _MOST_DIGITS and any(
        as_printed(swapped + mark + tens).admits(right, noise) for swapped in _swaps(figures)
    ):
        return "swapped digits"
    if printed.is_exact and (slip := _slip_in_fraction(printed.value, right)):
        return slip
    count = _MOST_DIGITS if printed.is_exact else len(figures.replace(".", "").lstrip("0"))
    shift = leading_power(printed.value * 3 / right)
    if shift and count > 1 and printed.admits(right * Fraction(10) ** shift, noise):
        return "misplaced decimal point or power of ten"
    if not printed.is_exact and abs(printed.value - right) <= 2 * (printed.high - printed.low):
        return "last digit off, as from rounding on the way"
    if count < _FEWEST_DIGITS:
        return ""
    factors = {2, int(power), math.factorial(int(power))} if power in range(2, 20) else {2}
    for factor in sorted(factors):
        if printed.admits(right * factor, noise) or printed.admits(right / factor, noise):
            return f"a factor of {factor}"
    if len(figures) <= _MOST_DIGITS:
        for slip, mended in _mendings(figures):
            if as_printed(mended + mark + tens).admits(right, noise):
                return slip
    error = abs(printed.value / right - 1)
    return f"right to about {-leading_power(error) - 1} digits only" if error < 0.002 else ""


def _slip_in_fraction(printed: Fraction, right: Fraction) -> str:
    """A misprinted numerator or denominator may have let the fraction reduce."""
    top, bottom = right.as_integer_ratio()
    for meant, found in ((top, printed * bottom), (bottom, top / printed)):
        if found.denominator == 1 and meant.bit_length() < 4 * _MOST_DIGITS:
            digits, wanted = integer_text(found.numerator)[: 2 * _MOST_DIGITS], integer_text(meant)
            if wanted in _swaps(digits):
                return "swapped digits"
            slips = (slip for slip, mended in _mendings(digits) if mended == wanted)
            if len(wanted) >= _FEWEST_DIGITS and (slip := next(slips, "")):
                return slip
    return ""


def _swaps(figures: str) -> Iterator[str]:
    """Each spelling with two digits exchanged that are neighbours, or have one between them."""
    places = [index for index, figure in enumerate(figures) if figure.isdigit()]
    for distance in (1, 2):
        for i, j in zip(places, places[distance:], strict=False):
            if figures[i] != figures[j]:
                yield figures[:i] + figures[j] + figures[i + 1 : j] + figures[i] + figures[j + 1 :]


def _mendings(figures: str) -> Iterator[tuple[str, str]]:
    places = [index for index, figure in enumerate(figures) if figure.isdigit()]
    for index in places:
        for digit in "0123456789":
            yield "one wrong digit", figures[:index] + digit + figures[index + 1 :]
    for index in places[:-2]:
        yield "an extra digit", figures[:index] + figures[index + 1 :]
        for digit in "0123456789":
            yield "a dropped digit", figures[:index] + digit + figures[index:]
