"""Text and mathematics in typst's markup. Every leaf is a quoted string, so none becomes code."""

from ..notation.math import (
    Accent,
    Fenced,
    Grid,
    Math,
    Operator,
    Ratio,
    Root,
    Row,
    Scripts,
    Symbol,
    Upright,
)

_ACCENTS = {"~": "tilde", "¯": "macron", "^": "hat"}
_SPACES = "\u00a0\u2003\u2009\u200b"


def quoted(text: str) -> str:
    """A string literal."""
    shown = "".join(sign if sign.isprintable() or sign in _SPACES else " " for sign in text)
    return '"' + shown.replace("\\", "\\\\").replace('"', '\\"') + '"'


def typst_math(math: Math) -> str:
    """What stands between the dollars. A space between items would be typeset, so there is none."""
    match math:
        case Operator("′") | Upright("′"):
            return "primes(#1)"
        case Symbol(text):
            return f"italic({_signs(text)})"
        case Upright(text):
            return f"upright({quoted(text)})"
        case Operator(text):
            return _signs(text) if len(text) == 1 else f"op({quoted(text)})"
        case Row(items):
            return "".join(map(typst_math, items)) or '""'
        case Ratio(numerator, denominator):
            return f"frac({typst_math(numerator)},{typst_math(denominator)})"
        case Scripts(base, below, above):
            places = (("b", below), ("t", above))
            scripts = "".join(f",{place}:{typst_math(part)}" for place, part in places if part)
            return f"attach({typst_math(base)}{scripts})"
        case Root(radicand):
            return f"sqrt({typst_math(radicand)})"
        case Fenced(content, left, right):
            return f"lr({_signs(left)}{typst_math(content)}{_signs(right)})"
        case Accent(base, mark):
            return f"{_ACCENTS[mark]}({typst_math(base)})"
        case Grid(rows):
            lines = (",".join(f"display({typst_math(cell)})" for cell in cells) for cells in rows)
            return f"mat(delim:#none,align:#left,column-gap:#1em,row-gap:#0.5em,{';'.join(lines)})"


def _signs(text: str) -> str:
    """As escapes, which unlike strings keep their spacing and grow as brackets."""
    return "".join(f"\\u{{{ord(sign):x}}}" for sign in text if sign.isprintable()) or '""'
