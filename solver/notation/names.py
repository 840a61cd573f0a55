"""Names as a paper would print them: beta → β, alpha1 → α₁, I_p and Ip → Iₚ."""

import re
from functools import lru_cache

from ..model.spelling import AT_START, GREEK
from .math import Fenced, Math, Operator, Row, Scripts, Symbol, Upright

# Names of many words, as SBML files have, read better on the line.
_LONGEST_SUBSCRIPT = 14
_NUMBERED = re.compile(r"(\D+)(\d+)")
_CLASS_OF_COMPARTMENT = re.compile(r"([A-Z])([a-z]\d*)")
_GREEK_WITH_LABEL = re.compile(
    f"({'|'.join(sorted(GREEK, key=len, reverse=True))})" + r"([A-Z][A-Z\d]?|(?<=\w{4})[a-z])"
)


@lru_cache(maxsize=4096)
def name_math(name: str) -> Math:
    if name.endswith(AT_START):
        return Row((name_math(name.removesuffix(AT_START)), Fenced(Upright("0"))))
    stem, *labels = name.split("_")
    if not stem or not all(labels) or len(name) - len(stem) > _LONGEST_SUBSCRIPT:
        return Symbol(name)
    if stem not in GREEK:
        for pattern in (_NUMBERED, _CLASS_OF_COMPARTMENT, _GREEK_WITH_LABEL):
            if found := pattern.fullmatch(stem):
                stem, labels = found[1], [found[2], *labels]
                break
    subscript = None
    for label in labels:
        subscript = _extended(subscript, _label_math(label))
    letter = Symbol(GREEK.get(stem, stem))
    return Scripts(letter, subscript) if subscript else letter


def with_index(base: Math, index: Math) -> Scripts:
    """S with index 3 is S₃, and Iₚ with it is I with the subscript p,3."""
    if isinstance(base, Scripts):
        return Scripts(base.base, _extended(base.below, index), base.above)
    return Scripts(base, index)


def _label_math(label: str) -> Math:
    text = GREEK.get(label, label)
    return Symbol(text) if len(text) == 1 and text.isalpha() else Upright(text)


def _extended(subscript: Math | None, label: Math) -> Math:
    return Row((subscript, Operator(","), label)) if subscript else label
