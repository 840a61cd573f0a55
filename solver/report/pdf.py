"""The pages as a PDF, set by typst with its own fonts: it needs neither TeX nor a network."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from ..notation.blocks import Inline, Paragraph
from .columns import FONT_POINTS, GAP, Cell, Columns
from .heights import height_of
from .pages import TEXT_WIDTH_CM, Formulas, Picture, Piece, Title, Typed
from .typst_math import quoted, typst_math

_PREAMBLE = f"""
#set page(paper: "a4", margin: (x: {(21 - TEXT_WIDTH_CM) / 2:g}cm, y: 2.5cm), numbering: "1")
#set text(font: ("New Computer Modern", "Libertinus Serif"), size: 11pt, lang: "en")
#set par(justify: true, spacing: 1.05em)
#set heading(numbering: (..n) => numbering("1.1", ..n) + h(0.6em))
#show heading.where(level: 3): set heading(numbering: none)
#show heading: set block(above: 1.5em, below: 0.9em)
#show heading: set par(justify: false)
#show math.equation.where(block: true): set align(left)
#show math.equation.where(block: true): set block(spacing: 0.75em)
#show raw: set text(size: 8pt)
#let formula(indent, body) = pad(left: indent, layout(room => {{
  let width = measure(body).width
  if width <= room.width {{ body }}
  else {{ scale(room.width / width * 100%, reflow: true, block(width: width, body)) }}
}}))
#let caption(label, body) = block(width: 100%, align(center,
  block(align(left, text(10pt)[#strong(label) #body]))))
#set table(stroke: none, inset: (x: {GAP / 2:g}em, y: 0.42em))
#show table: set text(size: {FONT_POINTS}pt, hyphenate: false)
#show table: set par(justify: false)
"""


def pdf_bytes(pieces: Sequence[Piece], pictures: Mapping[int, bytes]) -> bytes:
    """`pictures` holds each figure as SVG, by its number."""
    source = _PREAMBLE + "\n\n".join(
        # Words that lead into a formula stay on its page.
        f"#block(sticky: true, par[{_piece(piece)}])"
        if isinstance(piece, Paragraph) and isinstance(following, Formulas)
        else _piece(piece)
        for piece, following in pairwise((*pieces, None))
        if piece
    )
    with TemporaryDirectory() as folder:
        for number, picture in pictures.items():
            Path(folder, f"{number}.svg").write_bytes(picture)
        main = Path(folder, "report.typ")
        main.write_text(source, encoding="utf-8")
        return typst.compile(main, root=Path(folder))


def _piece(piece: Piece) -> str:
    match piece:
        case Title(text, 0):
            shown = f"align(center, par(justify: false, text(17pt, {quoted(text)})))"
            return f"#set document(title: {quoted(text)})\n#{shown}#v(0.8em)"
        case Title(text, level):
            return f"#heading(level: {level}, {quoted(text)})"
        case Paragraph(parts, warning):
            text = "".join(map(_inline, parts))
            return f"#emph[{text}]" if warning else text
        case Formulas(formulas):
            return "\n".join(
                f"#formula({3.5 if k else 1.5}em, $ {typst_math(line)} $)"
                for formula in formulas
                for k, line in enumerate(formula)
            )
        case Columns():
            return "\n".join(_table(piece))
        case Picture(number, _, caption):
            image = f'#image("{number}.svg", width: 100%, alt: {quoted(caption)})'
            label = f'#caption("Figure {number}.", {quoted(caption)})'
            return f"#block(breakable: false, spacing: 1.6em)[{image}#v(-0.5em){label}]"
        case Typed(lines):
            text = '+"\\n"+'.join(map(quoted, lines)) or '""'
            return f"#raw(block: true, {text})"


def _inline(part: Inline) -> str:
    return f"#{quoted(part)};" if isinstance(part, str) else f"${typst_math(part)}$"


def _table(table: Columns) -> Iterator[str]:
    if table.caption:
        label = f'caption("Table {table.number}.", {quoted(table.caption)})'
        yield f"#block(sticky: true, above: 1.6em, below: 0.7em, {label})"
    widths = [f"{(width + GAP) * FONT_POINTS:.1f}pt" for width in table.widths]
    sides = ("right" if is_numeric else "left" for is_numeric in table.is_numeric)
    # A thin last column holds one unbreakable cell for each group, which keeps it on a page.
    yield f"#align(center, block(below: 1.6em, breakable: {str(not table.is_short).lower()},"
    yield f"table(columns: ({','.join(widths)}, 0pt),"
    yield f"align: ({','.join(sides)}, left),"
    yield f"table.header(table.hline(stroke: 0.8pt), {_row(table.header)}, [],"
    yield "table.hline(stroke: 0.5pt)),"
    for place, (first, *others) in enumerate(table.groups):
        is_set_apart = bool(place) and table.is_grouped
        binding = f"table.cell(rowspan: {1 + len(others)}, breakable: false)[]"
        yield f"{_row(first, is_set_apart)}, {binding},"
        yield from (f"{_row(cells)}," for cells in others)
    yield "table.hline(stroke: 0.8pt))))"


def _row(cells: Sequence[Cell], is_set_apart: bool = False) -> str:
    inset = "inset: (top: 0.9em)" if is_set_apart else ""
    return ", ".join(f"table.cell({inset})[{_cell(cell)}]" for cell in cells)


def _cell(cell: Cell) -> str:
    def line(part: Inline) -> str:
        if not isinstance(part, str) and height_of(part) > 1:
            # A line of text does not grow by itself to hold a fraction.
            return f'#text(top-edge: "bounds", bottom-edge: "bounds")[{_inline(part)}]'
        if not cell.bold:
            return _inline(part)
        return (
            f"#strong({quoted(part)})" if isinstance(part, str) else f"$bold({typst_math(part)})$"
        )

    return "#linebreak()".join(map(line, cell.lines))
