"""Finding a column, a series or a sheet by the name that the user typed."""

import unicodedata
from collections.abc import Iterable, Mapping

from ...notation.blocks import in_words
from ...problems import InputError
from .layout import quoted


def loosely(name: str) -> str:
    """Without the letter case, accents and word breaks in which spellings of a name differ."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(x for x in letters if x not in " _-." and not unicodedata.combining(x))


def find_name(wanted: str, choices: Mapping[str, Iterable[str]], kind: str) -> str:
    """The key of `choices` that `wanted` means; each key maps to its other names."""
    if wanted in choices:
        return wanted
    target = loosely(wanted)
    for matches in (
        [name for name in choices if loosely(name) == target],
        [name for name, others in choices.items() if target in map(loosely, others)],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise InputError(f"{quoted(wanted)} may be {listed(matches, 'or')}.", "Name one.")
    raise InputError(f"There is no {kind} {quoted(wanted)}.", f"Choose {listed(choices, 'or')}.")


def listed(names: Iterable[str], word: str = "and") -> str:
    shown = [quoted(name) for name in names]
    if len(shown) > 13:
        shown[12:] = [f"{len(shown) - 12} others"]
    return in_words(shown, word)
