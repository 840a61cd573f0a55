"""Tables in a Word document, ruled as booktabs would."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.document import Document
from docx.oxml import parse_xml

from ..notation.blocks import Inline
from ..notation.math import Fenced, Math, Operator, Row, Scripts, Symbol, Upright, row
from ..notation.spacing import estimated_width, gap_before
from .columns import FONT_POINTS, GAP, Cell, Columns
from .omml import NAMESPACES, omml
from .word_text import add_caption, clean

# Word measures in twentieths of a point.
_EM = 20 * FONT_POINTS


def width_in_cell(math: Math) -> float:
    """LibreOffice sets an equation at 12 points, whatever the size of the table's text."""
    return estimated_width(math) * (1 if _is_flat(math) else 1.6)


def add_table(document: Document, table: Columns) -> None:
    """Written as XML, because python-docx takes quadratic time to fill a table."""
    if table.caption:
        caption = add_caption(document, "Table", table.number, table.caption)
        caption.paragraph_format.keep_with_next = True
    widths = [round((width + GAP) * _EM) for width in table.widths]
    margins = "".join(f'<w:{s} w:w="{GAP * _EM / 2:.0f}" w:type="dxa"/>' for s in ("left", "right"))
    properties = (
        f'<w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/><w:jc w:val="center"/>'
        f"<w:tblBorders>{_rule('top', 8)}{_rule('bottom', 8)}</w:tblBorders>"
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
    )
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    rows = [_row(table, widths, table.header, "<w:keepNext/>", is_header=True)]
    for place, group in enumerate(table.groups):
        for k, cells in enumerate(group):
            style = "<w:keepNext/>" * (
                k + 1 < len(group) or (table.is_short and group is not table.groups[-1])
            )
            style += '<w:spacing w:before="110"/>' * (table.is_grouped and place > 0 and k == 0)
            rows.append(_row(table, widths, cells, style))
    markup = f"<w:tbl {NAMESPACES}>{properties}<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    document.add_paragraph(style="No Spacing")._p.addprevious(parse_xml(markup))


def _rule(side: str, eighths: int) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="0" w:color="000000"/>'


def _row(
    table: Columns, widths: list[int], cells: Sequence[Cell], style: str, is_header: bool = False
) -> str:
    border = f"<w:tcBorders>{_rule('bottom', 4)}</w:tcBorders>" * is_header
    written = []
    for cell, width, is_numeric in zip(cells, widths, table.is_numeric, strict=True):
        side = f'<w:jc w:val="{"right" if is_numeric else "left"}"/>'
        opening = f'<w:p><w:pPr><w:pStyle w:val="NoSpacing"/>{style}{side}</w:pPr>'
        lines = "".join(f"{opening}{_line(line, cell.bold)}</w:p>" for line in cell.lines)
        written.append(f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{border}</w:tcPr>{lines}')
    properties = f"<w:trPr><w:cantSplit/>{'<w:tblHeader/>' * is_header}</w:trPr>"
    return f"<w:tr>{properties}{'</w:tc>'.join(written)}</w:tc></w:tr>"


def _line(part: Inline, bold: bool) -> str:
    """Numbers and names are text: a table of equation objects is slow, and cannot be bold."""
    if isinstance(part, str):
        return _run(part, bold)
    # Word would centre an equation that is alone in its paragraph.
    return _runs(part, bold) if _is_flat(part) else omml(part) + _run(" ", bold)


def _is_flat(math: Math, may_be_scripted: bool = True) -> bool:
    match math:
        case Row(items):
            return all(_is_flat(item, may_be_scripted) for item in items)
        case Fenced(content):
            return _is_flat(content, may_be_scripted)
        case Scripts(base, below, above) if may_be_scripted and not (below and above):
            return all(_is_flat(part, False) for part in (base, below, above) if part)
    return isinstance(math, Symbol | Upright | Operator)


def _runs(math: Math, bold: bool, place: str = "") -> str:
    written = []
    items = row(math).items
    for index, item in enumerate(items):
        if not place and gap_before(items, index) > 0:
            written.append(_run("\u00a0", bold))
        if isinstance(item, Symbol | Upright | Operator):
            written.append(_run(item.text, bold, isinstance(item, Symbol), place))
        elif isinstance(item, Scripts):
            parts = ((item.base, ""), (item.below, "subscript"), (item.above, "superscript"))
            written += [_runs(part, bold, where) for part, where in parts if part]
        elif isinstance(item, Fenced):
            inside = _runs(item.content, bold, place)
            written += [
                _run(item.left, bold, place=place),
                inside,
                _run(item.right, bold, place=place),
            ]
        else:
            written.append(_runs(item, bold, place))
    return "".join(written)


def _run(text: str, bold: bool, italic: bool = False, place: str = "") -> str:
    style = "<w:b/>" * bold + "<w:i/>" * italic + f'<w:vertAlign w:val="{place}"/>' * bool(place)
    return f'<w:r><w:rPr>{style}</w:rPr><w:t xml:space="preserve">{escape(clean(text))}</w:t></w:r>'
