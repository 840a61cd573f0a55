"""Typeset mathematics as a tree. The window, LaTeX, Word and the PDF all draw from it.

Leaves hold Unicode text (β, −, ∫, ≤), which each writer escapes for its own format.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Symbol:
    """A variable, in italics."""

    text: str


@dataclass(frozen=True, slots=True)
class Upright:
    """Digits, a function's name, or words."""

    text: str


@dataclass(frozen=True, slots=True)
class Operator:
    """A sign, relation, punctuation mark, ∫ or ∑. A long row may break before + − or =."""

    text: str


@dataclass(frozen=True, slots=True)
class Row:
    items: tuple[Math, ...]


@dataclass(frozen=True, slots=True)
class Ratio:
    numerator: Math
    denominator: Math


@dataclass(frozen=True, slots=True)
class Scripts:
    """A base with a subscript, a superscript or both; on ∫ and ∑ they are the limits."""

    base: Math
    below: Math | None = None
    above: Math | None = None


@dataclass(frozen=True, slots=True)
class Root:
    radicand: Math


@dataclass(frozen=True, slots=True)
class Fenced:
    """Brackets that grow with their content: ( ) [ ] { } | or "" for none."""

    content: Math
    left: str = "("
    right: str = ")"


@dataclass(frozen=True, slots=True)
class Accent:
    """A tilde (~), bar (¯) or hat (^) over the base."""

    base: Math
    mark: str = "~"


@dataclass(frozen=True, slots=True)
class Grid:
    """The cells of a matrix or of cases, to be wrapped in `Fenced`."""

    rows: tuple[tuple[Math, ...], ...]


Math = Symbol | Upright | Operator | Row | Ratio | Scripts | Root | Fenced | Accent | Grid


def row(*items: Math) -> Row:
    """The items side by side, with rows among them spliced in so that lines can break there."""
    return Row(
        tuple(x for item in items for x in (item.items if isinstance(item, Row) else (item,)))
    )
