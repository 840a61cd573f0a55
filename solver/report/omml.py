"""Mathematics as OMML, the markup of Word's own editable equations."""

import re
from xml.sax.saxutils import escape, quoteattr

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
from ..notation.spacing import is_tall

NAMESPACES = (
    'xmlns:m="http://schemas.openxmlformats.org/officeDocument/2006/math" '
    'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
)
_ACCENTS = {"~": "\u0303", "¯": "\u0305", "^": "\u0302"}
_LARGE = ("∫", "∑")
# Marks that LibreOffice would read as its own syntax, were they not set as text.
_LITERAL = frozenset("()[]{}|′'#%&^_`~\"\\")
_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")
_NOTHING = '<m:r><m:rPr><m:nor/></m:rPr><m:t xml:space="preserve">\u200b</m:t></m:r>'


def omml(math: Math) -> str:
    """An `m:oMath` element."""
    return f"<m:oMath {NAMESPACES}>{_operand(math)}</m:oMath>"


def _omml(math: Math) -> str:
    match math:
        case Symbol(text):
            # A longer name might be one of LibreOffice's keywords, such as “in”.
            is_letter = len(text) == 1 and text.isalpha()
            return _run(text, "") if is_letter else _run(text, "<m:nor/>", "<w:i/>")
        case Upright(text):
            return _run(text, "" if _NUMBER.fullmatch(text) else "<m:nor/>")
        case Operator(text):
            is_literal = text in _LITERAL or text in _LARGE or len(text) > 1
            return _run(text, "<m:nor/>" if is_literal else "")
        case Row(items):
            return _row(items)
        case Ratio(numerator, denominator):
            return f"<m:f>{_part('num', numerator)}{_part('den', denominator)}</m:f>"
        case Scripts(base, below, Operator("′") | Upright("′") as prime):
            # The glyph is raised already; as a superscript, LibreOffice shrinks it to a speck.
            return _scripts(Row((base, prime)), below, None)
        case Scripts(base, below, above):
            return _scripts(base, below, above)
        case Root(radicand):
            hidden = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
            return f"<m:rad>{hidden}{_part('e', radicand)}</m:rad>"
        case Fenced(content, left, right) if not is_tall(content) and left + right not in (
            "{",
            "}",
            "{}",
        ):
            # LibreOffice draws growing brackets too thin to see around small content.
            return _run(left, "<m:nor/>") + _operand(content) + _run(right, "<m:nor/>")
        case Fenced(content, left, right):
            ends = f"<m:begChr m:val={quoteattr(left)}/><m:endChr m:val={quoteattr(right)}/>"
            return f"<m:d><m:dPr>{ends}</m:dPr>{_part('e', content)}</m:d>"
        case Accent(base, mark):
            sign = f'<m:accPr><m:chr m:val="{_ACCENTS[mark]}"/></m:accPr>'
            return f"<m:acc>{sign}{_part('e', base)}</m:acc>"
        case Grid(rows):
            lines = ("".join(_part("e", cell) for cell in cells) for cells in rows)
            return "<m:m>" + "".join(f"<m:mr>{line}</m:mr>" for line in lines) + "</m:m>"


def _run(text: str, style: str, font_style: str = "") -> str:
    shown = escape(
        "".join(sign if sign.isprintable() or sign in "\u2003\u2009" else " " for sign in text)
    )
    properties = f"<m:rPr>{style}</m:rPr>" if style else ""
    font = f'<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>{font_style}</w:rPr>'
    return f'<m:r>{properties}{font}<m:t xml:space="preserve">{shown}</m:t></m:r>'


def _part(tag: str, math: Math) -> str:
    return f"<m:{tag}>{_operand(math)}</m:{tag}>"


def _operand(math: Math) -> str:
    """LibreOffice marks a sign with nothing beside it as a mistake, so it gets an empty word."""
    items = math.items if isinstance(math, Row) else (math,)
    if not items:
        return _NOTHING
    first, last = items[0], items[-1]
    opens = isinstance(first, Operator) and first.text not in ("+", "−", *_LARGE)
    return (
        _NOTHING * opens
        + _omml(math)
        + _NOTHING * (isinstance(last, Operator) and last.text not in _LITERAL)
    )


def _row(items: tuple[Math, ...]) -> str:
    """In Word, ∫ and ∑ hold their operand: here, all up to the next sign or relation."""
    written, place = [], 0
    while place < len(items):
        item, place = items[place], place + 1
        limited = item if isinstance(item, Scripts) else Scripts(item)
        if not (isinstance(limited.base, Operator) and limited.base.text in _LARGE):
            written.append(_omml(item))
            continue
        start = place
        while place < len(items) and not isinstance(items[place], Operator):
            place += 1
        written.append(_large(limited.base.text, limited, Row(items[start:place])))
    return "".join(written)


def _large(sign: str, limits: Scripts, operand: Math) -> str:
    hidden = '<m:subHide m:val="1"/>' * (limits.below is None)
    hidden += '<m:supHide m:val="1"/>' * (limits.above is None)
    where = "subSup" if sign == "∫" else "undOvr"
    properties = f'<m:naryPr><m:chr m:val="{sign}"/><m:limLoc m:val="{where}"/>{hidden}</m:naryPr>'
    below = _part("sub", limits.below) if limits.below else "<m:sub/>"
    above = _part("sup", limits.above) if limits.above else "<m:sup/>"
    return f"<m:nary>{properties}{below}{above}{_part('e', operand)}</m:nary>"


def _scripts(base: Math, below: Math | None, above: Math | None) -> str:
    if below is None and above is None:
        return _omml(base)
    tag = "s" + "Sub" * (below is not None) + "Sup" * (above is not None)
    parts = (("e", base), ("sub", below), ("sup", above))
    return f"<m:{tag}>{''.join(_part(name, part) for name, part in parts if part)}</m:{tag}>"
