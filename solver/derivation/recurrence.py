"""The differential transform of an expression, written out with the rules of `exact.series`."""

from collections.abc import Iterator
from fractions import Fraction

from ..algebra.terms import power_of
from ..model.calculus import derivative, divide
from ..model.expression import (
    TIME,
    Call,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    add,
    multiply,
    names_in,
    negate,
    number,
    substitute,
)
from ..notation.math import Accent, Fenced, Math, Ratio, Scripts, Symbol, row
from ..notation.names import name_math
from ..notation.typesetting import MINUS, PLUS, math_of
from .lesson import Lesson
from .signs import ONE, ZERO, at, brackets, equation, math_with, minus, of, summation

DELTA = Symbol("δ")


def hatted(base: Math) -> Math:
    if isinstance(base, Scripts):
        return Scripts(Accent(base.base, "^"), base.below)
    return Accent(base, "^")


class Transform:
    """A part that is not a sum or a product of two gets a letter and a recurrence of its own."""

    def __init__(self, lesson: Lesson) -> None:
        self._lesson = lesson
        self.k, self.j = lesson.letter("kκn"), lesson.letter("jℓi")
        self._helper = lesson.letter("wvz")
        self._moving = {"t", *lesson.system.names}
        self._helpers: list[Expression] = []
        self._marks: dict[str, Math] = {}

    def of(self, node: Expression, index: Math) -> Math:
        return math_with(self._transformed(node, index, may_sum=True), self._marks)

    def helpers(self) -> Iterator[tuple[Math, Math]]:
        """The definition and the recurrence of each helper so far, and of those that they need."""
        for count, node in enumerate(self._helpers, start=1):
            letter = at(self._helper, count)
            rule = self._rule(node)
            yield equation(letter, math_of(node)), equation(of(hatted(letter), self.k), rule)

    def _transformed(self, node: Expression, index: Math, may_sum: bool) -> Expression:
        if self._is_constant(node):
            return node if index == ZERO else multiply((node, self._mark(of(DELTA, index))))
        match node:
            case Name(name) if name != "t":
                return self._mark(of(hatted(name_math(name)), index))
            case Negative(operand):
                return negate(self._transformed(operand, index, may_sum))
            case Sum(terms):
                return add(self._transformed(term, index, may_sum) for term in terms)
            case Quotient(top, bottom) if self._is_constant(bottom):
                scale, rest = self._factors(top)
                inner = self._transformed(multiply(rest), index, may_sum)
                return multiply((divide(scale, bottom), inner))
            case Product() | Power() | Quotient() if (split := self._factors(node))[1] != [node]:
                return self._product(*split, index, may_sum)
            case Power(base, Number(value)) if may_sum and value.denominator == 1 and value > 1:
                halves = (value // 2, value - value // 2)
                left, right = (power_of(base, int(half)) for half in halves)
                return self._mark(self._convolution(ZERO, left, right))
        return self._mark(of(self._letter(node), index))

    def _product(
        self, scale: Expression, factors: list[Expression], index: Math, may_sum: bool
    ) -> Expression:
        if len(factors) == 1:
            return multiply((scale, self._transformed(factors[0], index, may_sum)))
        if not may_sum:
            return multiply((scale, self._mark(of(self._letter(multiply(factors)), index))))
        return multiply(
            (scale, self._mark(self._convolution(ZERO, factors[0], multiply(factors[1:]))))
        )

    def _factors(self, node: Expression) -> tuple[Expression, list[Expression]]:
        """The constant factor of a product, and those that vary."""
        match node:
            case _ if self._is_constant(node):
                return node, []
            case Negative(operand):
                scale, rest = self._factors(operand)
                return negate(scale), rest
            case Product(parts):
                splits = [self._factors(part) for part in parts]
                return multiply(s for s, _ in splits), [x for _, rest in splits for x in rest]
            case Quotient(top, bottom) if not self._is_constant(top):
                scale, rest = self._factors(top)
                if self._is_constant(bottom):
                    return divide(scale, bottom), rest
                return scale, [Quotient(multiply(rest), bottom)]
            case Power(base, Number(value)) if value == 1:
                return self._factors(base)
        return number(1), [node]

    def _rule(self, node: Expression) -> Math:
        k, j = self.k, self.j
        match node:
            case Name():
                later = of(DELTA, minus(k, ONE))
                begin = self._lesson.begin
                return later if begin == ZERO else row(begin, of(DELTA, k), PLUS, later)
            case Quotient(top, bottom):
                known = self._convolution(ONE, bottom, node, as_letter=True)
                return row(
                    Ratio(ONE, self._plain(bottom, ZERO)), brackets(self.of(top, k), MINUS, known)
                )
            case Call("sqrt", (base,)):
                return self._power_rule(node, base, number(Fraction(1, 2)))
            case Power(_, Number(value)) if value.denominator == 1 and value > 1:
                pass
            case Power(base, exponent) if self._is_constant(exponent):
                return self._power_rule(node, base, exponent)
            case Power(base, exponent):
                inner = multiply((exponent, Call("log", (base,))))
                return row(Ratio(ONE, k), self._convolution(ONE, inner, node, j, as_letter=True))
            case Call(function, (argument,)):
                slope = substitute(derivative(Call(function, (TIME,)), "t"), {"t": argument})
                return row(Ratio(ONE, k), self._convolution(ONE, argument, slope, j))
        return self.of(node, k)

    def _power_rule(self, node: Expression, base: Expression, exponent: Expression) -> Math:
        raised = add((exponent, number(1)))
        if isinstance(exponent, Number):
            raised = number(exponent.value + 1)
        weight = add((multiply((raised, self._mark(self.j))), negate(self._mark(self.k))))
        total = self._convolution(
            ONE, base, node, Fenced(math_with(weight, self._marks)), as_letter=True
        )
        return row(Ratio(ONE, row(self.k, self._factor(base, ZERO))), total)

    def _convolution(
        self,
        first: Math,
        left: Expression,
        right: Expression,
        *weight: Math,
        as_letter: bool = False,
    ) -> Math:
        """Σ weight · left(j) · right(k - j), for j from `first` to k."""
        rest = minus(self.k, self.j)
        over = self._factor(left, self.j)
        under = of(self._letter(right), rest) if as_letter else self._factor(right, rest)
        return summation(self.j, first, self.k, *weight, over, under)

    def _plain(self, node: Expression, index: Math) -> Math:
        return math_with(self._transformed(node, index, may_sum=False), self._marks)

    def _factor(self, node: Expression, index: Math) -> Math:
        transformed = self._transformed(node, index, may_sum=False)
        shown = math_with(transformed, self._marks)
        return shown if isinstance(transformed, Name) else Fenced(shown)

    def _letter(self, node: Expression) -> Math:
        if node not in self._helpers:
            self._helpers.append(node)
        return hatted(at(self._helper, self._helpers.index(node) + 1))

    def _mark(self, shown: Math) -> Name:
        name = f"_mark{len(self._marks)}"
        self._marks[name] = shown
        return Name(name)

    def _is_constant(self, node: Expression) -> bool:
        return self._moving.isdisjoint(names_in(node))
