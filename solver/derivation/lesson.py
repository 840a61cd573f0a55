"""What every part of one derivation shares: the model, the stage, the step and the letters."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from ..algebra.formula import Formula
from ..exact.engine import Step, steps_of
from ..exact.refusals import explained
from ..exact.stage import Stage
from ..exact.writing import Writer, time_number
from ..model.calculus import divide
from ..model.expression import (
    TIME,
    Expression,
    Name,
    Number,
    add,
    map_children,
    multiply,
    names_in,
    node_count,
    walk,
)
from ..notation.blocks import Block, Display, paragraph
from ..notation.decimals import in_decimals
from ..notation.math import Math, Operator, Symbol, row
from ..notation.names import name_math
from ..notation.typesetting import PLUS, iterate_label, math_of
from ..problems import InputError, LimitError
from ..solving.exact_plan import Plan
from .signs import DOTS, T, display, equation, math_with, of

SHOWN_COMPARTMENTS = 12
# A formula is cut short after so many terms or nodes, and set in decimals past so many digits.
_SHOWN_TERMS, _SHOWN_NODES, _EXACT_DIGITS = 12, 400, 24
_MOST_DECIMALS = 20
# A step that needs more than this share of the limits is too long to learn from.
_SHARE = 1 / 10


class Lesson:
    """Step `n` of stage `number`."""

    def __init__(self, plan: Plan, number: int, n: int) -> None:
        self.plan = plan
        self.system = plan.system
        self.settings = plan.settings
        self.number = number
        self.n = max(0, min(n, plan.counts[number - 1]))
        self.names = self.system.names[:SHOWN_COMPARTMENTS]
        self.begin = math_of(time_number(plan.span(number)[0]))
        self._taken = {name_math(name) for name in plan.model.declared_names}
        self.s = self.letter("sτξ")

    def letter(self, choices: str) -> Symbol:
        """The first of these letters that the model does not use itself."""
        free = (Symbol(letter) for letter in choices if Symbol(letter) not in self._taken)
        return next(free, Symbol(choices[0]))

    @cached_property
    def stage(self) -> Stage:
        return self.plan.stage(self.number)

    def with_state(
        self, expression: Expression, shown: Callable[[str], Math], time: Math = T
    ) -> Math:
        """`expression` with each compartment set as `shown(name)`, and t as `time`."""
        marks = {name: shown(name) for name in self.system.names}
        marks |= {name: of(name_math(name), time) for name in self._forcing.values()}
        return math_with(self._with_forcing_named(expression), {**marks, "t": time})

    def math(self, expression: Expression) -> Math:
        return self.with_state(expression, name_math)

    def forcing(self) -> Iterator[Block]:
        """The definitions that `math` and `with_state` leave as names."""
        used = set().union(*(names_in(self._with_forcing_named(f)) for f in self.system.rates))
        for formula, name in self._forcing.items():
            if name in used:
                yield display(equation(of(name_math(name), T), math_of(formula)))

    @cached_property
    def _forcing(self) -> dict[Expression, str]:
        """What reads t alone reads far better under the author's name than written out."""
        return {
            formula: name
            for name, formula in self.system.moving.items()
            if formula != TIME and names_in(formula).isdisjoint(self.system.names)
        }

    def _with_forcing_named(self, node: Expression) -> Expression:
        if not self._forcing:
            return node
        if node in self._forcing:
            return Name(self._forcing[node])
        return map_children(node, self._with_forcing_named)

    def worked(self, blocks: Callable[[Step], Iterable[Block]]) -> list[Block]:
        """`blocks` of the current step, or a sentence on why that step cannot be written out."""
        try:
            with explained(lambda: f"Step {self.n}", lambda: ""):
                return list(blocks(next(s for s in steps_of(self.stage, _SHARE) if s.n == self.n)))
        except LimitError:
            return [paragraph(f"Step {self.n} is too long to write out. Earlier steps are alike.")]
        except InputError as problem:
            return [paragraph(problem.advice, warning=True)]

    def iterate(self, step: Step) -> Iterator[Block]:
        """Without an index, which a series method gives to its terms."""
        writer = Writer(step.engine.stage, step.engine.field)
        for name, function in zip(self.names, step.state, strict=False):
            shown = self.formula(writer.formula(function))
            yield Display(row(iterate_label(name), Operator("≈"), shown))

    def formula(self, formula: Formula, time: Math | None = None) -> Math:
        """The first terms of a formula, in `time` if given. Dots stand for any others."""
        terms = list(_leading_terms(formula))
        shown = _readable(add(terms), formula.digits)
        if formula.denominator:
            below = add(multiply((term.coefficient, term.shape)) for term in formula.denominator)
            shown = divide(shown, _readable(below, formula.digits))
        math = math_with(shown, {"t": time} if time else {})
        if len(terms) == len(formula.terms) and formula.kind != "taylor":
            return math
        return row(math, PLUS, DOTS) if terms else DOTS


def constant_math(constant: Expression) -> Math:
    return math_of(_readable(constant, 10))


def _leading_terms(formula: Formula) -> Iterator[Expression]:
    nodes = 0
    for term in formula.terms[: None if formula.denominator else _SHOWN_TERMS]:
        product = multiply((term.coefficient, term.shape))
        nodes += node_count(product)
        if nodes > _SHOWN_NODES and not formula.denominator:
            return
        yield product


def _readable(expression: Expression, digits: int) -> Expression:
    numbers = (node.value for node in walk(expression) if isinstance(node, Number))
    if all(x.numerator * x.denominator < 10**_EXACT_DIGITS for x in numbers):
        return expression
    return in_decimals(expression, min(digits, _MOST_DECIMALS))
