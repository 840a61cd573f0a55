"""A document as a list of blocks. A panel of the window and a section of a report show the same."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from .math import Math

# Strings are plain text, never markup.
Inline = str | Math


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Inline, ...]
    warning: bool = False


@dataclass(frozen=True)
class Display:
    """A formula on lines of its own, broken to fit."""

    math: Math


@dataclass(frozen=True)
class Table:
    """Floats are rounded for the eye, and copied to a spreadsheet in full."""

    header: tuple[Inline, ...]
    rows: tuple[tuple[Inline | float, ...], ...]
    caption: str = ""
    # (row, column) of each cell in bold.
    bold: frozenset[tuple[int, int]] = frozenset()
    digits: int = 6
    # Whether every number has a power of ten and all its digits, as in a table of errors.
    scientific: bool = False


@dataclass(frozen=True)
class Working:
    """Steps that the window folds away behind `title`, and a report prints."""

    title: str
    blocks: tuple[Block, ...]


Block = Heading | Paragraph | Display | Table | Working


def in_words(items: Sequence[str], word: str = "and") -> str:
    """E, I and Q"""
    return f" {word} ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def paragraph(*parts: Inline, warning: bool = False) -> Paragraph:
    return Paragraph(parts, warning)
