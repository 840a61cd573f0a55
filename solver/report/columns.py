"""Tables made to fit the page: long cells wrap, and surplus columns go on in a further table."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from math import ceil

from ..notation.blocks import Inline, Table
from ..notation.breaking import Measure, break_lines, continued, fair_limit
from ..notation.math import Operator, Upright, row
from ..notation.spacing import estimated_width
from ..notation.tables import is_numeric_column, shown_cell
from .heights import first_lines, height_of

FONT_POINTS = 9
# Lengths are in em of that font.
GAP = 1.2
_WIDTH = 50.0
_NARROWEST_WRAPPED = 11.0
# Small type is cut wider than the estimate assumes, and bold wider still.
_ALLOWANCE, _BOLD_ALLOWANCE = 1.06, 1.18
_LINES_KEPT_TOGETHER = 16
_LINES_IN_A_CELL = 24
_CUT = "(cut; the window shows all of it)"
_NUMERAL = re.compile(r"[\d.e/+−–-]*")
SOFT_BREAK = "\u200b"


@dataclass(frozen=True)
class Cell:
    lines: tuple[Inline, ...]
    bold: bool
    # In lines of text, roughly.
    height: int


@dataclass(frozen=True)
class Columns:
    """Without a caption, it has no number. Each group of rows stays on one page."""

    number: int
    caption: str
    header: tuple[Cell, ...]
    groups: tuple[tuple[tuple[Cell, ...], ...], ...]
    widths: tuple[float, ...]
    is_numeric: tuple[bool, ...]
    # Whether the groups mean something, and are set apart.
    is_grouped: bool

    @property
    def is_short(self) -> bool:
        """Whether the whole table stays on one page."""
        rows = (cells for group in self.groups for cells in group)
        return sum(max(cell.height for cell in cells) for cells in rows) <= _LINES_KEPT_TOGETHER


def breakable(text: str, width: float) -> str:
    """`text` with places to break in words wider than `width` em: at _ and /, or anywhere."""

    def broken(word: re.Match[str]) -> str:
        if _width(word[0]) <= width:
            return word[0]
        parts = filter(None, re.split(r"(?<=[_/])", word[0]))
        return SOFT_BREAK.join(SOFT_BREAK.join(p) if _width(p) > width else p for p in parts)

    return re.sub(r"\S{8,}", broken, text)


def fitted(table: Table, numbers: Iterator[int], measure: Measure) -> list[Columns]:
    size = max(map(len, (table.header, *table.rows)))
    header, *rows = (
        [shown_cell(table, cell) for cell in cells] + [""] * (size - len(cells))
        for cells in (table.header, *table.rows)
    )
    numeric = [is_numeric_column(table, j) for j in range(size)]
    natural = _natural_widths(table, header, rows, measure)
    spans = _spans(rows) if size > 2 and not numeric[0] else []
    for i in (i for span in spans for i in span[1:]):
        rows[i][0] = ""
    found: list[Columns] = []
    for chosen in _column_sets(natural, keys=_key_count(numeric)):
        widths = dict(zip(chosen, _shared_out([natural[j] for j in chosen]), strict=True))
        cells = [
            tuple(
                _cell(shown[j], width, (i, j) in table.bold, measure) for j, width in widths.items()
            )
            for i, shown in enumerate(rows)
        ]
        groups = _page_groups(spans, [max(cell.height for cell in line) for line in cells])
        caption = table.caption
        if found and caption:
            caption = f"Further columns of Table\u00a0{found[0].number}."
        found.append(
            Columns(
                next(numbers) if caption else 0,
                breakable(caption, _WIDTH / 2),
                tuple(_cell(header[j], width, False, measure) for j, width in widths.items()),
                tuple(tuple(cells[i] for i in group) for group in groups),
                tuple(widths.values()),
                tuple(numeric[j] or (j > 0 and _holds_numerals(rows, j)) for j in chosen),
                is_grouped=groups == spans,
            )
        )
    return found


def _width(shown: Inline, measure: Measure = estimated_width, bold: bool = False) -> float:
    allowance = _BOLD_ALLOWANCE if bold else _ALLOWANCE
    return allowance * measure(Upright(shown) if isinstance(shown, str) else shown)


def _natural_widths(
    table: Table, header: list[Inline], rows: list[list[Inline]], measure: Measure
) -> list[float]:
    """Headings stay on one line if the table then fits, and else may take several."""
    body = [
        max([1, *(_width(cells[j], measure, (i, j) in table.bold) for i, cells in enumerate(rows))])
        for j in range(len(header))
    ]
    whole = [max(width, _width(title, measure)) for width, title in zip(body, header, strict=True)]
    if sum(whole) + GAP * (len(whole) - 1) <= _WIDTH:
        return whole
    words = (title.split() if isinstance(title, str) else [title] for title in header)
    return [
        max([width, *(_width(word, measure) for word in parts)])
        for width, parts in zip(body, words, strict=True)
    ]


def _holds_numerals(rows: list[list[Inline]], j: int) -> bool:
    return all(isinstance(cell := cells[j], str) and _NUMERAL.fullmatch(cell) for cells in rows)


def _key_count(numeric: list[bool]) -> int:
    """How many leading columns say what a row is, and so are repeated in a further table."""
    return 2 if len(numeric) > 2 and not any(numeric[:2]) and numeric[2] else 1


def _column_sets(natural: list[float], keys: int) -> list[list[int]]:
    """As few sets as fit the page, about equally full."""
    needed = [min(width, _NARROWEST_WRAPPED) + GAP for width in natural]
    others = range(keys, len(natural))
    for parts in range(1, len(others) + 1):
        size = -(-len(others) // parts)
        sets = [[*range(keys), *others[i : i + size]] for i in range(0, len(others), size)]
        if all(sum(needed[j] for j in chosen) - GAP <= _WIDTH for chosen in sets):
            return sets
    return [list(range(len(natural)))]


def _shared_out(natural: list[float]) -> list[float]:
    """Narrow columns keep their width, and the wide ones share the rest."""
    limit = fair_limit(natural, _WIDTH - GAP * (len(natural) - 1))
    return [min(width, limit) for width in natural]


def _cell(shown: Inline, width: float, bold: bool, measure: Measure) -> Cell:
    """No format breaks a cell between pages, so none may be taller than a page."""
    if isinstance(shown, str):
        height = ceil(_width(shown) / width - 1e-6)
        if height > _LINES_IN_A_CELL:
            shown = f"{shown[: len(shown) * _LINES_IN_A_CELL // height]}… {_CUT}"
        return Cell((breakable(shown, width),), bold, min(height, _LINES_IN_A_CELL))
    first, *others = break_lines(shown, width / _ALLOWANCE + 1e-6, measure)
    lines = [first, *(continued(row(line)) for line in others)]
    if (height := sum(map(height_of, lines))) <= _LINES_IN_A_CELL:
        return Cell(tuple(lines), bold, height)
    kept = first_lines(lines, _LINES_IN_A_CELL // 3)
    return Cell((*kept, Operator("⋯"), _CUT), bold, _LINES_IN_A_CELL // 3 + 3)


def _spans(rows: list[list[Inline]]) -> list[list[int]]:
    """The runs of rows with one first cell, if every one is longer than a row."""
    spans = [list(span) for _, span in groupby(range(len(rows)), lambda i: rows[i][0])]
    return spans if all(len(span) > 1 for span in spans) else []


def _page_groups(spans: list[list[int]], heights: list[int]) -> list[list[int]]:
    """The first grouping in which no group takes much of a page."""
    rows = list(range(len(heights)))
    for groups in (spans, [rows], [rows[i : i + 3] for i in rows[::3]]):
        if groups and all(0 < sum(heights[i] for i in g) <= _LINES_KEPT_TOGETHER for g in groups):
            return groups
    return [[i] for i in rows]
