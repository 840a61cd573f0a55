"""Finds the formulas in a pasted text, and whose they are."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .. import limits
from ..model.spelling import canonical
from ..problems import InputError, LimitError, Place
from .cleaning import ELLIPSIS, cleaned

_SCRIPT = r"\{(?:[^{}\n]|\{[^{}\n]*\}){0,30}\}"
# What stands left of an equals sign: S, S(t), S_2(t), I_{p,2}(t), S^{(2)}(t), or S 2 (t).
_HEAD = re.compile(
    rf"(?P<label>[^\W\d_][^\W_]*(?: *[_^] *(?:{_SCRIPT}|\(\d+\)|[^\W_]+)|,\d+|\[\d+\]"
    r"| [a-z]?\d*(?= ?\())*)"
    r" *(?P<time>[(\[] *t_? *[)\]])? *$"
)
_STARTS_STATEMENT = re.compile(r"(?:^|[\n,;:{]|\band|\bthen)[ {]*$")
_LONGEST_HEAD = 80
_PROSE = re.compile(
    r"(?m)^[ ,]*(?:[A-Za-z]{3,}[,:.]?|(?:[A-Za-z]+[,:.]? +){2,}[A-Za-z]{2,}[,:.]?) *$"
)
_OTHER_STATEMENT = re.compile(r"(?:\n|[,;] ) {0,80}([^\W\d][^=\n+]{0,30})=")
_END = re.compile(r"(?i)(?:\b(?:and|then|hence|thus|similarly|while|finally)|[\s,;.])+\Z")


@dataclass(frozen=True)
class Claim:
    """`body` starts on `line` of the text. `n` is the iterate that its label names, if any."""

    name: str
    n: int | None
    body: str
    line: int


def claims_in(text: str, names: Sequence[str]) -> list[Claim]:
    if len(text) > limits.PRINTED_CHARACTERS or text.count("=") > limits.PRINTED_FORMULAS:
        raise LimitError(
            f"The text has more than {limits.PRINTED_CHARACTERS:,} characters"
            f" or {limits.PRINTED_FORMULAS:,} formulas.",
            f"Check its first terms, ending with + {ELLIPSIS}",
        )
    text = _PROSE.sub("", cleaned(text))
    heads = _heads(text, names)
    if not heads and len(names) == 1 and text.strip():
        heads = [(0, 0, names[0], None)]
    if not heads:
        raise InputError("There is no formula here.", f"Write one as {names[0]}(t) = 1 - 0.5t + …")
    claims = []
    ends = [*(head[0] for head in heads[1:]), len(text)]
    for (_, start, name, n), end in zip(heads, ends, strict=True):
        start = _last_link(text, start, end)
        body = text[start:end]
        claims.append(Claim(name, n, body[: _trimmed_length(body)], text.count("\n", 0, start) + 1))
    return [
        claim
        for claim, following in zip(claims, [*claims[1:], None], strict=True)
        if claim.body.strip() or not following or following.name != claim.name
    ]


def _last_link(text: str, start: int, end: int) -> int:
    """In a chain such as S(t) = S0 + S1 = 1 - t, where the last part starts."""
    if aside := _OTHER_STATEMENT.search(text, start, end):
        raise InputError(
            f"“{aside[1].strip()} =” does not start the series of a compartment.",
            "Remove that statement.",
            Place(text.count("\n", 0, aside.end()) + 1),
        )
    return max(start, text.rfind("=", start, end) + 1)


def _trimmed_length(body: str) -> int:
    tail = body[-200:]
    found = _END.search(tail)
    return len(body) - (len(found[0]) if found else 0)


def _heads(text: str, names: Sequence[str]) -> list[tuple[int, int, str, int | None]]:
    """(start, end, compartment, iterate) of each label with its equals sign."""
    heads = []
    for equals in re.finditer("=", text):
        offset = max(equals.start() - _LONGEST_HEAD, 0)
        before = text[offset : equals.start()].rstrip()
        stranger = None
        for start in range(len(before)):
            found = _HEAD.match(before, start)
            if not found or before[start - 1 : start].isalpha():
                continue
            is_first = bool(
                _STARTS_STATEMENT.search(text[max(offset + start - 20, 0) : offset + start])
            )
            is_apart = found["time"] and not before[:start].rstrip().endswith(tuple("+-*/"))
            if (is_first or is_apart) and (owner := _owner(found["label"], names)):
                heads.append((offset + start, equals.end(), *owner))
                break
            stranger = stranger or (found["label"] if is_first and found["time"] else None)
            stranger = stranger or (found["label"] if before[start - 1 : start] in "\n" else None)
        else:
            if stranger:
                raise InputError(
                    f"“{stranger.strip()}” is no compartment of this model.",
                    f"Call it one of {', '.join(names[:20])}.",
                    Place(text.count("\n", 0, equals.start()) + 1),
                )
    return heads


def _owner(label: str, names: Sequence[str]) -> tuple[str, int | None] | None:
    """The compartment that a label names, and the iterate if it has an index as well."""
    pieces = re.findall(r"\d+|[^\W\d_]+", label)
    whole = canonical("".join(pieces))
    readings: list[tuple[str, str]] = [(whole, "")]
    if pieces[-1].isdigit():
        digits = pieces[-1]
        readings += ((whole[:-size], digits[-size:]) for size in range(len(digits), 0, -1))
    elif len(pieces) > 1 and pieces[-1] in ("n", "N", "k", "m"):
        readings.append((whole[:-1], ""))
    if len(pieces) == 3 and pieces[1].isdigit():
        readings.append((canonical(pieces[0] + pieces[2]), pieces[1]))
    if label in names:
        return label, None
    for fold in (str, str.lower):
        for stem, index in readings:
            found = [name for name in names if fold(name.replace("_", "")) == fold(stem)]
            if len(found) == 1 and len(index) <= 3:
                return found[0], int(index) if index else None
    return None
