"""Math → boxes, by TeX's rules. Lengths in em are those that STIX Two Math recommends."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from solver.notation.math import (
    Accent,
    Fenced,
    Grid,
    Math,
    Operator,
    Ratio,
    Root,
    Row,
    Scripts,
    Symbol,
    Upright,
)
from solver.notation.spacing import LARGE, column_widths, gap_before, is_prime, is_tall, operator_of

from .boxes import Box, Glyphs, Rule, beside, padded, placed, stacked
from .font import grown, letters

_AXIS = 0.258
_RULE = 0.06
_SMALLEST = 9
_RECENT_BOXES = 3000
_MARKS = {"~": "˜", "¯": "¯", "^": "ˆ"}


@dataclass(frozen=True)
class Typesetter:
    """Sets mathematics at `size` pixels to the em: `Typesetter(18).box(math).paint(…)`."""

    size: int
    bold: bool = False
    # Inside a sentence or a fraction, fractions and ∫ are set smaller.
    is_compact: bool = False
    is_script: bool = False

    @cached_property
    def script(self) -> Typesetter:
        return Typesetter(max(round(0.72 * self.size), _SMALLEST), self.bold, True, True)

    @cached_property
    def compact(self) -> Typesetter:
        return replace(self, is_compact=True)

    def width_in_em(self, math: Math) -> float:
        return self.box(math).width / self.size

    def text(self, text: str) -> Box:
        return letters(text, self.size, False, self.bold)

    @cached_property
    def _recent(self) -> dict[int, tuple[Math, Box]]:
        """By identity, as hashing would walk the tree. Holding the Math keeps its id in use."""
        return {}

    def box(self, math: Math) -> Box:
        # Breaking a wide formula measures its parts many times over.
        if (known := self._recent.get(id(math))) is None:
            if len(self._recent) > _RECENT_BOXES:
                self._recent.clear()
            known = self._recent[id(math)] = (math, self._set(math))
        return known[1]

    def _set(self, math: Math) -> Box:
        match math:
            case Upright(text):
                return self.text(text)
            case Symbol(text):
                return letters(text, self.size, True, self.bold)
            case Operator(text) if text in LARGE and not self.is_compact:
                return self._on_axis(grown(text, self.size, 1.25 * self.size))
            case Operator(text):
                return self.text("−" if text == "-" else text)
            case Row(items):
                return self._row(items)
            case Ratio(top, bottom):
                return self._ratio(top, bottom)
            case Scripts():
                return self._scripts(math)
            case Fenced():
                return self._fenced(math)
            case Root(radicand):
                return self._root(radicand)
            case Accent(base, mark):
                return self._accent(base, mark)
            case Grid(rows):
                return self._grid(rows)

    def _row(self, items: tuple[Math, ...]) -> Box:
        spacing = self.size * (0.25 if self.is_script else 1)
        parts, x = [], 0.0
        for index, item in enumerate(items):
            box = self.box(item)
            x += gap_before(items, index) * spacing
            parts.append((x, 0.0, box))
            x += box.width
        return placed(parts)

    def _ratio(self, numerator: Math, denominator: Math) -> Box:
        em = self.size
        inner = self.script if self.is_compact else self.compact
        top, bottom = inner.box(numerator), inner.box(denominator)
        rise, drop, gap = (0.42, 0.38, 0.12) if self.is_compact else (0.62, 0.66, 0.16)
        width, margin = max(top.width, bottom.width) + 0.12 * em, 0.1 * em
        rule = Rule(width, _RULE * em / 2, _RULE * em / 2)
        up = max(rise * em, (_AXIS + gap) * em + top.descent)
        down = max(drop * em, (gap - _AXIS) * em + bottom.ascent)
        parts = [
            ((width - top.width) / 2, -up, top),
            (0, -_AXIS * em, rule),
            ((width - bottom.width) / 2, down, bottom),
        ]
        return padded(placed(parts), left=margin, right=1.5 * margin)

    def _scripts(self, math: Scripts) -> Box:
        em = self.size
        base = self.box(math.base)
        below, above = (self.script.box(s) if s else Box() for s in (math.below, math.above))
        sign = operator_of(math.base)
        if sign in ("∑", "∏") and not self.is_compact:
            return self._limits(base, below, above)
        is_letter = isinstance(base, Glyphs) and sign not in LARGE
        up = max(0.38 * em, above.descent + 0.12 * em, 0 if is_letter else base.ascent - 0.3 * em)
        down = max(0.2 * em, below.ascent - 0.37 * em, 0 if is_letter else base.descent)
        if math.below and math.above:
            down += max(0.15 * em - (up - above.descent) - (down - below.ascent), 0)
        if is_prime(math.above):
            # The font's prime is already small and raised.
            above, up, down = self.text("′"), 0, max(0.22 * em, below.ascent - 0.37 * em)
        tuck = 0.45 * base.width if sign == "∫" else base.slant if isinstance(base, Glyphs) else 0
        parts = [(0.0, 0.0, base)]
        if math.below:
            parts.append((base.width - tuck, down, below))
        if math.above:
            parts.append((base.width + 0.03 * em, -up, above))
        return padded(placed(parts), right=0.04 * em)

    def _limits(self, base: Box, below: Box, above: Box) -> Box:
        gap = 0.14 * self.size
        width = max(base.width, below.width, above.width)
        heights = (0, base.descent + gap + below.ascent, -base.ascent - gap - above.descent)
        boxes = (base, below, above)
        return placed(((width - b.width) / 2, y, b) for b, y in zip(boxes, heights, strict=True))

    def _fenced(self, math: Fenced) -> Box:
        content = self.box(math.content)
        axis = _AXIS * self.size
        reach = 2 * max(content.ascent - axis, content.descent + axis)
        must_grow = reach > 1.6 * self.size or is_tall(math.content)

        def bracket(sign: str) -> Box:
            if not sign or not must_grow:
                return self.text(sign)
            return self._on_axis(grown(sign, self.size, max(0.9 * reach, reach - self.size / 3)))

        if isinstance(math.content, Grid):
            content = padded(content, left=0.2 * self.size, right=0.2 * self.size)
        return beside((bracket(math.left), content, bracket(math.right)))

    def _root(self, radicand: Math) -> Box:
        em = self.size
        content = padded(self.box(radicand), left=0.05 * em, top=0.2 * em, right=0.08 * em)
        sign = grown("√", em, content.height)
        top = content.ascent + (sign.height - content.height) / 2
        start = sign.width - 0.04 * em
        bar = Rule(content.width, 0, _RULE * em)
        return placed([(0, sign.height - top, sign), (start, -top, bar), (start, 0, content)])

    def _accent(self, math: Math, mark: str) -> Box:
        base, sign = self.box(math), self.text(_MARKS.get(mark, mark))
        lift = max(base.ascent - 0.48 * self.size, 0)
        skew = 0.08 * self.size if isinstance(math, Symbol | Scripts) else 0
        stem = self.box(math.base) if isinstance(math, Scripts) else base
        return placed([(0, 0, base), (max((stem.width - sign.width) / 2 + skew, 0), -lift, sign)])

    def _grid(self, rows: tuple[tuple[Math, ...], ...]) -> Box:
        em = self.size
        cells = [[self.box(cell) for cell in each] for each in rows]
        widths = column_widths([[cell.width for cell in each] for each in cells])
        # Matrices are centred; cases and wrapped lines, which hold words or sums, are not.
        is_centred = len(widths) > 1 and rows[-1][-1:] != (Upright("otherwise"),)
        lines = []
        for each in cells:
            parts, x = [(0.0, 0.0, Box(0, 0.7 * em, 0.2 * em))], 0.0
            for cell, width in zip(each, widths, strict=False):
                parts.append((x + is_centred * (width - cell.width) / 2, 0, cell))
                x += width + em
            lines.append(placed(parts))
        grid = stacked(lines, 0.35 * em)
        grid.width = sum(widths) + em * max(len(widths) - 1, 0)
        return self._on_axis(grid)

    def _on_axis(self, box: Box) -> Box:
        return placed([(0, (box.ascent - box.descent) / 2 - _AXIS * self.size, box)])
