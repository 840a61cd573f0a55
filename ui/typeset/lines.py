"""Formulas and sentences, wrapped to a width in pixels."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from PySide6.QtGui import QColor, QFont, QFontInfo

from solver.notation.blocks import Inline
from solver.notation.breaking import INDENT, continued, fill, pieces
from solver.notation.math import Math, Upright, row

from .boxes import Box, beside, coloured, padded, stacked
from .layout import Typesetter

# A row of fewer items is first tried whole, which is quicker than cutting it up.
_SHORT_ROW = 12


@dataclass(frozen=True)
class Run:
    """A stretch of a formula, to be shown on a patch of colour if one is given."""

    math: Math
    patch: QColor | None = None
    # Whether a leading + or − joins it to what came before.
    continues: bool = False


def math_size(font: QFont) -> int:
    """The size at which mathematics looks as large as text in `font`."""
    return max(round(1.3 * QFontInfo(font).pixelSize()), 16)


def formula_box(
    runs: Sequence[Run], setter: Typesetter, width: float, indented: bool = False
) -> Box:
    """The runs as lines, all indented but the first, unless it is `indented` too."""
    indent = min(INDENT * setter.size, width / 10)
    if len(runs) == 1 and not indented and len(row(runs[0].math).items) < _SHORT_ROW:
        whole = setter.box(runs[0].math)
        if whole.width <= width:
            return _line([(whole, runs[0].patch)], setter.size)
    parts = [
        (box, run.patch)
        for run in runs
        for box in _piece_boxes(run.math, setter, width - indent, run.continues)
    ]
    first = [(Box(indent), None)] if indented else []
    lines = fill((*first, *parts), lambda part: part[0].width, width, indent)
    boxes = (
        padded(_line(line, setter.size), left=indent * (i > 0)) for i, line in enumerate(lines)
    )
    return stacked(boxes, 0.2 * setter.size)


def sentence_box(parts: Iterable[Inline], setter: Typesetter, width: float) -> Box:
    """Words and inline mathematics as a paragraph."""
    strut = Box(0, 0.85 * setter.size, 0.3 * setter.size)
    words = _words(parts, setter.compact, width)
    lines = fill(words, lambda word: word.width, width, 0)
    return stacked((beside((strut, *line)) for line in lines), 0.15 * setter.size)


def _piece_boxes(math: Math, setter: Typesetter, width: float, continues: bool) -> Iterator[Box]:
    if len(row(math).items) < _SHORT_ROW:
        whole = setter.box(continued(row(math)) if continues else math)
        if whole.width <= width:
            yield whole
            return
    for index, piece in enumerate(pieces(math, width / setter.size, setter.width_in_em)):
        yield setter.box(continued(piece) if index or continues else piece)


def _line(parts: list[tuple[Box, QColor | None]], em: float) -> Box:
    whole = beside((Box(0, 0.75 * em, 0.25 * em), *(box for box, _ in parts)))
    strut = Box(0, whole.ascent + 0.15 * em, whole.descent + 0.15 * em)
    return beside(
        coloured(beside((strut, *(box for box, _ in stretch))), patch=patch)
        for patch, stretch in groupby(parts, key=lambda part: part[1])
    )


def _words(parts: Iterable[Inline], setter: Typesetter, width: float) -> Iterator[Box]:
    """Stretches between spaces, so that a comma stays with the formula before it."""
    word: list[Box] = []
    for box, may_break in _fragments(parts, setter, width):
        if word and sum(each.width for each in (*word, box)) > width:
            yield beside(word)
            word = []
        word.append(box)
        if may_break:
            yield beside(word)
            word = []
    if word:
        yield beside(word)


def _fragments(
    parts: Iterable[Inline], setter: Typesetter, width: float
) -> Iterator[tuple[Box, bool]]:
    """Each fragment, and whether a line may end after it."""
    for part in parts:
        if isinstance(part, str):
            spaced = re.sub(r"[\x00-\x20]+", " ", part)
            stretches: list[tuple[Math, bool]] = [
                (Upright(word), word.endswith(" ")) for word in re.findall("[^ ]+ ?| ", spaced)
            ]
        else:
            stretches = [(part, False)]
        for math, may_break in stretches:
            *before, last = [*_piece_boxes(math, setter, width, False)] or [Box()]
            yield from ((box, True) for box in before)
            yield last, may_break
