"""Breaks mathematics into lines of a given width, for the window and for every page format.

A row breaks before + − = where it can. What is still too wide is opened up: brackets are
split between lines, a long numerator is stacked, and a long number breaks between digits.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import TypeVar

from .math import Accent, Fenced, Grid, Math, Operator, Ratio, Root, Row, Scripts, Symbol, Upright
from .math import row as spliced
from .spacing import (
    NOTHING,
    PRODUCTS,
    PUNCTUATION,
    RELATIONS,
    SIGNS,
    THIN,
    column_widths,
    estimated_width,
    is_infix,
    operator_of,
)

Measure = Callable[[Math], float]
Item = TypeVar("Item")

# In em. The page width fits LaTeX's article class at 10, 11 and 12 points.
PAGE_WIDTH = 31.0
INDENT = 2.0
_NARROWEST = 4.0
# The room kept for a sign, and for a pair of brackets, beside what they belong to.
_SIGN_WIDTH = 1.4
_BRACKETS_WIDTH = 1.8
# A fraction of more lines than this is written (…)/(…), which can run over a page break.
_STACKED_LINES = 14


def break_lines(
    math: Math, width: float = PAGE_WIDTH, measure: Measure = estimated_width
) -> tuple[Math, ...]:
    """Lines that fit `width` em when all but the first are indented by `INDENT`."""
    if measure(math) <= width:
        return (math,)
    return _Breaker(measure).lines(math, width, INDENT)


def pieces(math: Math, width: float, measure: Measure = estimated_width) -> Iterator[Row]:
    """`math` cut wherever a line may end, each piece at most `width` em wide."""
    return _Breaker(measure).pieces(math, width)


def continued(piece: Row) -> Row:
    """A piece or line that is not the first, spaced as it is in the middle of its row."""
    ends_in_comma = any(operator_of(last) in PUNCTUATION for last in piece.items[-1:])
    return Row((NOTHING, *piece.items, *[NOTHING] * ends_in_comma))


def fill(
    items: Iterable[Item], width_of: Callable[[Item], float], width: float, indent: float
) -> Iterator[list[Item]]:
    """As many items on each line as fit."""
    line: list[Item] = []
    used = 0.0
    for item in items:
        needed = width_of(item)
        if line and used + needed > width:
            yield line
            line, used = [], indent
        line.append(item)
        used += needed
    if line:
        yield line


def summands(items: Sequence[Math]) -> list[Row]:
    """The items in groups, each but the first starting with a relation, + or −, or a word."""
    starts = [0, *(index for index in range(1, len(items)) if _starts_group(items, index))]
    ends = [*starts[1:], len(items)]
    return [Row(tuple(items[start:end])) for start, end in zip(starts, ends, strict=True)]


def _starts_group(items: Sequence[Math], index: int) -> bool:
    item = items[index]
    if isinstance(item, Operator) and item.text not in PRODUCTS and is_infix(items, index):
        return True
    is_word = isinstance(item, Upright) and item.text.startswith(" ")
    return is_word or (operator_of(items[index - 1]) in PUNCTUATION and not operator_of(item))


@dataclass(frozen=True)
class _Breaker:
    measure: Measure

    def lines(self, math: Math, width: float, indent: float = 0) -> tuple[Math, ...]:
        parts = self.pieces(math, width - indent)
        filled = fill(parts, lambda piece: self.measure(continued(piece)), width, indent)
        return tuple(spliced(*line) for line in filled)

    def pieces(self, math: Math, width: float) -> Iterator[Row]:
        width = max(width, _NARROWEST)
        for group in summands(spliced(math).items):
            if self.measure(continued(group)) <= width:
                yield group
            else:
                yield from self.factors(group.items, width)

    def factors(self, items: Sequence[Math], width: float) -> Iterator[Row]:
        """The parts of one term. A sign stays with what follows it."""
        signs: list[Math] = []
        for item, *tail in self.clusters(items):
            if isinstance(item, Operator) and item.text in SIGNS | PRODUCTS | RELATIONS | {"/"}:
                signs.append(item)
                continue
            kept = _SIGN_WIDTH * len(signs) + self.measure(continued(Row(tuple(tail))))
            room = max(width - kept - THIN * bool(tail), _NARROWEST)
            *parts, last = [item] if self.measure(item) <= room else self.opened(item, room)
            for part in (*parts, spliced(last, *tail)):
                yield spliced(*signs, part)
                signs = []
        if signs:
            yield spliced(*signs)

    def clusters(self, items: Sequence[Math]) -> list[list[Math]]:
        """Each item with what must not be parted from it: ds, a comma, or the (t) of S(t)."""
        clusters: list[list[Math]] = []
        for index, item in enumerate(items):
            before = items[index - 1] if index else Operator("+")
            clings = Upright("d") in (before, item) or operator_of(item) in PUNCTUATION
            clings |= isinstance(item, Upright) and item.text.isspace()
            clings |= isinstance(item, Fenced) and isinstance(before, Symbol | Upright | Scripts)
            if (
                clings
                and not isinstance(before, Operator)
                and self.measure(Row((*clusters[-1][1:], item))) < _NARROWEST
            ):
                clusters[-1].append(item)
            else:
                clusters.append([item])
        return clusters

    def opened(self, item: Math, width: float) -> Sequence[Math]:
        """The parts of one item that is wider than a line."""
        match item:
            case Row():
                return list(self.pieces(item, width))
            case Symbol(text) | Upright(text):
                step = max(1, int(len(text) * width / self.measure(item) / 4))
                return [type(item)(text[i : i + step]) for i in range(0, len(text), step)]
            case Fenced(Grid() as grid):
                return self.grid(grid, item, width)
            case Fenced(content, left, right):
                return self.fenced(content, left, right, width)
            case Ratio():
                return self.ratio(item, width)
            case Root(radicand):
                half = Row((Upright("1"), Operator("/"), Upright("2")))
                return self.scripts(Scripts(Fenced(radicand), above=half), width)
            case Scripts():
                return self.scripts(item, width)
            case Grid():
                return self.grid(item, Fenced(item, "", ""), width)
            case Accent(base):
                return [replace(item, base=part) for part in self.opened(base, width)]
        return [item]

    def fenced(self, content: Math, left: str, right: str, width: float) -> Sequence[Math]:
        parts = [spliced(part) for part in self.pieces(content, width - _BRACKETS_WIDTH)]
        if len(parts) == 1:
            return [Fenced(parts[0], left, right)]
        # Halves on different lines cannot grow together, so neither holds anything to grow with.
        first = parts[0].items
        signs = tuple(takewhile(lambda item: operator_of(item) in SIGNS, first))
        opening = Fenced(Row((*signs, NOTHING)), left, "")
        return [
            spliced(opening, *first[len(signs) :]) if left else parts[0],
            *parts[1:-1],
            spliced(parts[-1], Fenced(NOTHING, "", right)) if right else parts[-1],
        ]

    def ratio(self, ratio: Ratio, width: float) -> Sequence[Math]:
        halves = (ratio.numerator, ratio.denominator)
        if sum(map(self.measure, halves)) <= _STACKED_LINES * width:
            stacked = Ratio(*(self.stacked(half, width - 0.5) for half in halves))
            if self.measure(stacked) <= width:
                return [stacked]
        top, bottom = (half if isinstance(half, Upright) else Fenced(half) for half in halves)
        return self.fenced(Row((top, Operator("/"), bottom)), "(", ")", width)

    def stacked(self, math: Math, width: float) -> Math:
        if self.measure(math) <= width:
            return math
        first, *others = self.lines(math, width)
        return Grid(((first,), *((continued(spliced(line)),) for line in others)))

    def scripts(self, item: Scripts, width: float) -> Sequence[Math]:
        overhang = self.measure(item) - self.measure(item.base)
        if overhang <= width / 2 and self.measure(item.base) > _NARROWEST:
            *parts, end = self.opened(item.base, max(width - overhang, _NARROWEST))
            *before, last = spliced(end).items
            return [*parts, spliced(*before, replace(item, base=last))]
        if item.below and self.measure(item.below) > _NARROWEST:
            lowered = Scripts(Fenced(item.below), above=item.above) if item.above else item.below
            return list(self.factors((item.base, Operator("_"), lowered), width))
        if item.above is None or self.measure(item.above) <= _NARROWEST:
            return [item]
        if item.base == Symbol("e") and item.below is None:
            return list(self.factors((Upright("exp"), Fenced(item.above)), width))
        base = replace(item, above=None) if item.below else item.base
        return list(self.factors((base, Operator("^"), Fenced(item.above)), width))

    def grid(self, grid: Grid, fence: Fenced, width: float) -> Sequence[Math]:
        """Cases or a matrix with its cells wrapped; failing that, its rows one after another."""
        widths = column_widths([list(map(self.measure, cells)) for cells in grid.rows])
        limit = fair_limit(widths, width - _SIGN_WIDTH - len(widths))
        if limit >= 2 * _NARROWEST and max(widths) <= _STACKED_LINES * limit:
            rows = tuple(tuple(self.stacked(cell, limit) for cell in cells) for cells in grid.rows)
            wrapped = replace(fence, content=Grid(rows))
            if self.measure(wrapped) <= width:
                return [wrapped]
        items: list[Math] = []
        for cells in grid.rows:
            items += [part for cell in cells for part in (cell, Operator(","))]
            items[-1] = Operator(";")
        right = fence.right or ("}" if fence.left == "{" else "")
        return self.fenced(spliced(*items[:-1]), fence.left, right, width)


def fair_limit(widths: Sequence[float], room: float) -> float:
    """The width to which the wide columns must shrink for all to fit the room."""
    for done, width in enumerate(sorted(widths)):
        share = room / (len(widths) - done)
        if width > share:
            return share
        room -= width
    return max(widths, default=0)
