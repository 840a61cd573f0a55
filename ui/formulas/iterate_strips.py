"""An iterate as strips of a sheet. A term is only built and typeset when it comes into view."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

from PySide6.QtGui import QColor, QPalette

from solver.algebra.formula import Formula, Iterate, Term
from solver.model.expression import Expression, Name, Number, Sum, map_children, walk
from solver.notation.blocks import Paragraph, paragraph
from solver.notation.breaking import fill
from solver.notation.math import Upright, row
from solver.notation.results import formula_expression, term_expression
from solver.notation.typesetting import iterate_label, joined, math_of, relation_of, summand_math

from ..theme import blend, is_dark, legible
from ..typeset.block_strips import paragraph_strip
from ..typeset.boxes import Box, Rule, coloured, padded, placed, stacked
from ..typeset.lines import Run, formula_box
from ..typeset.sheet import Command, Page, Strip

_CHARACTERS_PER_STRIP = 6000
# A symbol or a sign takes as long to set as this many digits.
_NODE_LENGTH = 20
_CHARACTERS_PER_LINE = 150
_MOST_TERMS_PER_STRIP = 36
# A coefficient in symbols may be a sum of thousands, which no strip could set in time.
_LONGEST_SUM = 80
_CUT = paragraph(f"A coefficient is cut at ⋯ after {_LONGEST_SUM} terms. Copy as gives all of it.")


def change_colour(palette: QPalette) -> QColor:
    return blend(QColor("#f0b400"), palette.base().color(), 0.16 if is_dark(palette) else 0.2)


def remark_strips(iterate: Iterate) -> list[Strip]:
    remarks: list[Paragraph] = []
    expanded = [name for name, formula in iterate.formulas.items() if formula.kind == "taylor"]
    if expanded and not any("Taylor" in note for note in iterate.notes):
        label = f"Taylor expansion, not the iterate itself: {', '.join(expanded)}."
        remarks.append(paragraph(label, warning=True))
    remarks += (paragraph(note, warning="Taylor" in note) for note in iterate.notes)
    if iterate.conditions:
        conditions = joined(map(math_of, iterate.conditions), Upright(",  "))
        remarks.append(paragraph("These formulas hold where ", conditions, "."))
    return [paragraph_strip(remark) for remark in remarks]


@dataclass(frozen=True, eq=False)
class FormulaStrips:
    name: str
    n: int
    formula: Formula
    changes: bytes
    is_decimal: bool
    colour: str
    commands: Sequence[Command]

    def strips(self) -> list[Strip]:
        terms = self.formula.terms
        if self.formula.denominator or not terms:
            return [Strip(partial(self._box, 0, len(terms)), 3, self.commands)]
        return [
            Strip(
                partial(self._box, start, end),
                2.5 * (1 + length // _CHARACTERS_PER_LINE),
                self.commands,
                continues=start > 0,
            )
            for start, end, length in self._batches()
        ]

    def _batches(self) -> Iterator[tuple[int, int, int]]:
        """(first term, end, characters) of each strip."""
        terms, start = self.formula.terms, 0
        # Coefficients grow along a series, so its opening terms are measured one by one.
        opening = map(self._length_of, terms[:_MOST_TERMS_PER_STRIP])
        for lengths in fill(opening, float, _CHARACTERS_PER_STRIP, 0):
            yield start, start + len(lengths), sum(lengths)
            start += len(lengths)
        if start < len(terms):
            length = max(self._length_of(terms[index]) for index in (len(terms) // 2, -1))
            count = min(max(_CHARACTERS_PER_STRIP // length, 1), _MOST_TERMS_PER_STRIP)
            yield from ((i, i + count, count * length) for i in range(start, len(terms), count))

    @property
    def _digits(self) -> int | None:
        return self.formula.digits if self.is_decimal else None

    def _length_of(self, term: Term) -> int:
        """Roughly how many characters it takes."""
        length = 0
        for node in islice(walk(term.coefficient), _CHARACTERS_PER_STRIP // _NODE_LENGTH):
            bits = 0
            if isinstance(node, Number):
                bits = node.value.numerator.bit_length() + node.value.denominator.bit_length()
            length += _NODE_LENGTH + (bits and (self._digits or bits // 3))
        return length

    def _box(self, start: int, end: int, page: Page) -> Box:
        em = page.setter.size
        cuts: list[Sum] = []
        runs = list(self._runs(start, end, change_colour(page.palette), cuts))
        box = formula_box(runs, page.setter, page.width - em / 2, indented=start > 0)
        if cuts:
            box = stacked((box, paragraph_strip(_CUT).lay_out(page)))
        box = padded(box, left=em / 2, top=0.2 * em * (start == 0), bottom=0.2 * em)
        if start > 0:
            return box
        # The compartment's colour in the plot.
        key = coloured(Rule(3, 0.75 * em, 0.2 * em), legible(self.colour, page.palette))
        return placed([(0, 0, key), (0, 0, box)])

    def _runs(self, start: int, end: int, patch: QColor, cuts: list[Sum]) -> Iterator[Run]:
        formula = self.formula
        if start == 0:
            label = row(iterate_label(self.name, self.n), relation_of(formula.kind), Upright(""))
            yield Run(label)
        if formula.denominator or not formula.terms:
            whole = _shortened(formula_expression(formula, self._digits), cuts)
            yield Run(math_of(whole), patch if any(self.changes) else None)
            return
        for index, term in enumerate(formula.terms[start:end], start):
            short = Term(_shortened(term.coefficient, cuts), term.shape)
            expression = term_expression(short, self._digits)
            math = summand_math(expression) if index else math_of(expression)
            yield Run(math, patch if self.changes[index] else None, continues=index > 0)


def _shortened(node: Expression, cuts: list[Sum]) -> Expression:
    if isinstance(node, Sum) and len(node.terms) > _LONGEST_SUM + 1:
        cuts.append(node)
        node = Sum((*node.terms[:_LONGEST_SUM], Name("⋯")))
    return map_children(node, lambda child: _shortened(child, cuts))
