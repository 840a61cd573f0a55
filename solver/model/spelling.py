"""One spelling for each name, however it was typed."""

import re
import unicodedata

from .functions import FUNCTIONS

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
    " sigma tau upsilon phi chi psi omega"
)
GREEK = dict(zip(_LOWER.split(), "αβγδεζηθικλμνξοπρστυφχψω", strict=True))
GREEK |= {
    name.title(): GREEK[name].upper()
    for name in _LOWER.split()
    if GREEK[name] in "γδθλξπσυφψω"  # The other capitals look Latin.
}
_SPELLED = {letter: name for name, letter in GREEK.items()}
_SPELLED |= dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)) | {"ς": "sigma"}

KEYWORDS = frozenset({"if", "and", "or", "not"})
FUNCTION_ALIASES = {"ln": "log", "arctan": "atan", "arcsin": "asin", "arccos": "acos"}
# `pi` and `e` are free: they are the usual constants only while the model does not declare them.
RESERVED = (FUNCTIONS - {"pi"}) | KEYWORDS | {"t", *FUNCTION_ALIASES}

# Ends the name that stands for a start value, until `starts.with_starts_held` replaces it.
AT_START = "(0)"

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
NAME = rf"[^\W\d{SUPERSCRIPTS}¼-¾⅐-⅞₀-₉][^\W{SUPERSCRIPTS}¼-¾⅐-⅞]*"
_NAME = re.compile(NAME)


def letters(name: str) -> list[str]:
    """The canonical spelling of each letter of `name`: βS₁ gives beta, S, 1."""
    return [_SPELLED.get(letter, letter) for letter in unicodedata.normalize("NFKC", name)]


def canonical(name: str) -> str:
    return name if name.isascii() else "".join(letters(name))


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text) and _NAME.fullmatch(canonical(text)))
