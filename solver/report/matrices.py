"""A matrix too wide for the page, written entry by entry."""

from collections.abc import Iterator
from itertools import groupby

from ..notation.blocks import Display, Paragraph, paragraph
from ..notation.breaking import INDENT, fill
from ..notation.math import Fenced, Grid, Math, Scripts, Symbol, Upright, row
from ..notation.spacing import estimated_width
from ..notation.typesetting import COMMA, EQUALS, joined

_MOST_ENTRIES = 60
_BETWEEN = row(COMMA, Upright("\u2003"))


def with_narrow_matrices(display: Display, width: float) -> Iterator[Display | Paragraph]:
    """The display as it is, unless it sets a name equal to such a matrix."""
    items = row(display.math).items
    name, *sides = [
        row(*side) for is_sign, side in groupby(items, lambda x: x == EQUALS) if not is_sign
    ] or [row()]
    wide = [_wide_matrix(side.items, width) for side in sides]
    if not any(wide):
        yield display
        return
    for side, matrix in zip(sides, wide, strict=True):
        if matrix:
            yield from _entries(name.items, matrix, width)
        else:
            yield Display(row(name, EQUALS, side))


def _wide_matrix(items: tuple[Math, ...], width: float) -> Grid | None:
    match items:
        case (Fenced(Grid() as grid, "(" | "[") as matrix,):
            # The rest is for an equals sign.
            return grid if estimated_width(matrix) > width - 2 * INDENT else None
    return None


def _entries(name: tuple[Math, ...], matrix: Grid, width: float) -> Iterator[Display | Paragraph]:
    base = name[0] if len(name) == 1 and isinstance(name[0], Symbol) else Fenced(row(*name))
    entries = [
        row(Scripts(base, row(Upright(str(i)), COMMA, Upright(str(j)))), EQUALS, cell)
        for i, cells in enumerate(matrix.rows, 1)
        for j, cell in enumerate(cells, 1)
        if row(cell).items != (Upright("0"),)
    ]
    yield paragraph("The entries of ", row(*name), " that are not zero are")
    gap = estimated_width(_BETWEEN)
    for line in fill(entries[:_MOST_ENTRIES], lambda entry: estimated_width(entry) + gap, width, 0):
        yield Display(joined(line, _BETWEEN))
    if len(entries) > _MOST_ENTRIES:
        more = len(entries) - _MOST_ENTRIES
        yield paragraph(f"and {more} more, which the window shows.", warning=True)
