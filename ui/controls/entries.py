"""Each setting that is typed: its name, and how its text is read and written."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from solver import limits
from solver.model.numerals import fraction_text
from solver.model.parsing import parse_number
from solver.problems import InputError


@dataclass(frozen=True)
class Entry:
    """`key` is a field of `Settings`. It may be None if `blank` says what that means."""

    key: str
    label: str
    tip: str
    read: Callable[[str], Any]
    write: Callable[[Any], str]
    blank: str = ""

    def value_of(self, text: str) -> Any:
        if text.strip():
            return self.read(text.strip())
        if not self.blank:
            raise InputError("This cannot be empty.", "Type a number.")
        return None

    def text_of(self, value: Any) -> str:
        return "" if value is None else self.write(value)


def _duration(text: str) -> Fraction:
    value = parse_number(text)
    if not 1e-99 < value < 1e99:
        cause = "This must be above zero." if value <= 0 else "This is out of range."
        raise InputError(cause, "Type a time such as 2, 0.5 or 1/3.")
    return value


def _share(text: str) -> float:
    percent = parse_number(text.removesuffix("%"))
    if not 1e-12 <= percent < 100:
        raise InputError("A share lies between 0% and 100%.", "Type one such as 1% or 0.01%.")
    return float(percent / 100)


def _power(text: str) -> int:
    value = parse_number(text)
    if value.denominator != 1 or not 0 <= value <= limits.ITERATIONS:
        raise InputError(f"This must be a whole number from 0 to {limits.ITERATIONS}.")
    return int(value)


def _pade(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\[?\s*([0-9]{1,6})\s*[/,]\s*([0-9]{1,6})\s*\]?", text)
    if not found:
        raise InputError("This needs two degrees.", "Type L/M, such as 2/2.")
    if int(found[1]) + int(found[2]) > limits.PADE_ORDER:
        raise InputError(f"L + M may be at most {limits.PADE_ORDER}.")
    return int(found[1]), int(found[2])


UNTIL = Entry("until", "Until", "The end of the interval", _duration, fraction_text)
STAGE = Entry(
    "stage",
    "Stage",
    "The method restarts at each multiple of this",
    _duration,
    fraction_text,
    "none",
)
STEP = Entry("step", "Step", "The fixed step", _duration, fraction_text)
PADE = Entry(
    "pade",
    "Padé [L/M]",
    "Replace each iterate by its Padé approximant, such as 2/2",
    _pade,
    lambda degrees: f"{degrees[0]}/{degrees[1]}",
    "off",
)
HIGHEST_POWER = Entry(
    "highest_power",
    "Highest power",
    "Drop higher powers of t from each iterate",
    _power,
    str,
    "all",
)
TRUST = Entry(
    "trust",
    "Trusted share",
    "Trust ends where the error passes this share of a compartment's largest value",
    _share,
    lambda share: f"{share * 100:.12g}%",
)
EVERY = Entry(
    "every",
    "Output step",
    "The grid on which errors are taken and curves are exported",
    _duration,
    fraction_text,
    "600 steps",
)
REFERENCE_STEP = Entry(
    "reference_step",
    "Reference RK4 step",
    "Measure errors against RK4 at this step, as many papers do",
    _duration,
    fraction_text,
    "adaptive reference",
)
