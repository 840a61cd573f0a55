"""The lists of times and lengths that set up a table, as they are typed. Quick to import."""

import re
from collections.abc import Sequence
from fractions import Fraction

from .. import limits
from ..model.parsing import parse_number
from ..problems import InputError, LimitError

_SMALLEST, _LARGEST = Fraction(1, 10**100), Fraction(10**100)


def parse_numbers(text: str, may_be_zero: bool = False) -> tuple[Fraction, ...]:
    """Numbers set apart by spaces, commas or semicolons; `0:0.5:2` is 0, 0.5, …, 2."""
    text = re.sub(r"(?<=[:/])\s+|(?<!\s)\s+(?=[:/])", "", text)
    numbers: list[Fraction] = []
    for word in re.split(r"[;\s]+", text):
        for piece in _comma_separated(word.strip(",")):
            numbers.extend(_range(piece) if ":" in piece else (parse_number(piece),))
            _check_count(len(numbers))
    check_numbers(numbers, may_be_zero)
    return tuple(dict.fromkeys(numbers))


def check_numbers(numbers: Sequence[Fraction], may_be_zero: bool = False) -> None:
    _check_count(len(numbers))
    for number in numbers:
        if number < 0 or (number == 0 and not may_be_zero):
            least = "0 or more" if may_be_zero else "more than 0"
            raise InputError(f"Each number of this list must be {least}.")
        if number and not _SMALLEST <= number <= _LARGEST:
            raise LimitError("Times and lengths must lie between 1e-100 and 1e100.")


def _comma_separated(word: str) -> list[str]:
    if re.fullmatch(r"\d+,\d+", word):
        raise InputError(
            f"“{word}” could be one number or two.",
            f"Write {word.replace(',', '.')}, or {word.replace(',', ', ')} with a space.",
        )
    return [piece for piece in word.split(",") if piece]


def _range(text: str) -> list[Fraction]:
    parts = text.split(":")
    if len(parts) not in (2, 3) or not all(parts):
        raise InputError(f"“{text}” is not a range.", "Write first:step:last, such as 0:0.5:2.")
    first, *middle, last = map(parse_number, parts)
    step = middle[0] if middle else Fraction(1)
    if step <= 0 or last < first:
        raise InputError(f"“{text}” holds no number.", "Write first:step:last, such as 0:0.5:2.")
    count = (last - first) // step + 1
    _check_count(count)
    return [first + k * step for k in range(count)]


def _check_count(count: int) -> None:
    if count > limits.COMPARED_NUMBERS:
        raise LimitError(
            f"A list holds at most {limits.COMPARED_NUMBERS} numbers.", "Take a longer step."
        )
