"""Tokens grouped into statements, and what the left side of each one sets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from .tokens import BRACKETS, RELATIONS, Token

_NAME = r"(?P<name>[^\W\d]\w*)"
_OF_TIME = r"(?:\((?P<time>[^\W\d]\w*)\))?"
_BY = r"d(?P<by>[^\W\d]\w*)"
_ORDER = r"(?P<order>[\w.]+)"
# Matched against the left side's tokens, joined, without braces; ¦ is the bar of a fraction.
_LEFT_SIDES = (
    ("rate", rf"\\frac d(?:\^{_ORDER} )?\(?{_NAME}{_OF_TIME}\)?¦{_BY}(?:\^[\w.]+ ?)?"),
    ("rate", rf"\\frac d(?:\^{_ORDER} )?¦{_BY}(?:\^[\w.]+ ?)?[¦(]{_NAME}{_OF_TIME}\)?"),
    ("rate", rf"\(?d{_NAME}{_OF_TIME}\)?/\(?{_BY}\)?"),
    ("rate", rf"\\dv {_NAME}{_OF_TIME}¦(?P<by>\w+)"),
    ("rate", rf"\\dot {_NAME}¦?(?P<index>_\w+)?{_OF_TIME}"),
    ("rate", rf"{_NAME}'(?P<index>_\w+)?{_OF_TIME}"),
    ("rate", rf"\\(?P<kind>caputo(?:-fabrizio)?) {_ORDER}[¦(]{_NAME}{_OF_TIME}\)?"),
    ("start", rf"{_NAME}\((?:0|0\.0?|t_0)\)"),
    ("definition", rf"{_NAME}(?:\((?P<arguments>[^\W\d]\w*(?:,[^\W\d]\w*)*)\))?"),
)


@dataclass(frozen=True)
class Statement:
    kind: Literal["rate", "start", "definition"]
    name: str
    right: tuple[Token, ...]
    first: Token
    # The name as several tokens, if LaTeX wrote it with several letters.
    letters: tuple[str, ...] = ()
    time: str = ""
    arguments: tuple[str, ...] = ()
    derivative: tuple[str, str] | None = None


def split(tokens: list[Token]) -> Iterator[list[Token]]:
    """Each statement's tokens. A piece that cannot stand alone carries on the one before."""
    statement: list[Token] = []
    for piece, is_wrapped in _pieces(tokens):
        if statement and not _carries_on(statement, piece, is_wrapped):
            yield _trimmed(statement)
            statement = []
        statement += piece
    if statement:
        yield _trimmed(statement)


def _carries_on(statement: list[Token], piece: list[Token], is_wrapped: bool) -> bool:
    if _depth(statement) > 0 or statement[-1].text in "=+-*/^" or piece[0].text in "=+-*/":
        return True
    return is_wrapped and not any(t.text in ("=", *RELATIONS) for t in _outside_brackets(piece))


def _pieces(tokens: list[Token]) -> Iterator[tuple[list[Token], bool]]:
    """The runs between breaks, and whether only the end of a source line came before each."""
    piece: list[Token] = []
    depth, is_wrapped = 0, False
    for token in tokens:
        depth += _depth([token])
        if token.kind != "break" and (token.text != "," or depth > 0):
            piece.append(token)
            continue
        if any(each.text != "." for each in piece):
            yield piece, is_wrapped
            is_wrapped = piece[-1].text != "."
        piece, is_wrapped = [], is_wrapped and token.text == "\n"


def _depth(tokens: list[Token]) -> int:
    return sum((t.text in BRACKETS) - (t.text in BRACKETS.values()) for t in tokens)


def _outside_brackets(tokens: list[Token]) -> Iterator[Token]:
    depth = 0
    for token in tokens:
        depth += _depth([token])
        if depth <= 0:
            yield token


def _trimmed(tokens: list[Token]) -> list[Token]:
    while tokens[1:] and tokens[-1].text == ".":
        tokens = tokens[:-1]
    return tokens


def statements_in(tokens: list[Token]) -> list[Statement]:
    """One statement; several for S(0) = I(0) = 0; none for words or a mere relation."""
    sides: list[list[Token]] = [[]]
    relations = {id(token) for token in _outside_brackets(tokens) if token.text in RELATIONS}
    for token in tokens:
        # In S(0) = S_0 ≥ 0, the inequality only describes the value.
        if id(token) in relations and (len(sides) == 1 or len(sides[-1]) == 1):
            break
        if token.text == "=":
            sides.append([])
        else:
            sides[-1].append(token)
    is_words = all(t.kind in ("name", "number") or t.text in ".()" for t in tokens)
    if len(sides) == 1 and (relations or is_words):
        return []
    if len(sides) == 1 or not all(sides):
        raise tokens[0].problem("This is not an equation.", "Paste only equations and values.")
    return [each for left in sides[:-1] for each in _solved(left, tuple(sides[-1]))]


def _solved(left: list[Token], right: tuple[Token, ...]) -> list[Statement]:
    """S' + μS = Λ gives S'; S + I + R = N and t = 0 give nothing."""
    signs = [token for token in _outside_brackets(left[1:]) if token.text in ("+", "-")]
    end = next((i for i, token in enumerate(left) if signs and token is signs[0]), len(left))
    found = _statement(left[:end], right)
    if found and not signs:
        return [] if found.kind == "definition" and found.name == "t" else [found]
    if found and found.kind == "rate":
        minus, opening, closing = (Token("sign", text, left[0].line) for text in "-()")
        rest = left[end + (left[end].text == "+") :]
        return [replace(found, right=(*right, minus, opening, *rest, closing))]
    if not any(re.fullmatch(r"'|d\w*|D\w*|caputo.*", token.text) for token in left):
        return []
    raise left[0].problem(
        "The left side is not a first derivative, a start value or a name.",
        r"Write it like \frac{dS}{dt}, diff(S(t), t), S(0) or \beta.",
    )


def _statement(left: list[Token], right: tuple[Token, ...]) -> Statement | None:
    text = _joined(left)
    for kind, pattern in _LEFT_SIDES:
        found = re.fullmatch(pattern, text)
        if found is None or found.groupdict().get("order") in ("2", "3", "4"):
            continue
        parts = {key: value or "" for key, value in found.groupdict().items()}
        order = parts.get("order")
        return Statement(
            kind,  # type: ignore[arg-type]
            parts["name"] + parts.get("index", ""),
            right,
            left[0],
            _letters(left, parts["name"]),
            parts.get("by") or parts.get("time", ""),
            tuple(filter(None, parts.get("arguments", "").split(","))),
            (parts.get("kind") or "caputo", order) if order else None,
        )
    return None


def _joined(left: list[Token]) -> str:
    text = "".join(f"\\{t.text} " if t.kind == "command" else t.text + "\0" for t in left)
    text = re.sub(r"\^\0(?:\{\0)?([\w.]+)\0(?:\}\0)?", r"^\1 ", text).replace("\0", "")
    text = re.sub(r"_\{(\w+)\}", r"_\1", text.replace("[", "(").replace("]", ")"))
    return re.sub(r"\}+", "¦", text.replace("{", "")).replace("¦(", "(").rstrip("¦ ")


def _letters(left: list[Token], name: str) -> tuple[str, ...]:
    texts = [token.text for token in left]
    for start in range(len(texts)):
        for end in range(start + 2, min(start + 12, len(texts)) + 1):
            if "".join(texts[start:end]) == name:
                return tuple(texts[start:end])
    return ()
