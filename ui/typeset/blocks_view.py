"""A document of blocks: text, formulas, tables, and working that folds away."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from solver.notation.blocks import Block, Display, Heading, Paragraph, Table, Working, paragraph
from solver.notation.plain import blocks_text

from .block_strips import display_strips, heading_strip, link_strip, paragraph_strip
from .boxes import Box, padded
from .clipboard import table_commands
from .sheet import Page, Sheet, Strip
from .table_strips import table_strips


class BlocksView(Sheet):
    """Right-click a formula or a table to copy it. Kinds of block that it lacks are left out."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAccessibleName("Results")
        self.blocks: Sequence[Block] = ()
        self._open_titles: set[str] = set()

    def set_blocks(self, blocks: Sequence[Block]) -> None:
        """The scroll position and the open folds stay as they were."""
        self.blocks = blocks
        self.set_strips(list(self._strips(blocks)))

    def text(self) -> str:
        """Everything in the document, folded or not, as plain text."""
        return blocks_text(self.blocks)

    def toggle(self, title: str) -> None:
        """Open or fold the working of that title."""
        self._open_titles ^= {title}
        self.set_blocks(self.blocks)

    def _strips(self, blocks: Sequence[Block]) -> Iterator[Strip]:
        for block in blocks:
            match block:
                case Heading():
                    yield heading_strip(block)
                case Paragraph():
                    yield paragraph_strip(block)
                case Display():
                    yield from display_strips(block)
                case Table():
                    if block.caption:
                        yield paragraph_strip(paragraph(block.caption))
                    yield from table_strips(block)
                    yield link_strip("Copy table…", partial(self.pop_up, table_commands(block)))
                case Working(title, inside):
                    is_open = title in self._open_titles
                    label = f"{'▾' if is_open else '▸'} {title}"
                    yield link_strip(label, partial(self.toggle, title))
                    yield from map(_indented, self._strips(inside if is_open else ()))


def _indented(strip: Strip) -> Strip:
    def lay_out(page: Page) -> Box:
        indent = page.setter.size
        return padded(strip.lay_out(replace(page, width=page.width - indent)), left=indent)

    return replace(strip, lay_out=lay_out)
