"""How much of a page a formula takes, in lines of text."""

from collections.abc import Sequence
from itertools import accumulate

from ..notation.math import Accent, Fenced, Grid, Math, Ratio, Root, Row, Scripts


def height_of(math: Math) -> int:
    match math:
        case Row(items):
            return max(map(height_of, items), default=1)
        case Ratio(numerator, denominator):
            return height_of(numerator) + height_of(denominator)
        case Grid(rows):
            return sum(height_of(Row(cells)) for cells in rows)
        case Scripts(inner) | Root(inner) | Fenced(inner) | Accent(inner):
            return height_of(inner)
    return 1


def first_lines(lines: Sequence[Math], height: int) -> Sequence[Math]:
    """As many as fit in that height."""
    return lines[: sum(used <= height for used in accumulate(map(height_of, lines)))]
