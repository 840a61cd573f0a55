"""Headings, paragraphs and displayed formulas as strips of a sheet."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QPalette

from solver.notation.blocks import Display, Heading, Inline, Paragraph
from solver.notation.breaking import summands
from solver.notation.math import Math, row
from solver.notation.spacing import is_infix

from ..theme import warning_colour
from .boxes import Box, coloured, padded
from .clipboard import formula_commands
from .lines import formula_box, sentence_box
from .sheet import Page, Strip

# A long formula is laid out this many items at a time, each batch from a fresh line.
_ITEMS_PER_STRIP = 150
_HEADING_SCALES = {1: 1.15, 2: 1.0}


def heading_strip(heading: Heading) -> Strip:
    def lay_out(page: Page) -> Box:
        size = round(page.setter.size * _HEADING_SCALES.get(heading.level, 0.92))
        box = sentence_box([heading.text], replace(page.setter, size=size, bold=True), page.width)
        return padded(box, top=0.5 * size, bottom=0.1 * size)

    return Strip(lay_out, 2)


def paragraph_strip(paragraph: Paragraph) -> Strip:
    def lay_out(page: Page) -> Box:
        box = _text_box(paragraph.parts, page)
        return coloured(box, warning_colour(page.palette)) if paragraph.warning else box

    return Strip(lay_out, 2)


def link_strip(text: str, activate: Callable[[], object]) -> Strip:
    def lay_out(page: Page) -> Box:
        return coloured(_text_box([text], page), page.palette.color(QPalette.ColorRole.Link))

    return Strip(lay_out, 1.5, activate=activate)


def display_strips(display: Display) -> list[Strip]:
    items, commands = row(display.math).items, formula_commands(display.math)
    starts = [0]
    while starts[-1] + _ITEMS_PER_STRIP < len(items):
        later = range(starts[-1] + _ITEMS_PER_STRIP, len(items))
        starts.append(next((i for i in later if _starts_term(items, i)), len(items)))
    return [
        Strip(
            partial(_display_box, items[start:end], start > 0),
            3 + (end - start) / 10,
            commands,
            continues=start > 0,
        )
        for start, end in zip(starts, [*starts[1:], len(items)], strict=True)
        if start < end
    ]


def _starts_term(items: Sequence[Math], index: int) -> bool:
    return is_infix(items, index) and len(summands(items[index - 1 : index + 1])) == 2


def _display_box(items: Sequence[Math], continues: bool, page: Page) -> Box:
    em = page.setter.size
    box = formula_box(row(*items), page.setter, page.width - em, continues)
    return padded(box, left=em, top=0 if continues else 0.2 * em, bottom=0.2 * em)


def _text_box(parts: Sequence[Inline], page: Page) -> Box:
    em = page.setter.size
    box = sentence_box(parts, replace(page.setter, size=em - 1), page.width)
    return padded(box, top=0.15 * em, bottom=0.15 * em)
