"""A table in the manner of booktabs, as strips of a few rows."""

from dataclasses import replace
from functools import partial

from solver.notation.blocks import Inline, Table
from solver.notation.breaking import fair_limit
from solver.notation.spacing import column_widths
from solver.notation.tables import is_numeric_column, shown_cell

from .boxes import Box, Rule, padded, placed, stacked
from .clipboard import table_commands
from .layout import Typesetter
from .lines import formula_box, sentence_box
from .sheet import Page, Strip

_ROWS_PER_STRIP = 10
# Columns take their widths from this many rows; the cells of later ones wrap if they must.
_MEASURED_ROWS = 40
# In em.
_COLUMN_GAP = 1.4
_NARROWEST_WRAPPED = 8


def table_strips(table: Table) -> list[Strip]:
    layout, commands = _TableLayout(table), table_commands(table)
    return [
        Strip(partial(layout.rows, start), 1.5 * _ROWS_PER_STRIP, commands, continues=bool(start))
        for start in range(0, len(table.rows) or 1, _ROWS_PER_STRIP)
    ]


class _TableLayout:
    def __init__(self, table: Table) -> None:
        self._table = table
        self._page: Page | None = None
        self._widths: list[float] = []
        self._is_numeric: list[bool] = []

    def rows(self, start: int, page: Page) -> Box:
        table, em = self._table, page.setter.size
        if page != self._page:
            self._measure(page)
        end = min(start + _ROWS_PER_STRIP, len(table.rows))
        lines = [self._line(index, page) for index in range(start, end)]
        width = sum(self._widths) + _COLUMN_GAP * em * len(self._widths)
        heavy, light = (padded(Rule(width, t, 0), top=2, bottom=2) for t in (1.6, 1))
        if start == 0:
            lines[:0] = [heavy, self._line(-1, page), light] if table.header else [heavy]
        return stacked([*lines, heavy] if end == len(table.rows) else lines)

    def _measure(self, page: Page) -> None:
        table, em = self._table, page.setter.size
        count = len(table.rows)
        sample = [-1, *range(0, count, count // _MEASURED_ROWS + 1)]
        widths = column_widths([[cell.width for cell in self._cells(i, page)] for i in sample])
        self._is_numeric = [is_numeric_column(table, j) for j in range(len(widths))]
        if count >= _MEASURED_ROWS:
            longest = (0.5 * table.digits + 4.5) * em
            widths = [max(w, longest * n) for w, n in zip(widths, self._is_numeric, strict=True)]
        limit = fair_limit(widths, page.width - _COLUMN_GAP * em * len(widths))
        limit = max(limit, max(_NARROWEST_WRAPPED, 0.5 * table.digits + 4.5) * em)
        self._widths = [min(width, limit) + 1 for width in widths]
        self._page = page

    def _cells(self, index: int, page: Page, widths: list[float] | None = None) -> list[Box]:
        """The cells of one row, where row -1 is the header."""
        table = self._table
        cells = table.rows[index] if index >= 0 else table.header
        return [
            _cell(
                shown_cell(table, cell),
                replace(page.setter, size=page.setter.size - 1, bold=(index, j) in table.bold),
                widths[j] if widths else page.width,
            )
            for j, cell in enumerate(cells[: len(widths)] if widths else cells)
        ]

    def _line(self, index: int, page: Page) -> Box:
        gap = _COLUMN_GAP * page.setter.size
        parts, x = [], gap / 2
        cells = self._cells(index, page, self._widths)
        for cell, width, is_numeric in zip(cells, self._widths, self._is_numeric, strict=False):
            parts.append((x + (width - cell.width) * is_numeric, 0.0, cell))
            x += width + gap
        return padded(placed(parts), top=1, bottom=1)


def _cell(content: Inline, setter: Typesetter, width: float) -> Box:
    if isinstance(content, str):
        return sentence_box([content], setter, width)
    return formula_box(content, setter, width)
