"""The tokens of a printed formula. Copying from a PDF flattens it, so some have two readings."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Literal

from ..model.spelling import canonical
from ..problems import InputError, Place
from .cleaning import ELLIPSIS, FRACTION

_PLAIN = ("exp", "log", "sqrt", "sin", "cos", "tan", "atan", "sinh", "cosh", "tanh", "gamma")
# Mathematica capitalises each, and Maple the Gamma function.
FUNCTIONS = {spelling: name for name in _PLAIN for spelling in (name, name.title())}
FUNCTIONS |= {"ln": "log", "arctan": "atan", "ArcTan": "atan", "GAMMA": "gamma"}

_DIGITS = re.compile(r"[0-9]+(?:[.,][0-9]+)*(?:\.(?![0-9]))?|\.[0-9]+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_MORE_DIGITS = re.compile(r"(?:\s+(?!10\s*\^)[0-9]+){1,200}(?:\.[0-9]+)?")
_RAISED_TEN = re.compile(
    r"\s*(?:[*x]\s*|\s)10\s*\^\s*(?:[{(]\s*([-+]?\s*[0-9]+)\s*[})]|([-+]?\s*[0-9]+))(?![.0-9])"
)
_FLAT_TEN = re.compile(r"\s*[*x]\s*10(?:\s*(- ?[0-9]{1,3})|([0-9]{1,2}))(?![.0-9])")
_LETTER_EXPONENT = re.compile(r"[eE]([-+]?[0-9]+)(?![.,/]?[0-9])")
# This tells Euler's gamma(19/10) from a product with the parameter gamma.
_OF_A_NUMBER = re.compile(r"\([0-9./]+\)")
_WORD = re.compile(r"[^\W\d_][^\W_]*(?:_(?:\{[^{}]*\}|[^\W_]+))*")


class Doubt(Enum):
    """Each names the less usual of two readings."""

    EXPONENTIAL = auto()  # 2e-3t is 2 exp(-3t), not 0.002 t.
    DECIMAL_COMMA = auto()  # 1,299 is 1.299, not 1299.
    ONE_NUMBER = auto()  # 37 150 is 37150, not a fraction that lost its bar.
    DIVISOR = auto()  # t 2 is t/2, not t^2.
    FACTOR = auto()  # 2*104 is 208, not 2*10^4.
    CALL = auto()  # gamma(alpha + 1) is Euler's function, though the model has a gamma.


@dataclass
class Reading:
    """The doubts to settle the less usual way, and those that the text turned out to raise."""

    chosen: frozenset[Doubt] = frozenset()
    met: set[Doubt] = field(default_factory=set)

    def takes(self, doubt: Doubt) -> bool:
        self.met.add(doubt)
        return doubt in self.chosen


@dataclass(frozen=True, slots=True)
class Token:
    kind: Literal["number", "name", "function", "sign", "end"]
    text: str
    line: int
    follows_space: bool = False


def scan(body: str, line: int, names: Collection[str], reading: Reading) -> list[Token]:
    """`names` are spelled without underscores."""
    tokens: list[Token] = []
    position, is_spaced = 0, False
    known = {*names, *FUNCTIONS, "t", "e", "E", "pi"}
    while position < len(body):
        character, end = body[position], position + 1
        if _DIGITS.match(body, position):
            is_raised = (
                bool(tokens) and tokens[-1].text in ("^", "t") and tokens[-1].kind != "number"
            )
            spelling, end = _number(body, position, line, None if is_raised else reading)
            tokens.append(Token("number", spelling, line, is_spaced))
        elif word := _WORD.match(body, position):
            name, length = _first_name(word[0], known, line)
            kind: Literal["name", "function"] = "name"
            if name in FUNCTIONS and (name not in names or _is_called(body, word.end(), reading)):
                kind, name = "function", FUNCTIONS[name]
            tokens.append(
                Token(kind, "e" if name == "E" and name not in names else name, line, is_spaced)
            )
            end = position + length
        elif character == "√":
            tokens.append(Token("function", "sqrt", line, is_spaced))
        elif character in "+-*/^()[]{}!" + ELLIPSIS + FRACTION:
            tokens.append(Token("sign", character, line, is_spaced))
        elif not character.isspace():
            shown = character if character.isprintable() else f"U+{ord(character):04X}"
            raise InputError(f"“{shown}” has no meaning in a series.", "Remove it.", Place(line))
        line += body.count("\n", position, end)
        position, is_spaced = end, character.isspace()
    return [*tokens, Token("end", "", line)]


def _is_called(body: str, end: int, reading: Reading) -> bool:
    """Whether a parameter's name, which ends at `end`, stands for the function of that name."""
    if _OF_A_NUMBER.match(body, end):
        return True
    return body.startswith("(", end) and reading.takes(Doubt.CALL)


def _number(body: str, start: int, line: int, reading: Reading | None) -> tuple[str, int]:
    """The spelling of the number at `start`, and its end. An exponent has no `reading`."""
    found = _DIGITS.match(body, start)
    assert found
    digits, end = found[0], found.end()
    if reading is None:
        return _with_point(digits, line, Reading()), end
    digits = _with_point(digits, line, reading)
    # Digits go on after a space where they are printed in groups, or wrapped over a line.
    rest = _MORE_DIGITS.match(body, end)
    points = (digits + rest[0]).count(".") if rest else 0
    if rest and (points == 1 or (points == 0 and reading.takes(Doubt.ONE_NUMBER))):
        digits, end = digits + "".join(rest[0].split()), rest.end()
    power = _RAISED_TEN.match(body, end)
    if not power and (power := _FLAT_TEN.match(body, end)) and power[2]:
        power = None if reading.takes(Doubt.FACTOR) else power
    if not power and (power := _LETTER_EXPONENT.match(body, end)):
        is_rate = body[power.end() : power.end() + 2].lstrip().startswith("t")
        power = None if is_rate and reading.takes(Doubt.EXPONENTIAL) else power
    if power:
        return f"{digits}e{''.join(power[power.lastindex or 1].split())}", power.end()
    return digits, end


def _with_point(digits: str, line: int, reading: Reading) -> str:
    if _THOUSANDS.fullmatch(digits):
        is_clear = digits.count(",") + digits.count(".") > 1
        if is_clear or not reading.takes(Doubt.DECIMAL_COMMA):
            return digits.replace(",", "").removesuffix(".")
    digits = digits.replace(",", ".").removesuffix(".")
    if digits.count(".") > 1:
        raise InputError(f"“{digits[:40]}” is not a number.", "Use one decimal point.", Place(line))
    return digits


def _first_name(word: str, known: set[str], line: int) -> tuple[str, int]:
    """The name that a run of letters such as te or βS_0 starts with, and its length there."""
    for length in range(min(len(word), 80), 0, -1):
        start = word[:length]
        is_whole = start.count("{") == start.count("}") and start[-1] != "_"
        name = canonical(re.sub(r"[_{} ,]", "", start))
        if is_whole and name in known and not word[length:].startswith("_"):
            return name, length
    raise InputError(
        f"“{word[:40]}” is neither t nor a parameter of the model.",
        "Remove it, or start a new formula with its compartment and =.",
        Place(line),
    )
