"""Labels in mathtext, the part of TeX that matplotlib typesets by itself."""

from ..notation.blocks import Inline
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
from ..notation.plain import plain_text
from ..notation.spacing import is_tall

_SPELLINGS = {
    **{sign: f"\\{sign}" for sign in "_%${} "},
    # A letter right after this would be read as part of the command.
    "#": r"\# ",
    "\\": r"\backslash ",
    "⌊": r"\lfloor ",
    "⌋": r"\rfloor ",
    "⌈": r"\lceil ",
    "⌉": r"\rceil ",
    "^": "ˆ",
    "~": "∼",
    '"': "”",
    "`": "‘",
    "'": "′",
}
_ACCENTS = {"~": "tilde", "¯": "bar", "^": "hat"}


def label_text(label: Inline) -> str:
    """What to hand to matplotlib so that text stays text and mathematics is typeset."""
    if isinstance(label, str):
        return "".join(filter(str.isprintable, label)).replace("$", r"\$")
    source = _mathtext(label)
    return f"${source}$" if source else ""


def _mathtext(math: Math) -> str:
    match math:
        case Symbol(text) | Operator(text):
            return _escaped(text)
        case Upright(text):
            return rf"\mathrm{{{_escaped(text)}}}" if text else ""
        case Row(items):
            return "".join(map(_mathtext, items))
        case Ratio(numerator, denominator):
            return rf"\frac{_group(numerator)}{_group(denominator)}"
        case Scripts(base, below, above):
            scripts = (("_", below), ("^", above))
            return _group(base) + "".join(
                sign + _group(part)
                for sign, part in scripts
                if part and _printed(plain_text(part)).strip()
            )
        case Root(radicand):
            return rf"\sqrt{_group(radicand)}"
        case Fenced(content, left, right):
            inside = _group(content)
            if not is_tall(content):
                return _escaped(left) + inside + _escaped(right)
            return rf"\left{_escaped(left) or '.'}{inside}\right{_escaped(right) or '.'}"
        case Accent(base, mark):
            return rf"\{_ACCENTS[mark]}{_group(base)}"
        case Grid(rows):
            # Mathtext has no arrays.
            return r";\ ".join(r"\ \ ".join(map(_mathtext, cells)) for cells in rows)


def _group(math: Math) -> str:
    return "{" + _mathtext(math) + "}"


def _escaped(text: str) -> str:
    return "".join(_SPELLINGS.get(sign, sign) for sign in _printed(text))


def _printed(text: str) -> str:
    return "".join(sign if sign.isprintable() and ord(sign) < 0x20000 else " " for sign in text)
