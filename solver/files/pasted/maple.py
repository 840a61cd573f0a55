"""Maple input as tokens. Plain S'(t) = … reads the same way."""

import re
from collections.abc import Iterator

from ...model.functions import FUNCTIONS
from ...model.spelling import FUNCTION_ALIASES, canonical
from ...problems import InputError, Place
from .tokens import SIGNS, Token, rewritten

_NAME = r"[^\W\d]\w*"
_COMMAND = re.compile(
    rf"(?:^|(?<=[;:\n]))[ \t]*(?:{_NAME}\s*:=\s*)?"
    r"(restart|with|interface|Digits|\w*plot\w*|display|print\w*|evalf|assume|local|unprotect)\b"
    r"(?:\s*\([^;]*?\)|\s*:=\s*\d+|[ \w,]*)\s*(?:;|:(?!=)|\Z)"
)
_SEVERAL = re.compile(
    rf"\b({_NAME}(?:\[\w+\])?(?: *, *{_NAME}(?:\[\w+\])?){{1,99}}) *:=([^;:=]*)(?=[;:]|\Z)"
)
_REWRITES = (
    (r"(?m)#.*|^[ \t]*\[?>", ""),
    (r"`([^`\n]*)`", r"\1"),
    (r"&(\w+);", r"\1"),
    (rf"({_NAME})\[(\w+)(?:,\s*(\w+))?(?:,\s*(\w+))?\]", r"\1_\2\3\4"),
    (r"(?<=\w)__(?=\w)", "_"),
    (r"\bPi\b", "pi"),
    (rf"\b[dD]iff\s*\(\s*({_NAME})\s*\(\s*({_NAME})\s*\)\s*,\s*\2\s*\)", r"\1'(\2)"),
    (rf"\bD\s*\(\s*({_NAME})\s*\)\s*(?=\()|\(\s*D\s*\(\s*({_NAME})\s*\)\s*\)\s*(?=\()", r"\1\2'"),
    (rf"\(\s*({_NAME}'\({_NAME}\))\s*\)", r"\1"),
    # The system and its start values are the first argument; the rest are options.
    (rf"(?:{_NAME}\s*:=\s*)?\bdsolve\s*\(\s*([{{\[][^{{}}\[\]]*=[^{{}}\[\]]*[}}\]])[^;:]*", r"\1"),
    (rf"(?:{_NAME}\s*:=\s*)?\bdsolve\s*\([^;:]*", ""),
    # A set or list of equations, and a name given to one or more equations.
    (r"[{\[]([^{}\[\]]*=[^{}\[\]]*)[}\]]", r"\1"),
    (rf"{_NAME}\s*:=\s*(?=(?:(?!piecewise)[^;:=\n])*(?<![<>])=)", ""),
    (rf"{_NAME}\s*:=\s*[{{\[][\w\s,()]*[}}\]]", ""),
    (rf"{_NAME}\s*:=\s*{_NAME}(?:\(\w\))?(?:\s*,\s*{_NAME}(?:\(\w\))?)+\s*(?=[;:])", ""),
    (r":=\s*\(?\s*t\s*\)?\s*->", "="),
    (r":=", "="),
)
_TOKEN = re.compile(
    rf"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|(?P<name>{_NAME})|\*\*|[<>]=|<>|\S"
)


def maple_tokens(source: str) -> list[Token]:
    source = rewritten(source, *_REWRITES[0])
    source = _COMMAND.sub(lambda found: "\n" * found[0].count("\n") + ";", source)
    source = _SEVERAL.sub(_one_by_one, source)
    for pattern, replacement in _REWRITES[1:]:
        source = rewritten(source, pattern, replacement)
    return [token for n, line in enumerate(source.split("\n"), 1) for token in _tokens(line, n)]


def _one_by_one(found: re.Match[str]) -> str:
    """a, b := 1, 2 as two assignments."""
    names, values = found[1].split(","), found[2].split(",")
    if len(names) != len(values):
        line = found.string.count("\n", 0, found.start()) + 1
        raise InputError("Several names are set at once.", "Set them one by one.", Place(line))
    return ";".join(f"{name} := {value}" for name, value in zip(names, values, strict=True))


def _tokens(line: str, number: int) -> Iterator[Token]:
    for found in _TOKEN.finditer(line):
        text = SIGNS.get(found[0], found[0])
        function = FUNCTION_ALIASES.get(text, text)
        if found["number"]:
            yield Token("number", text, number)
        elif function in FUNCTIONS - {"pi"} or function in ("piecewise", "Heaviside"):
            yield Token("function", function, number)
        elif found["name"] and text not in ("and", "or"):
            yield Token("name", canonical(text), number)
        else:
            yield Token("break" if text in ";:" else "sign", text, number)
    yield Token("break", "\n", number)
