"""A formula as people type it, cut into tokens."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Literal

from ..problems import InputError, Place
from .spelling import NAME, SUPERSCRIPTS, canonical

# One character for one, so that columns stay true.
PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑‒﹣－", "-")
    | dict.fromkeys("×·⋅∙•∗✕", "*")
    | dict.fromkeys("÷∕⁄", "/")
    | dict.fromkeys("’′‘´`ʹʼ", "'")
    | dict.fromkeys("\u200b\u200c\u200d\u2060\ufeff\u2061\u2062", " ")
    | {"ˆ": "^", "（": "(", "）": ")", "＝": "=", "＋": "+"}
)
CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SIGNS = {
    "**": "^", "≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=", "=": "==",
    "&&": "and", "||": "or", "√": "sqrt",
}  # fmt: skip
_TOKEN = re.compile(
    rf"(?P<space>\s+)|(?P<number>\.?[0-9])|(?P<name>{NAME})|(?P<raised>[{SUPERSCRIPTS}]+)"
    r"|(?P<sign>\*\*|<=|>=|==|!=|<>|&&|\|\||[-+*/^<>=≤≥≠√,()\[\]{}])"
)
_EXPONENT = r"(?P<exponent>[eE][-+]?[0-9]+)?"
_NUMBER = re.compile(rf"(?P<digits>[0-9]*\.?[0-9]*){_EXPONENT}")
_NUMBER_WITH_COMMAS = re.compile(rf"(?P<digits>[0-9]*\.?[0-9]*(?:[.,][0-9]+)*){_EXPONENT}")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
# A paper ends each equation as it would a clause.
_PUNCTUATION = re.compile(r"(?<=[^,.])[,.]$")
_TIMES_TEN = re.compile(rf"[xX]\s*10\s*(\^|\*\*|[{SUPERSCRIPTS}])")
_TAKE_SEVERAL_ARGUMENTS = {"if", "min", "max"}


@dataclass(frozen=True, slots=True)
class Token:
    """`text` is in its plain spelling, except that a name is as typed."""

    kind: Literal["number", "name", "sign", "end"]
    text: str
    start: int
    end: int


def shifted(origin: Place | None, offset: int) -> Place | None:
    return origin and Place(origin.line, origin.column + offset)


def tokenize(text: str, names: Collection[str], origin: Place | None) -> list[Token]:
    text = _PUNCTUATION.sub("", text.translate(PLAIN_SIGNS))
    tokens: list[Token] = []
    comma_separates = [False]
    position = 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if not match:
            raise _stray(text[position], shifted(origin, position))
        found = match.group()
        if match.lastgroup == "number":
            pattern = _NUMBER if comma_separates[-1] else _NUMBER_WITH_COMMAS
            match = pattern.match(text, position) or match
            spelling = _plain_number(match, names, shifted(origin, position))
            tokens.append(Token("number", spelling, *match.span()))
        elif match.lastgroup == "raised":
            tokens.extend(_lowered(found, *match.span()))
        elif match.lastgroup == "name" and _is_times(match, tokens, names):
            tokens.append(Token("sign", "*", position, position + 1))
            position += 1
            continue
        elif (
            match.lastgroup == "name"
            and found not in names
            and text.startswith("_{", match.end() - 1)
        ):
            remedy = f"Write it without braces, as in {found}h."
            raise InputError("A name cannot hold braces.", remedy, shifted(origin, position))
        elif match.lastgroup != "space":
            if found in CLOSERS:
                callee = tokens[-1].text.lower() if tokens else ""
                comma_separates.append(callee.endswith(tuple(_TAKE_SEVERAL_ARGUMENTS)))
            elif found in CLOSERS.values() and len(comma_separates) > 1:
                comma_separates.pop()
            plain = _SIGNS.get(found, found)
            is_word = match.lastgroup == "name" or plain.isalpha()
            tokens.append(Token("name" if is_word else "sign", plain, *match.span()))
        position = match.end()
    return [*tokens, Token("end", "", len(text), len(text))]


def _is_times(word: re.Match[str], before: list[Token], names: Collection[str]) -> bool:
    """The x of 3 x 10^-4, in a model that declares none."""
    follows_number = bool(before) and before[-1].kind == "number"
    is_free = word.group() not in names and word.group()[0] not in names
    return follows_number and is_free and bool(_TIMES_TEN.match(word.string, word.start()))


def _lowered(raised: str, start: int, end: int) -> Iterator[Token]:
    """x⁻² as the tokens of x^(-2)."""
    plain = unicodedata.normalize("NFKC", raised).translate(PLAIN_SIGNS)
    for piece in ("^", "(", *re.findall(r"[0-9]+|.", plain), ")"):
        yield Token("number" if piece.isdigit() else "sign", piece, start, end)


def _plain_number(match: re.Match[str], names: Collection[str], place: Place | None) -> str:
    digits, exponent = match["digits"], match["exponent"] or ""
    letter = exponent[:1] if exponent[1:2] in "+-" else exponent
    # Nobody writes 1·E, so 1E-3 has one reading.
    if exponent and canonical(letter) in names and digits != "1":
        raise InputError(
            f"“{match.group()}” can be the number {digits}×10^{exponent[1:]}"
            f" or {digits}*{letter} {exponent[len(letter) :]}".rstrip()
            + ".",
            f"Write {digits}*10^{exponent[1:]} or {digits}*{exponent}.",
            place,
        )
    return _plain_digits(digits, place) + exponent.lower()


def _plain_digits(digits: str, place: Place | None) -> str:
    separators = digits.count(",") + digits.count(".")
    if _THOUSANDS.fullmatch(digits):
        if separators > 1:
            return digits.replace(",", "")
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(
            f"“{digits}” is ambiguous: its comma can separate thousands or decimals.",
            f"Write {whole} or {decimal}.",
            place,
        )
    if separators > 1:
        raise InputError(
            f"“{digits}” is not a number.", "Use one decimal point and no other separator.", place
        )
    return digits.replace(",", ".")


def _stray(character: str, place: Place | None) -> InputError:
    remedy = {
        "'": "A derivative belongs alone on the left side, as in S' = ….",
        "%": "Write a percentage as a fraction: 5% is 0.05.",
        "\\": "For LaTeX, use File → Paste equations.",
        "|": "Write |x| as abs(x).",
    }.get(character, "Remove it, or start a comment with #.")
    shown = f"“{character}”" if character.isprintable() else f"The character U+{ord(character):04X}"
    return InputError(f"{shown} has no meaning in a formula.", remedy, place)
