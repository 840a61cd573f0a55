"""Mathematics as MathML, which Word and LibreOffice paste as an editable equation."""

from collections.abc import Sequence
from html import escape

from .breaking import break_lines, continued, pieces
from .math import Accent, Fenced, Grid, Math, Operator, Ratio, Root, Row, Scripts, Symbol, Upright
from .math import row as spliced
from .spacing import is_function_name

# The text width of a page of Word at 11 points, in em.
_PAGE_WIDTH = 38.0


def mathml(formulas: Sequence[Math]) -> str:
    """One equation object. It is ASCII, so that it survives any clipboard or terminal."""
    if len(formulas) == 1:
        # Word wraps a single formula by itself, but not the rows of a table.
        body = _element(spliced(*pieces(formulas[0], _PAGE_WIDTH)))
    else:
        body = _element(Grid(tuple((line,) for each in formulas for line in _lines(each))))
    text = f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="block">{body}</math>'
    return text.encode("ascii", "xmlcharrefreplace").decode()


def _lines(formula: Math) -> list[Math]:
    first, *others = break_lines(formula, _PAGE_WIDTH)
    return [first, *(spliced(Upright("\u2003"), continued(spliced(line))) for line in others)]


def _element(math: Math) -> str:
    match math:
        case Symbol(text):
            return _leaf("mi", text, ' mathvariant="italic"' if len(text) > 1 else "")
        case Upright(text) if text.replace(".", "").isdigit():
            return _leaf("mn", text)
        case Upright(text) if is_function_name(math) or text.isalpha():
            return _leaf("mi", text, ' mathvariant="normal"')
        case Upright(text):
            # Ordinary spaces at the ends of an element are dropped by its reader.
            return _leaf("mtext", text.replace(" ", "\u00a0") or "\u200b")
        case Operator(text):
            return _leaf("mo", text)
        case Row(items):
            return _tag("mrow", *items)
        case Ratio(top, bottom):
            # Without a group of its own, LibreOffice draws what follows into the denominator.
            return f"<mrow>{_tag('mfrac', top, bottom)}<mrow/></mrow>"
        case Scripts(base, below, above):
            name = "m" + "sub" * (below is not None) + "sup" * (above is not None)
            scripts = [script for script in (below, above) if script]
            return _tag(name, base, *scripts) if scripts else _element(base)
        case Root(radicand):
            return _tag("msqrt", radicand)
        case Fenced(content, left, right):
            # Word makes growing brackets of mfenced only.
            return _tag("mfenced", spliced(content), attributes=f' open="{left}" close="{right}"')
        case Accent(base, mark):
            return _tag("mover", base, Operator(mark), attributes=' accent="true"')
        case Grid(rows):
            lines = ("".join(_tag("mtd", cell) for cell in cells) for cells in rows)
            body = "".join(f"<mtr>{line}</mtr>" for line in lines)
            return f'<mtable columnalign="left">{body}</mtable>'


def _leaf(name: str, text: str, attributes: str = "") -> str:
    legal = "".join(character for character in text if character >= " ")
    return f"<{name}{attributes}>{escape(legal)}</{name}>"


def _tag(name: str, *children: Math, attributes: str = "") -> str:
    return f"<{name}{attributes}>{''.join(map(_element, children))}</{name}>"
