"""A report made to fit A4: numbered, broken into lines, and the same for every format."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

from .. import limits
from ..analysis.diagram.diagram import Diagram
from ..notation.blocks import Display, Heading, Inline, Paragraph, Table, Working, paragraph
from ..notation.breaking import Measure, break_lines, continued
from ..notation.figures import Figure
from ..notation.math import Math, Operator, Row, row
from ..notation.spacing import estimated_width
from .columns import Columns, breakable, fitted
from .description import Content, Listing, Prose, Report
from .heights import first_lines, height_of
from .matrices import with_narrow_matrices

TEXT_WIDTH_CM = 16.0
# In em, of the 41 that the text is wide.
LINE_WIDTH = 36.0
_WIDEST_WORD = 13.0
_LISTING_COLUMNS = 90
# In lines of text, of which a page has about 45.
_HEIGHT_OF_A_CUT_FORMULA, _TALLEST_LINE = 10, 26


@dataclass(frozen=True)
class Title:
    """Level 0 is the report's own. Level 3 has no number."""

    text: str
    level: int
    number: str = ""


@dataclass(frozen=True)
class Formulas:
    """Displayed formulas, each as lines of which all but the first are indented."""

    formulas: tuple[tuple[Math, ...], ...]


@dataclass(frozen=True)
class Picture:
    number: int
    figure: Figure | Diagram
    caption: str


@dataclass(frozen=True)
class Typed:
    lines: tuple[str, ...]


Piece = Title | Paragraph | Formulas | Columns | Picture | Typed


def laid_out(
    report: Report, width: float = LINE_WIDTH, in_cells: Measure = estimated_width
) -> list[Piece]:
    """Formulas are broken at `width` em, and measured by `in_cells` where they are in a table."""
    content = [
        part
        for item in _chained(_unfolded(report.content))
        for part in (with_narrow_matrices(item, width) if isinstance(item, Display) else (item,))
    ]
    exhibits = _exhibits(content, in_cells)
    sections = [0, 0]
    pieces: list[Piece] = [Title(breakable(report.title, _WIDEST_WORD), 0)]
    for item in content:
        match item:
            case Heading():
                pieces.append(_title(item, sections))
            case Paragraph(parts, warning):
                pieces += _paragraphs(parts, width, warning)
            case Prose(parts):
                pieces += _paragraphs((_mention(part, exhibits) for part in parts), width)
            case Display(math):
                pieces += _display(math, width)
            case Listing(text):
                pieces.append(_typed(text))
            case _:
                pieces += exhibits[id(item)]
    return _gathered(pieces)


def _unfolded(content: Iterable[Content]) -> Iterator[Content]:
    for item in content:
        if isinstance(item, Working):
            yield Heading(item.title, 3)
            yield from _unfolded(item.blocks)
        else:
            yield item


def _chained(content: Iterable[Content]) -> list[Content]:
    """A formula that starts with = goes on from the one before it, on its line if there is room."""
    chained: list[Content] = []
    for item in content:
        match chained[-1:], item:
            case [Display(before)], Display(Row((Operator("="), *_)) as rest):
                chained[-1] = Display(row(before, rest))
            case _:
                chained.append(item)
    return chained


def _exhibits(
    content: list[Content], in_cells: Measure
) -> dict[int, list[Columns] | list[Picture]]:
    """Numbered ahead of the text, which mentions them before they appear."""
    tables, pictures = count(1), count(1)
    found: dict[int, list[Columns] | list[Picture]] = {}
    for item in content:
        if isinstance(item, Table):
            found[id(item)] = fitted(item, tables, in_cells)
        elif isinstance(item, Figure | Diagram):
            caption = item.caption or item.title if isinstance(item, Figure) else "Flow diagram."
            found[id(item)] = [Picture(next(pictures), item, breakable(caption, _WIDEST_WORD))]
    return found


def _mention(part: object, exhibits: dict[int, list[Columns] | list[Picture]]) -> Inline:
    if isinstance(part, str | Math):
        return part
    kind = "Table" if isinstance(part, Table) else "Figure"
    return f"{kind}\u00a0{exhibits[id(part)][0].number}"


def _title(heading: Heading, sections: list[int]) -> Title:
    text = breakable(heading.text, _WIDEST_WORD)
    if heading.level > 2:
        return Title(text, 3)
    sections[:] = (sections[0] + 1, 0) if heading.level == 1 else (sections[0], sections[1] + 1)
    return Title(text, heading.level, ".".join(map(str, sections[: heading.level])))


def _paragraphs(parts: Iterable[Inline], width: float, warning: bool = False) -> Iterator[Piece]:
    """A formula too wide for running text is displayed instead."""
    running: list[Inline] = []
    was_displayed = False
    for part in parts:
        if isinstance(part, str):
            text = part.lstrip(".,;: ") if was_displayed else part
            running += [breakable(text, _WIDEST_WORD)] if text else []
            was_displayed = False
        elif was_displayed := estimated_width(part) > LINE_WIDTH / 2:
            yield from [Paragraph(tuple(running), warning)] if running else []
            yield from _display(part, width)
            running = []
        else:
            running.append(part)
    if running:
        yield Paragraph(tuple(running), warning)


def _display(math: Math, width: float) -> Iterator[Piece]:
    first, *others = break_lines(math, width)
    lines = (first, *(continued(row(line)) for line in others))
    # Every format cuts the same formulas, whatever the width of its lines.
    is_long = min(len(lines), len(break_lines(math, LINE_WIDTH))) > limits.REPORT_FORMULA_LINES
    if not is_long and max(map(height_of, lines)) <= _TALLEST_LINE:
        yield Formulas((lines,))
        return
    yield Formulas(((*first_lines(lines, _HEIGHT_OF_A_CUT_FORMULA), Operator("⋯")),))
    yield paragraph(
        f"This formula runs to {sum(map(height_of, lines)):,} lines and is cut here. The window "
        "shows all of it, and its context menu copies it whole.",
        warning=True,
    )


def _typed(text: str) -> Typed:
    lines = (line.expandtabs(4).rstrip() for line in text.strip("\n").splitlines())
    return Typed(tuple(part for line in lines for part in _folded(line)))


def _folded(line: str) -> Iterator[str]:
    while len(line) > _LISTING_COLUMNS:
        space = line.rfind(" ", _LISTING_COLUMNS // 2, _LISTING_COLUMNS)
        end = space if space > 0 else _LISTING_COLUMNS
        yield line[:end]
        # The rest of a comment is still a comment to whoever types it in.
        line = "    " + "# " * ("#" in line[:end]) + line[end:].lstrip()
    yield line


def _gathered(pieces: list[Piece]) -> list[Piece]:
    """Formulas in a row make one display."""
    gathered: list[Piece] = []
    for piece in pieces:
        if isinstance(piece, Formulas) and isinstance(before := gathered[-1], Formulas):
            gathered[-1] = Formulas(before.formulas + piece.formulas)
        else:
            gathered.append(piece)
    return gathered
