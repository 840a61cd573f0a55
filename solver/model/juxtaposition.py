"""Words such as βSI, read as products of declared names."""

import difflib
from collections.abc import Collection, Iterator

from ..problems import InputError, Place
from .functions import FUNCTIONS
from .spelling import GREEK, RESERVED, canonical, letters
from .tokens import Token

_LONGEST_PRODUCT = 60


class UndeclaredNameError(InputError):
    """Carries the name, so that the window can offer to add it."""

    name = ""


def split_word(
    word: Token, following: Token, names: Collection[str], place: Place | None
) -> list[Token]:
    """The names that `word` stands for, in their canonical spelling."""
    name = canonical(word.text)
    is_called = following.text == "("
    if name not in names and is_called and name.lower() in RESERVED - {"t"}:
        name = name.lower()
    # Without a power, an undeclared e is far more likely a forgotten parameter than Euler's number.
    last = {"e"} if following.text == "^" else RESERVED - {"and", "or", "not"} if is_called else ()
    if name in names or name in RESERVED or name in last or name == "pi":
        return [Token("name", name, word.start, word.end)]
    # “beta” is a forgotten parameter, even in a model that declares b, e and a.
    is_greek_name = name in GREEK and len(name) > 2
    readings = [] if is_greek_name else _readings(letters(word.text), names, last)
    if not readings:
        raise _undeclared(name, names, is_called, place)
    if len(readings) > 1:
        first, second = ("*".join(reading) for reading in readings)
        raise InputError(
            f"“{word.text}” can be read as {first} or as {second}.",
            "Put * between the names.",
            place,
        )
    return [Token("name", part, word.start, word.end) for part in readings[0]]


def _readings(
    spelled: list[str], names: Collection[str], last: Collection[str]
) -> list[tuple[str, ...]]:
    """Up to two ways to cut the letters into names."""
    size = len(spelled)
    if size > _LONGEST_PRODUCT:
        return []
    tails: dict[int, list[tuple[str, ...]]] = {size: [()]}

    def cuts(start: int) -> Iterator[tuple[str, ...]]:
        for end in range(size, start, -1):
            head = "".join(spelled[start:end])
            is_pi = head == "pi" and end == start + 1
            if head in names or head == "t" or is_pi or (end == size and head in last):
                yield from ((head, *tail) for tail in tails[end])

    for start in reversed(range(size)):
        tails[start] = list(cuts(start))[:2]
    return tails[0]


def nearest_name(name: str, names: Collection[str]) -> str | None:
    by_lower_case = {candidate.lower(): candidate for candidate in sorted(names)}
    close = difflib.get_close_matches(name.lower()[:100], by_lower_case, n=1, cutoff=0.4)
    return by_lower_case[close[0]] if close else None


def _undeclared(
    name: str, names: Collection[str], is_called: bool, place: Place | None
) -> UndeclaredNameError:
    nearest = nearest_name(name, names)
    if is_called:
        # Short words are near some function by chance, so only a close one counts.
        nearest = next(iter(difflib.get_close_matches(name[:100], FUNCTIONS, 1, 0.75)), nearest)
    shown = name if len(name) <= 40 else name[:40] + "…"
    remedy = f"Did you mean “{nearest}”? If not, add" if nearest else "Add"
    error = UndeclaredNameError(
        f"“{shown}” is not declared{', and is no known function' * is_called}.",
        f"{remedy} it as a parameter.",
        place,
    )
    error.name = name
    return error
