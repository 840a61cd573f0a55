"""Numbers with a decimal point or comma, and any grouping of thousands."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ...problems import InputError, Place
from .layout import StoredNumber, quoted

_MISSING = frozenset(
    {"", ".", "..", "...", "…", "-", "--", "---", "–", "—", "?", ":", "*", "\\n", "<na>"}
    | {"na", "n/a", "n.a.", "n. a.", "nan", "nd", "n/d", "n.d.", "k.a.", "null", "none", "nil"}
    | {"missing", "unknown", "no data", "#n/a", "#nv", "#n/d"}
)
# What older statistics programs write for a missing count.
_SENTINELS = (-99, -999, -9999)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two are Indian lakhs.
    grouped = (rf"[1-9]\d{{0,2}}(?:[{g}]\d{{2,3}})*[{g}]\d{{3}}" for g in (group, " '’"))
    whole = "|".join((r"\d+", *grouped))
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "})


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if isinstance(cell, StoredNumber):
        return dict.fromkeys(_PATTERNS, float(cell))
    return _readings(cell) if len(cell) < 60 else {}


@lru_cache(maxsize=1 << 16)
def _readings(cell: str) -> dict[str, float]:
    text = cell.translate(_PLAIN)
    scale = 100 if text.endswith("%") else 1
    text = text.removesuffix("%").strip()
    found = {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text):
            value = float(re.sub(rf"[^\deE+\-{mark}]", "", text).replace(",", "."))
            if math.isfinite(value):
                found[mark] = value / scale
    return found


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that some cell cannot be read without."""
    return {mark for cell in cells if len(found := readings(cell)) == 1 for mark in found}


def read_numbers(
    cells: Sequence[tuple[int, str]], mark: str | None, separator: str, text_is_missing: bool
) -> list[float | None]:
    """The values of a column of (line, cell). `mark` is the decimal mark, if that is known."""
    mark = mark or _safe_mark(cells, separator)
    values: list[float | None] = []
    for line, cell in cells:
        found = readings(cell)
        if mark not in found and not is_missing(cell) and (found or not text_is_missing):
            raise _unreadable(line, cell, mark)
        values.append(found.get(mark))
    if all(value is None or value >= 0 or value in _SENTINELS for value in values):
        return [None if value in _SENTINELS else value for value in values]
    return values


def _unreadable(line: int, cell: str, mark: str) -> InputError:
    if readings(cell):
        name = "point" if mark == "." else "comma"
        cause = f"{quoted(cell)} is not a number in a column that has a decimal {name}."
        return InputError(cause, "Use one decimal mark throughout.", Place(line))
    remedy = "Correct it, or leave the cell empty if the value is missing."
    return InputError(f"{quoted(cell)} is not a number.", remedy, Place(line))


def _safe_mark(cells: Sequence[tuple[int, str]], separator: str) -> str:
    """The decimal mark of a column in which no cell shows it."""
    unclear = [(line, cell) for line, cell in cells if len(set(readings(cell).values())) > 1]
    largest_count = max((int(cell[:20]) for _, cell in cells if cell.isdecimal()), default=0)
    fractions = [abs(readings(cell)["."]) for _, cell in unclear]
    # Programs write 1.234 for a fraction. It may be a count where semicolons hint at a decimal
    # comma, or where the whole numbers stop short of 1000 but dwarf the fractions.
    may_be_count = separator == ";" or 10 * min(fractions, default=0) < largest_count < 1000
    for line, cell in unclear:
        small, large = sorted(readings(cell).values(), key=abs)
        if "," in cell or may_be_count:
            raise InputError(
                f"{quoted(cell)} is ambiguous: it may be {small:g} or {large:g}.",
                "Choose the decimal mark (--decimal point or --decimal comma).",
                Place(line),
            )
    return "."
