"""Formulas and sentences, wrapped to a width in pixels."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from PySide6.QtGui import QFont, QFontInfo, QPen

from solver.notation.blocks import Inline
from solver.notation.breaking import INDENT, continued, fill, pieces
from solver.notation.math import Math, Upright, row

from .boxes import Box, Underline, beside, padded, placed, stacked
from .layout import Typesetter

# A row of fewer items is first tried whole, which is quicker than cutting it up.
_SHORT_ROW = 12
_SIGN_WIDTH = 1.15


@dataclass(frozen=True)
class Run:
    """A stretch of a formula, underlined if it has a `mark`."""

    math: Math
    mark: QPen | None = None
    # Whether a leading + or − joins it to what came before.
    continues: bool = False


class Lines:
    """A formula's lines, all indented but the first, unless it is `indented` too."""

    def __init__(self, setter: Typesetter, width: float, indented: bool = False) -> None:
        self._setter, self._width = setter, width
        self._indent = min(INDENT * setter.size, width / 10)
        self._lines: list[list[tuple[Box, Run]]] = [[]]
        self._used = self._first_indent = self._indent * indented

    def add(self, run: Run, may_wrap: bool = True) -> bool:
        """False, with nothing added, if the run needs another line and may not have it."""
        room = self._width - self._indent
        boxes = list(_piece_boxes(run.math, self._setter, room, run.continues))
        if not may_wrap and self._used + sum(box.width for box in boxes) > self._width:
            return False
        for box in boxes:
            if self._lines[-1] and self._used + box.width > self._width:
                self._lines.append([])
                self._used = self._indent
            self._lines[-1].append((box, run))
            self._used += box.width
        return True

    def box(self) -> Box:
        lines = (
            padded(_line(line, self._setter.size), left=self._indent if i else self._first_indent)
            for i, line in enumerate(self._lines)
        )
        return stacked(lines, 0.2 * self._setter.size)


def math_size(font: QFont) -> int:
    """The size at which mathematics looks as large as text in `font`."""
    return max(round(1.3 * QFontInfo(font).pixelSize()), 16)


def formula_box(math: Math, setter: Typesetter, width: float, continues: bool = False) -> Box:
    if not continues and len(row(math).items) < _SHORT_ROW:
        whole = setter.box(math)
        if whole.width <= width:
            return _line([(whole, Run(math))], setter.size)
    lines = Lines(setter, width, indented=continues)
    lines.add(Run(math, continues=continues))
    return lines.box()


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


def _line(parts: list[tuple[Box, Run]], em: float) -> Box:
    whole = beside((Box(0, 0.75 * em, 0.25 * em), *(box for box, _ in parts)))
    marks = []
    for (x, _, box), (_, run) in zip(whole.parts[1:], parts, strict=True):
        if run.mark is not None:
            # Not under the sign, so that the terms stand apart.
            skip = min(_SIGN_WIDTH * em * run.continues, box.width / 2)
            mark = Underline(box.width - skip, pen=run.mark)
            marks.append((x + skip, whole.descent + 0.14 * em, mark))
    return placed([(0, 0, padded(whole, top=0.15 * em, bottom=0.15 * em)), *marks])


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
