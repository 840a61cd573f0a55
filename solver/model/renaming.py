"""Renaming a compartment or parameter wherever it is used."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import TypeVar

from ..problems import InputError
from .draft import Row, Span, declared_names, rows_of
from .editing import spliced
from .juxtaposition import split_word
from .spelling import NAME, RESERVED, canonical, is_name
from .tokens import Token

_Held = TypeVar("_Held")
# Numbers are matched too, so that the e of 1e-3 is not taken for a name.
_WORD = re.compile(rf"[0-9][0-9.]*(?:[eE][-−+]?[0-9]+)?|(?P<word>{NAME})(?=\s*(?P<next>\*\*|.|$))")


def check_new_name(text: str, name: str) -> None:
    if not is_name(name):
        raise InputError(f"“{name}” is not a name.", "Use a letter, then letters, digits or _.")
    if canonical(name) in RESERVED:
        raise InputError(f"“{name}” is the time or a function.", "Choose another name.")
    if canonical(name) in declared_names(rows_of(text)):
        raise InputError(f"“{name}” is already in use.", "Choose another name.")


def rename_in_text(text: str, old: str, new: str) -> str:
    """Model text, or one formula, with `old` renamed. Comments and layout stay."""
    rows = rows_of(text)
    names = declared_names(rows) | {old}
    return spliced(text, [edit for row in rows for edit in _edits(row, names, old, new)])


def _edits(row: Row, names: Collection[str], old: str, new: str) -> Iterator[tuple[Span, str]]:
    for span in (row.subject, row.target):
        if canonical(span.text) == old:
            yield span, new
    first = row.formula.text.lower().find("order") + len("order") if row.kind == "derivative" else 0
    for span, position in ((row.time, 0), (row.formula, first)):
        for match in _WORD.finditer(span.text, position):
            parts = _parts(match, names)
            # A product such as bS is spelled out too if it would read as the new name.
            if old in parts or (len(parts) > 1 and canonical(new) in "".join(parts)):
                follows_number = span.text[: match.start()][-1:].isdigit() and new[0] in "eE"
                spelled = "*" * follows_number + "*".join(new if p == old else p for p in parts)
                yield Span(match.group(), span.start + match.start()), spelled


def _parts(match: re.Match[str], names: Collection[str]) -> list[str]:
    if match["word"]:
        following = Token("sign", match["next"].replace("**", "^"), 0, 0)
        with suppress(InputError):
            word = Token("name", match["word"], 0, 0)
            return [part.text for part in split_word(word, following, names, None)]
    return []


def rename_keys(
    pairs: tuple[tuple[str, _Held], ...], old: str, new: str
) -> tuple[tuple[str, _Held], ...]:
    return tuple((new if key == old else key, held) for key, held in pairs if key != new)


def rename_formulas(
    pairs: tuple[tuple[str, str], ...], old: str, new: str
) -> tuple[tuple[str, str], ...]:
    """Pairs of a name and a typed formula, with `old` renamed in both."""
    return tuple((k, rename_in_text(v, old, new)) for k, v in rename_keys(pairs, old, new))


def rename_among(names: tuple[str, ...], old: str, new: str) -> tuple[str, ...]:
    return tuple(new if name == old else name for name in names)
