"""An iterate as strips of a sheet. A term is only built and typeset when it comes into view."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, partial
from itertools import islice

from solver.algebra.formula import Formula, Iterate, Term
from solver.model.expression import Expression, Name, Number, Sum, map_children, multiply, walk
from solver.notation.blocks import Paragraph, paragraph
from solver.notation.decimals import in_decimals
from solver.notation.math import Upright, row
from solver.notation.results import formula_expression
from solver.notation.typesetting import iterate_label, joined, math_of, relation_of, summand_math

from ..theme import legible
from ..typeset.block_strips import paragraph_strip
from ..typeset.boxes import Box, Rule, coloured, padded, placed, stacked
from ..typeset.lines import Lines, Run
from ..typeset.sheet import Command, Page, Strip
from .change_key import mark_pens

_CHARACTERS_PER_STRIP = 6000
# A symbol or a sign takes as long to set as this many digits.
_NODE_LENGTH = 20
_CHARACTERS_PER_LINE = 150
_MOST_TERMS_PER_STRIP = 36
# The strips that a step brings into view are short, so that little is set beyond them.
_OPENING_STRIPS, _TERMS_PER_OPENING_STRIP = 6, 10
# A coefficient in symbols may be a sum of thousands, which no strip could set in time.
_LONGEST_SUM = 80
_CUT = paragraph(f"A coefficient is cut at ⋯ after {_LONGEST_SUM} terms. Copy as gives all of it.")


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
    # For each size of page, the term that a strip begins with, once it or its neighbour is set.
    _starts: dict[tuple[float, int], dict[int, int]] = field(default_factory=dict)

    def strips(self) -> list[Strip]:
        return [
            Strip(
                partial(self._box, index),
                2.5 * (1 + length // _CHARACTERS_PER_LINE),
                self.commands,
                continues=index > 0,
            )
            for index, (_, length) in enumerate(self._plan)
        ]

    @cached_property
    def _plan(self) -> list[tuple[int, int]]:
        """The first term of each strip, were no line filled up, and its characters."""
        terms, start = self.formula.terms, 0
        plan: list[tuple[int, int]] = []
        if self.formula.denominator or not terms:
            return [(0, 0)]
        while start < len(terms):
            # Coefficients grow along a series, so a later term is the measure.
            if len(plan) < _OPENING_STRIPS:
                most = _TERMS_PER_OPENING_STRIP
                length = self._length_of(terms[min(start + most, len(terms)) - 1])
            elif len(plan) == _OPENING_STRIPS:
                most = _MOST_TERMS_PER_STRIP
                length = max(self._length_of(terms[index]) for index in (len(terms) // 2, -1))
            count = min(max(_CHARACTERS_PER_STRIP // length, 1), most, len(terms) - start)
            plan.append((start, count * length))
            start += count
        return plan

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

    def _box(self, index: int, page: Page) -> Box:
        em = page.setter.size
        cuts: list[Sum] = []
        lines = Lines(page.setter, page.width - em / 2, indented=index > 0)
        if index == 0:
            label = iterate_label(self.name, self.n)
            lines.add(Run(row(label, relation_of(self.formula.kind), Upright(""))))
        if self.formula.denominator or not self.formula.terms:
            whole = _shortened(formula_expression(self.formula, self._digits), cuts)
            lines.add(Run(math_of(whole), mark_pens(page.palette)[max(self.changes, default=0)]))
        elif not self._add_terms(lines, index, page, cuts):
            return Box()
        box = lines.box()
        if cuts:
            box = stacked((box, paragraph_strip(_CUT).lay_out(page)))
        box = padded(box, left=em / 2, top=0.2 * em * (index == 0), bottom=0.2 * em)
        if index > 0:
            return box
        # The compartment's colour in the plot.
        key = coloured(Rule(3, 0.75 * em, 0.2 * em), legible(self.colour, page.palette))
        return placed([(0, 0, key), (0, 0, box)])

    def _add_terms(self, lines: Lines, index: int, page: Page, cuts: list[Sum]) -> int:
        """How many. The last line is filled up from the strips that are not yet set."""
        planned = [*(start for start, _ in self._plan), len(self.formula.terms)]
        ends = {0: 0, len(self._plan): planned[-1]}
        starts = self._starts.setdefault((page.width, page.setter.size), ends)
        start = end = starts.setdefault(index, planned[index])
        following = min(later for later in starts if later > index)
        least = starts.get(index + 1, planned[index + 1])
        pens = mark_pens(page.palette)
        while end < starts[following]:
            term, cut = self.formula.terms[end], list[Sum]()
            if end >= least and self._length_of(term) > 2 * _CHARACTERS_PER_LINE:
                break
            factors = _shortened(term.coefficient, cut), term.shape
            if digits := self._digits:
                factors = in_decimals(factors[0], digits), _decimal_shape(term.shape, digits)
            math = (summand_math if end else math_of)(multiply(factors))
            if not lines.add(Run(math, pens[self.changes[end]], end > 0), may_wrap=end < least):
                break
            cuts += cut
            end += 1
        for later in range(index + 1, min(bisect_right(planned, end), following)):
            starts[later] = end
        return end - start


# The same shapes come back in every compartment and at every step.
_decimal_shape = lru_cache(maxsize=1024)(in_decimals)


def _shortened(node: Expression, cuts: list[Sum]) -> Expression:
    if isinstance(node, Sum) and len(node.terms) > _LONGEST_SUM + 1:
        cuts.append(node)
        node = Sum((*node.terms[:_LONGEST_SUM], Name("⋯")))
    return map_children(node, lambda child: _shortened(child, cuts))
