"""VIM and IVIM, from the split of the equations to the integrand of one step."""

from collections.abc import Iterator
from functools import partial

from ..algebra.formula import Formula
from ..algebra.schemes import Variational
from ..algebra.splitting import linear_rates
from ..exact.branches import holds_switch
from ..exact.engine import Step
from ..exact.functions import Function, Taylor
from ..exact.writing import Writer
from ..methods.ivim import IVIM
from ..model.calculus import derivative, signed_terms
from ..model.evaluation import evaluate
from ..model.expression import ZERO as NOTHING
from ..model.expression import (
    Call,
    Expression,
    Name,
    Sum,
    add,
    multiply,
    names_in,
    negate,
    number,
    terms_of,
)
from ..notation.blocks import Block, Display, Heading, Working, paragraph
from ..notation.math import Accent, Fenced, Math, Ratio, Scripts, Symbol, Upright, row
from ..notation.names import name_math
from ..notation.typesetting import EQUALS, MINUS, PLUS, math_of
from .lesson import Lesson, constant_math
from .signs import (
    ONE,
    ZERO,
    T,
    at,
    brackets,
    display,
    equation,
    integral,
    math_with,
    minus,
    of,
    plus_one,
    primed,
)

_U, _DELTA, _PARTIAL = Symbol("u"), Symbol("δ"), Upright("∂")
# Stands for the variable of integration until an expression is set.
_S = Name("_s")


class VariationalLesson:
    def __init__(self, lesson: Lesson) -> None:
        self._lesson = lesson
        system, scheme = lesson.system, lesson.plan.method.scheme
        self._is_improved = scheme != Variational("zero")
        self._moves_own_terms = scheme == IVIM.scheme
        found = linear_rates(system, scheme, lesson.settings)
        self._linear = dict(zip(system.names, found, strict=True))
        self._rates = dict(zip(system.names, system.rates, strict=True))
        self._s, self._n = lesson.s, lesson.letter("nmj")
        self._a, self._multiplier = lesson.letter("acκ"), lesson.letter("λΛℓ")

    def blocks(self) -> Iterator[Block]:
        yield from self._split()
        yield from self._functional()
        yield from self._stationary_conditions()
        yield from self._multipliers()
        yield from self._iteration_formula()
        n = self._lesson.n
        yield Heading(f"This step: from iterate {n - 1} to {n}" if n else "This step: iterate 0", 2)
        yield from self._lesson.worked(self._step if n else self._first_guess)

    def _split(self) -> Iterator[Block]:
        yield Heading("Linear and other terms", 2)
        if not self._is_improved:
            yield paragraph(
                "VIM takes the derivative alone as the linear part of each equation. "
                "The whole right side counts as other terms."
            )
        elif not self._moves_own_terms:
            yield paragraph("The method adds a term ", row(self._a, _U), " to both sides.")
        else:
            yield paragraph(
                "In each equation, the terms that are a constant times its own compartment go to "
                "the left, as ", row(self._a, _U), ". The method solves the left side exactly, and "
                "takes the other terms from the iterate before.",
            )  # fmt: skip
        for name in self._lesson.names:
            own = name_math(name)
            left = self._left_side(name, primed(own), own)
            statements = [equation(left, self._lesson.math(self._others(name)))]
            if self._is_improved:
                statements.append(equation(at(self._a, own), *self._linear_rate_sides(name)))
            yield display(*statements)
        yield from self._lesson.forcing()
        if typed := [name for name in self._lesson.names if self._is_typed(name)]:
            yield paragraph(
                f"For {', '.join(typed)} the rate was typed, so its term is added to both sides."
            )

    def _functional(self) -> Iterator[Block]:
        yield Heading("The correction functional", 2)
        yield paragraph(
            "An iterate does not quite satisfy its equation. What it misses by is weighted with a "
            "multiplier ", self._multiplier, ", integrated, and added as a correction. A tilde "
            "marks a restricted term, which is held fixed when the iterate is varied.",
        )  # fmt: skip
        for name in self._lesson.names:
            weight = of(at(self._multiplier, name_math(name)), self._s, T)
            yield self._correction(name, PLUS, weight, is_restricted=True)

    def _stationary_conditions(self) -> Iterator[Block]:
        s, multiplier = self._s, self._multiplier
        varied = row(_DELTA, at(_U, self._n))
        slope = Ratio(row(_PARTIAL, multiplier), row(_PARTIAL, s))
        inside = row(slope, MINUS, self._a, multiplier) if self._is_improved else slope
        at_end = row(ONE, PLUS, of(multiplier, T, T))
        yield Heading("Stationary conditions", 2)
        yield paragraph(
            "The best multiplier makes the next iterate insensitive to a small error ", varied,
            " in this one, for each compartment ", _U, ". Vary the functional and integrate by "
            "parts. Restricted terms do not vary, and neither does the start value:",
        )  # fmt: skip
        by_parts = integral(self._lesson.begin, s, Fenced(inside), of(varied, s))
        yield display(
            equation(
                of(row(_DELTA, at(_U, plus_one(self._n))), T),
                row(Fenced(at_end), of(varied, T), MINUS, by_parts),
            )
        )
        yield paragraph("This is zero for every ", varied, " only if both brackets are:")
        yield display(equation(inside, ZERO), equation(at_end, ZERO))

    def _multipliers(self) -> Iterator[Block]:
        yield Heading("The multiplier", 2)
        general = of(self._multiplier, self._s, T)
        if not self._is_improved:
            yield paragraph("The first condition makes it constant, and the second fixes it:")
            yield display(equation(general, row(MINUS, ONE)))
            return
        solution = Scripts(Symbol("e"), above=row(self._a, Fenced(minus(self._s, T))))
        yield paragraph("The two conditions give ", equation(general, row(MINUS, solution)), ":")
        for name in self._lesson.names:
            left = of(at(self._multiplier, name_math(name)), self._s, T)
            rates = dict.fromkeys((self._linear[name], self._value(self._linear[name])))
            yield display(equation(left, *(row(MINUS, *self._kernel(a) or [ONE]) for a in rates)))

    def _iteration_formula(self) -> Iterator[Block]:
        yield Heading("The iteration formula", 2)
        yield paragraph("With the multiplier put in and the restriction lifted:")
        for name in self._lesson.names:
            yield self._correction(name, MINUS, *self._kernel(self._linear[name]))
        if self._lesson.settings.sequential:
            yield paragraph("Each compartment reads the newest iterates of those before it.")
        yield Working("The same as a linear problem", tuple(self._linear_problems()))

    def _linear_problems(self) -> Iterator[Block]:
        yield paragraph(
            "Differentiating the iteration formula gives a linear equation for the next iterate, "
            "which starts from the start value. This is the form that is solved."
        )
        for name in self._lesson.names:
            new = at(name_math(name), plus_one(self._n))
            others = self._lesson.with_state(self._others(name), partial(self._read_by, name))
            yield display(equation(self._left_side(name, primed(new), new), others))

    def _first_guess(self, step: Step) -> Iterator[Block]:
        lesson, writer = self._lesson, Writer(step.engine.stage, step.engine.field)
        is_typed = lesson.number == 1 and any(
            text.strip() for _, text in lesson.settings.first_guess
        )
        yield paragraph(
            "The iteration begins with the typed first guess, and elsewhere the start values."
            if is_typed
            else "The iteration begins with the start values, held constant."
        )
        for name, function in zip(lesson.names, step.state, strict=False):
            shown = lesson.formula(writer.formula(function))
            yield display(equation(of(at(name_math(name), 0), T), shown))

    def _step(self, step: Step) -> Iterator[Block]:
        lesson, engine = self._lesson, step.engine
        writer = Writer(engine.stage, engine.field)
        yield paragraph(
            f"Iterate {step.n - 1} is put into the square bracket, which gives the integrand. "
            + ("The result is cut at the highest power." if engine.stage.cut is not None else "")
        )
        linear, starts = engine.linear_rates(), engine.starts()
        for index, name in enumerate(lesson.names):
            own, rate = name_math(name), writer.constant(linear[index])
            residual = _residual_formula(writer, engine.residual(step, index))
            inside = (*self._kernel(rate), brackets(lesson.formula(residual, self._s)))
            corrected = minus(of(at(own, step.n - 1), T), integral(lesson.begin, self._s, *inside))
            # A typed first guess need not begin at the start value, but every later iterate does.
            if miss := starts[index] - step.before[index].taylor.polynomial[0]:
                decay = self._kernel(rate, lesson.begin)
                corrected = row(corrected, PLUS, Fenced(math_of(writer.constant(miss))), *decay)
            yield display(equation(of(at(own, step.n), T), corrected))
            yield Display(row(EQUALS, lesson.formula(writer.formula(step.state[index]))))

    def _correction(
        self, name: str, sign: Math, *weight: Math, is_restricted: bool = False
    ) -> Display:
        lesson, own, s = self._lesson, name_math(name), self._s
        old = at(own, self._n)

        def read(other: str) -> Math:
            return of(self._read_by(name, other, is_restricted), s)

        missing = add(map(negate, terms_of(self._others(name))))
        others = lesson.with_state(missing, read, s) if missing != NOTHING else None
        residual = _continued(self._left_side(name, of(primed(old), s), of(old, s)), others)
        correction = integral(lesson.begin, s, *weight, brackets(residual))
        return display(
            equation(of(at(own, plus_one(self._n)), T), row(of(old, T), sign, correction))
        )

    def _read_by(self, reader: str, name: str, is_restricted: bool = False) -> Math:
        """The iterate of `name` that the equation of `reader` reads."""
        names = self._lesson.system.names
        is_newer = self._lesson.settings.sequential and names.index(name) < names.index(reader)
        shown = at(name_math(name), plus_one(self._n) if is_newer else self._n)
        return Scripts(Accent(shown.base), shown.below) if is_restricted else shown

    def _left_side(self, name: str, slope: Math, value: Math) -> Math:
        term = multiply((self._linear[name], Name(name)))
        return _continued(slope, math_with(term, {name: value}) if term != NOTHING else None)

    def _others(self, name: str) -> Expression:
        """f + a u, with the author's brackets kept around terms that hold no part of a u."""
        rate, linear = self._rates[name], self._linear[name]
        if linear == NOTHING:
            return rate
        if self._is_typed(name) or not self._moves_own_terms:
            return add((rate, multiply((linear, Name(name)))))
        kept: list[Expression] = []
        for term in terms_of(rate):
            parts = signed_terms(term)
            others = [part for part in parts if not self._is_linear(part, name)]
            kept += [term] if len(others) == len(parts) else others
        return add(kept)

    def _is_linear(self, term: Expression, name: str) -> bool:
        moving = {"t", *self._lesson.system.names}
        if names_in(term) & moving != {name} or holds_switch([term]):
            return False
        return moving.isdisjoint(names_in(derivative(term, name)))

    def _is_typed(self, name: str) -> bool:
        return bool(dict(self._lesson.settings.linear_rates).get(name, "").strip())

    def _linear_rate_sides(self, name: str) -> list[Math]:
        rate = self._linear[name]
        return list(dict.fromkeys((math_of(rate), constant_math(self._value(rate)))))

    def _value(self, constant: Expression) -> Expression:
        lesson = self._lesson
        if lesson.settings.symbols:
            return constant
        value = evaluate(constant, lesson.system.values)
        return constant if isinstance(value, float) else number(value)

    def _kernel(self, rate: Expression, since: Math | None = None) -> list[Math]:
        """exp(a (s - t)), or nothing for a = 0."""
        if rate == NOTHING:
            return []
        exponent = multiply((rate, Sum((_S, negate(Name("t"))))))
        return [math_with(Call("exp", (exponent,)), {_S.name: since or self._s})]


def _continued(first: Math, rest: Math | None) -> Math:
    """The sum of the two, where `rest` may begin with its own minus sign."""
    if rest is None:
        return first
    return row(first, rest) if row(rest).items[0] == MINUS else row(first, PLUS, rest)


def _residual_formula(writer: Writer, residual: Function) -> Formula:
    if not isinstance(residual, Taylor):
        return writer.formula(residual)
    if residual.quotient:
        return writer.quotient(*residual.quotient)
    # The derivative in it is known to one degree less than the iterate.
    return writer.expansion(residual.polynomial.truncate(residual.field.taylor_degree))
