"""The derivation for a Caputo or Caputo–Fabrizio model."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from ..algebra.schemes import Integrator, Series
from ..algebra.splitting import source_terms
from ..exact.branches import holds_switch
from ..exact.engine import Step
from ..exact.refusals import explained
from ..fractional.engines import FractionalEngine
from ..fractional.order import NO_JUMP, refusal
from ..fractional.stages import Stages
from ..fractional.writing import formula_of
from ..methods.registry import method_named
from ..model.expression import names_in
from ..model.model import Model
from ..notation.blocks import Block, Display, Heading, Working, paragraph
from ..notation.math import Fenced, Math, Operator, Ratio, Scripts, Symbol, Upright, row
from ..notation.names import name_math
from ..notation.typesetting import MINUS, PLUS, iterate_label, math_of
from ..problems import InputError, LimitError
from ..progress import Watcher, unwatched
from ..settings import Settings
from ..solving.exact_plan import Plan
from .decomposition import expansion_orders
from .lesson import SHOWN_COMPARTMENTS, Lesson
from .recurrence import hatted
from .signs import ONE, ZERO, T, at, brackets, display, equation, integral, minus, of, plus_one

_U, _F = Symbol("u"), Symbol("f")
_REFERENCE = (
    "The reference solves this integral equation outright, by collocation at 16 Radau points on "
    "panels that shrink towards t = 0 and every jump, at a tolerance of 1e-10. It has no iterates: "
    "it is what they are measured against."
)


def fractional_derivation(
    model: Model, settings: Settings, n: int, stage: int = 1, *, watch: Watcher = unwatched
) -> tuple[Block, ...]:
    method = method_named(settings.method)
    if not method.fractional:
        raise refusal(method.label)
    lesson = _FractionalLesson(_FractionalPlan(model, settings, watch), stage, n)
    title = Heading(f"{method.title} ({method.label})" if method.order else method.title)
    if isinstance(method.scheme, Integrator):
        return (title, *lesson.integral_form(), paragraph(_REFERENCE))
    rule = (
        lesson.series(method.scheme) if isinstance(method.scheme, Series) else lesson.functional()
    )
    return (title, *lesson.integral_form(), *lesson.setting(), *rule, *lesson.current_step())


class _FractionalPlan(Plan):
    @cached_property
    def stages(self) -> Stages:
        assert not isinstance(self.method.scheme, Integrator)
        return Stages(self.system, self.method.scheme, self.settings)

    def _borders_and_counts(self) -> tuple[list[Fraction], list[int]]:
        if isinstance(self.method.scheme, Integrator):
            return [Fraction(0), self.settings.until], [0]
        return self.stages.borders, list(self.stages.counts)


class _FractionalLesson(Lesson):
    def __init__(self, plan: _FractionalPlan, number: int, n: int) -> None:
        super().__init__(plan, max(1, min(number, len(plan.counts))), n)
        self._plan = plan
        self._kind = self.system.derivative.kind
        self._is_caputo = self._kind == "caputo"
        self._alpha = name_math(self.system.derivative.order)
        self._instant = Fenced(minus(ONE, self._alpha))
        self._k, self._g = self.letter("kj"), self.letter("gφψ")
        # I is seldom free in an epidemic model, and J is the other usual letter.
        self._operator = (
            Scripts(self.letter("IJK"), above=self._alpha)
            if self._is_caputo
            else self.letter("KLM")
        )

    def _integrated(self, *integrand: Math) -> Math:
        return row(self._operator, brackets(*integrand))

    def _gamma(self, *argument: Math) -> Math:
        return of(Upright("Γ"), row(*argument))

    def _base(self, own: Math = _U) -> Math:
        """What the integral is added to."""
        if self.number > 1:
            return of(at(self.letter("Hh"), own) if own != _U else self.letter("Hh"), T)
        if self._kind != NO_JUMP:
            return of(own, ZERO)
        rate = of(at(_F, own) if own != _U else _F, ZERO, of(_U, ZERO))
        return minus(of(own, ZERO), row(self._instant, rate))

    def integral_form(self) -> Iterator[Block]:
        alpha, s, k = self._alpha, self.s, self._k
        name = "Caputo" if self._is_caputo else "Caputo–Fabrizio"
        yield Heading("The integral equation", 2)
        yield paragraph(
            f"With the {name} derivative of order ", alpha, ", the model is the same as"
        )
        start = of(_U, ZERO)
        if self._kind == NO_JUMP:
            start = minus(start, row(self._instant, of(_F, ZERO, start)))
        yield display(equation(of(_U, T), row(start, PLUS, self._integrated(of(_F, T, _U)))))
        if self._is_caputo:
            kernel = Scripts(Fenced(minus(T, s)), above=minus(alpha, ONE))
            meaning = row(Ratio(ONE, self._gamma(alpha)), integral(ZERO, s, kernel, of(self._g, s)))
            factor = Ratio(self._gamma(plus_one(k)), self._gamma(k, PLUS, alpha, PLUS, ONE))
            power = row(factor, Scripts(T, above=row(k, PLUS, alpha)))
        else:
            meaning = row(
                self._instant, of(self._g, T), PLUS, alpha, integral(ZERO, s, of(self._g, s))
            )
            raised = row(Ratio(alpha, plus_one(k)), Scripts(T, above=plus_one(k)))
            power = row(self._instant, Scripts(T, above=k), PLUS, raised)
        yield display(equation(self._integrated(self._g), meaning))
        yield paragraph("On a power of ", T, " this integral is")
        yield display(equation(self._integrated(Scripts(T, above=k)), power))
        if self._kind == NO_JUMP:
            yield paragraph("The term subtracted from the start value removes the jump at t = 0.")
        elif not self._is_caputo:
            yield paragraph(
                "The first term does not vanish as t falls to 0, so the curves jump there unless ",
                _F, " is zero at the start.",
            )  # fmt: skip

    def setting(self) -> Iterator[Block]:
        if (stages := len(self.plan.counts)) > 1:
            begin, end = map(float, self.plan.span(self.number))
            yield paragraph(
                f"This is stage {self.number} of {stages}, from t = {begin:.6g} to {end:.6g}. A "
                "stage's first guess is where the stage before ended, but the past still counts: "
                "after the first stage the integral starts at the border, and is added to ",
                of(self.letter("Hh"), T), ", the start value plus the integral until then.",
            )  # fmt: skip
        if (size := len(self.system.names)) > SHOWN_COMPARTMENTS:
            yield paragraph(
                f"Of the {size} compartments, the first {SHOWN_COMPARTMENTS} are shown."
            )

    def functional(self) -> Iterator[Block]:
        n = self.letter("nmℓ")
        now, following = at(_U, n), at(_U, plus_one(n))
        defect = minus(row(Scripts(Symbol("D"), above=self._alpha), now), of(_F, T, now))
        yield Heading("The correction functional", 2)
        yield paragraph("With the multiplier ", equation(Symbol("λ"), row(MINUS, ONE)), ":")
        yield display(equation(following, minus(now, self._integrated(defect))))
        yield paragraph("The integral undoes the derivative but for the start value, which leaves")
        indexed = {name: at(name_math(name), n) for name in self.system.names}
        for name, rate in zip(self.names, self.system.rates, strict=False):
            own, shown = name_math(name), self.with_state(rate, indexed.__getitem__)
            if self.settings.sequential:
                indexed[name] = at(own, plus_one(n))
            right = row(self._base(own), PLUS, self._integrated(shown))
            yield display(equation(at(own, plus_one(n)), right))

    def series(self, scheme: Series) -> Iterator[Block]:
        rates = list(self.system.rates)
        letter = Symbol("A" if scheme.source_first else "F")
        if scheme.expands_time:
            yield from self._transform()
        else:
            yield from self._decomposition(letter, scheme.source_first)
        if scheme.source_first:
            splits = source_terms(self.system)
            rates = [others for _, others in splits]
            pairs = zip(self.names, splits, strict=False)
            yield display(*(equation(at(self._g, name_math(x)), math_of(g)) for x, (g, _) in pairs))
        if not holds_switch(rates) and not (scheme.expands_time and self._reads_time):
            polynomials = (
                display(equation(at(at(letter, name_math(name)), order), shown))
                for order, found in enumerate(expansion_orders(self, rates))
                for name, shown in found
            )
            yield Working("The first of these polynomials, for this model", tuple(polynomials))

    @property
    def _reads_time(self) -> bool:
        return any("t" in names_in(rate) for rate in self.system.rates)

    def _decomposition(self, letter: Math, source_first: bool) -> Iterator[Block]:
        k, p = self._k, self.letter("pqε")
        first = of(_U, self.begin)
        yield Heading("The decomposition" if source_first else "The homotopy", 2)
        if source_first:
            first = row(first, PLUS, self._integrated(self._g))
            yield paragraph(
                "The source ", self._g, " is the terms of ", _F, " that hold no compartment."
            )
        else:
            bent = row(p, of(_F, T, _U))
            yield display(equation(row(Scripts(Symbol("D"), above=self._alpha), _U), bent))
        yield paragraph(
            "The solution is sought as a sum of terms. With each ", at(_U, k), " tagged by ",
            Scripts(p, above=k), ", ", at(letter, k), " is the coefficient of that power in ",
            "the other terms of " if source_first else "", _F, ":",
        )  # fmt: skip
        later = equation(at(_U, plus_one(k)), self._integrated(at(letter, k)))
        yield display(equation(at(_U, 0), first), later)
        if self.number > 1 or self._kind == NO_JUMP:
            yield paragraph(
                "Constants are adjusted so that ", at(_U, 0), " begins at ", of(_U, self.begin),
                ", and ", at(_U, 1), " makes up what it then lacks of ", self._base(), ".",
            )  # fmt: skip

    def _transform(self) -> Iterator[Block]:
        k, alpha, u, rate = self._k, self._alpha, hatted(_U), Symbol("F")
        yield Heading("The recurrence", 2)
        if self._is_caputo and (self._reads_time or self.number > 1):
            yield paragraph(
                "Here there is no series in ", Scripts(T, above=alpha), " alone. Term ",
                k, " gathers all that is of degree ", k, " in the time since the stage began and "
                "in the integral together; ", at(rate, k), " is that part of ", _F, ".",
            )  # fmt: skip
            yield display(equation(at(_U, plus_one(k)), self._integrated(at(rate, k))))
            return
        power = Scripts(T, above=row(k, alpha) if self._is_caputo else k)
        yield paragraph(
            at(u, k), " and ", at(rate, k), " are the coefficients of ", power, " in ", _U, " and ",
            _F, ". Comparing like powers in the integral equation gives",
        )  # fmt: skip
        if self._is_caputo:
            below = self._gamma(Fenced(plus_one(k)), alpha, PLUS, ONE)
            right = row(Ratio(self._gamma(k, alpha, PLUS, ONE), below), at(rate, k))
        else:
            later = row(self._instant, at(rate, plus_one(k)))
            right = row(later, PLUS, Ratio(alpha, plus_one(k)), at(rate, k))
        yield display(equation(at(u, plus_one(k)), right))
        if not self._is_caputo:
            yield paragraph(
                at(rate, plus_one(k)), " holds ", at(u, plus_one(k)), " linearly, so each step "
                "solves a linear system. ", at(u, 0), " is the value after any jump.",
            )  # fmt: skip

    def current_step(self) -> Iterator[Block]:
        yield Heading(f"This step: iterate {self.n}", 2)
        try:
            with explained(lambda: f"Iterate {self.n}", str):
                step = next(s for s in self._plan.stages.steps(self.number) if s.n == self.n)
                blocks = list(self._worked(step))
        except LimitError:
            blocks = [
                paragraph(f"Step {self.n} is too long to write out. Earlier steps are alike.")
            ]
        except InputError as problem:
            blocks = [paragraph(problem.advice)]
        yield from blocks

    def _worked(self, step: Step) -> Iterator[Block]:
        engine = step.engine
        assert isinstance(engine, FractionalEngine)

        def shown(function: object) -> Math:
            return self.formula(formula_of(function, engine.stage, engine.field))

        if step.added:
            yield paragraph(f"Term {step.n} is:")
            for name, term in zip(self.names, step.added, strict=False):
                yield display(equation(iterate_label(name, step.n), shown(term)))
            yield paragraph(f"The iterate is the sum of the terms 0 to {step.n}:")
        for i, (name, function) in enumerate(zip(self.names, step.state, strict=False)):
            if step.added:
                yield Display(row(iterate_label(name), Operator("≈"), shown(function)))
                continue
            sides = [iterate_label(name, step.n), shown(function)]
            if step.n:
                base = shown(engine.function(engine.bases()[i]))
                rate = shown(engine.integrands[step.n][i])
                sides.insert(1, row(base, PLUS, self._integrated(rate)))
            yield display(equation(*sides))
