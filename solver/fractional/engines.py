"""The exact engine with ∫ replaced by the fractional K in u = u(0) + K f.

VIM:            u_{n+1} = H + K f(t, u_n)
HPM, ADM, DTM:  v_{k+1} = K [p^k] f(t, Σ p^j v_j), and v_1 also makes up what v_0 lacks of H

H is u(0) on the first stage. These are the formulas of which `sweeps` gives the values.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

from ..algebra import schemes
from ..algebra.splitting import first_guesses, source_terms
from ..exact.engine import Engine, State, Step
from ..exact.field import Field, NotSmooth, Scalar
from ..exact.functions import Closed, function_of
from ..exact.series import Series, coefficient
from ..exact.stage import Stage
from ..exact.varying import Value, combination
from ..model.calculus import derivative
from ..model.expression import Expression, Name, names_in
from .order import NO_JUMP
from .powers import Basis, Powers


class FractionalEngine(Engine, ABC):
    def __init__(self, stage: Stage, field: Field) -> None:
        super().__init__(stage, field)
        self.order = self.scalar(Name(stage.system.derivative.order))
        # The rates of which each iterate so far is the integral.
        self.integrands: dict[int, list[Any]] = {}

    @abstractmethod
    def function(self, value: Value) -> Any:
        """A value that may be a scalar, as a function of t."""

    @abstractmethod
    def integral(self, value: Value) -> Any:
        """K, from the start of the stage."""

    def starts(self) -> list[Scalar]:
        return super().starts()[: len(self.names)]

    def bases(self) -> list[Scalar]:
        """H"""
        return self.starts()

    def first_term(self, start: Scalar, source: Any) -> Any:
        return self.total(start, self.integral(source))

    def values(self, nodes: Sequence[Expression], state: Sequence[Value], n: int = 0) -> State:
        results, _ = self.tape.run(self.forms(nodes, n), (self.time, *state))
        return tuple(map(self.function, results))

    def total(self, *added: Value, minus: Sequence[Value] = ()) -> Any:
        one = self.field.one
        parts = [(one, value) for value in added] + [(-one, value) for value in minus]
        return self.function(combination(self.field, parts))

    def corrections(self) -> Iterator[Step]:
        stage, bases = self.stage, self.bases()
        guesses = first_guesses(stage.system, stage.settings) if stage.number == 1 else {}
        typed = dict(zip(guesses, self.values(list(guesses.values()), ()), strict=True))
        starts = zip(self.names, self.starts(), strict=True)
        state = [typed.get(name, self.function(start)) for name, start in starts]
        everyone = list(range(len(state)))
        for n in range(stage.count + 1):
            yield Step(self, n, tuple(state))
            self.integrands[n + 1] = []
            for group in [[i] for i in everyone] if stage.settings.sequential else [everyone]:
                rates = self.values([stage.system.rates[i] for i in group], state, n)
                self.integrands[n + 1] += rates
                for i, rate in zip(group, rates, strict=True):
                    state[i] = self.total(bases[i], self.integral(rate))

    def decomposition(self, scheme: schemes.Series) -> Iterator[Step]:
        field, stage, bases = self.field, self.stage, self.bases()
        rates = [self.function(field.zero)] * len(bases)
        sources = rates
        if scheme.source_first:
            sources = list(self.values([g for g, _ in source_terms(stage.system)], ()))
        state = tuple(map(self.first_term, self.starts(), sources))
        known = [[term] for term in state]
        time = Series.of(field, [field.zero, self.time]) if scheme.expands_time else self.time
        slopes = self.slopes(time, known)
        for n in range(stage.count + 1):
            yield Step(self, n, state, tuple(terms[n] for terms in known))
            fresh = next(slopes)
            rates = self.integrands[n + 1] = list(map(self.total, rates, fresh))
            for terms, slope, base in zip(known, fresh, bases, strict=True):
                term = self.integral(slope)
                terms.append(term if n else self.total(base, term, minus=terms))
            state = tuple(self.total(u, terms[-1]) for u, terms in zip(state, known, strict=True))


class CaputoEngine(FractionalEngine):
    """K = I^α. Only the first stage has formulas."""

    def __init__(self, stage: Stage, field: Field) -> None:
        super().__init__(stage, field)
        present = float(stage.system.values[stage.system.derivative.order])
        self.basis = Basis(field, self.order, present, field.taylor_degree)
        self.time = Powers(self.basis, [((1, 0), field.one)])  # type: ignore[assignment]

    def function(self, value: Value) -> Powers:
        return Powers.of(self.basis, value)

    def integral(self, value: Value) -> Powers:
        return self.function(value).integral()

    def transforms(self) -> Iterator[Step]:
        return self.decomposition(schemes.Series(expands_time=True))


class NeedsJumpValue(Exception):
    """The value after the jump is a root of a nonlinear system, which no formula gives."""


class FabrizioEngine(FractionalEngine):
    """K f = (1 - α) f + α ∫ f. A later stage's start holds the end values, and then H."""

    def function(self, value: Value) -> Any:
        return function_of(self.field, value)

    def integral(self, value: Value) -> Any:
        rate, zero = self.function(value), self.field.zero
        parts = [(self.instant, rate), (self.order, rate.solved(zero, zero))]
        return combination(self.field, parts)

    @property
    def instant(self) -> Scalar:
        return self.field.one - self.order

    @property
    def _starts_level(self) -> bool:
        return self.stage.number > 1 or self.stage.system.derivative.kind == NO_JUMP

    def bases(self) -> list[Scalar]:
        if carried := self.stage.start.values[len(self.names) :]:
            return list(map(self.scalar, carried))
        if not self._starts_level:
            return self.starts()
        rates = self._at_start(self.stage.system.rates, self.starts())
        return [u - self.instant * f for u, f in zip(self.starts(), rates, strict=True)]

    def first_term(self, start: Scalar, source: Any) -> Any:
        level = start - self.instant * source.taylor.polynomial[0] if self._starts_level else start
        return super().first_term(level, source)

    def carried(self, step: Step) -> Step:
        """The step, with each H + α ∫ f after the compartments: the next stage needs both."""
        zero = self.field.zero
        rates = self.integrands.get(step.n) or [self.function(zero)] * len(self.names)
        pasts = (
            self.total(base, combination(self.field, [(self.order, rate.solved(zero, zero))]))
            for base, rate in zip(self.bases(), rates, strict=True)
        )
        return Step(self, step.n, (*step.state, *pasts))

    def _at_start(self, nodes: Sequence[Expression], state: Sequence[Scalar]) -> list[Scalar]:
        return self.tape.run(self.forms(nodes, 0), (self.field.scalar(self.stage.begin), *state))[0]

    def transforms(self) -> Iterator[Step]:
        """(I - (1 - α) J) U(k) = (1 - α) (F(k) without U(k)) + α F(k - 1) / k"""
        field, rates = self.field, self.stage.system.rates
        slopes = [[derivative(rate, name) for name in self.names] for rate in rates]
        first = self.starts()
        forcing = self._at_start(rates, first)
        is_jumping = not (self._starts_level or self.stage.start.rounded) and any(forcing)
        if is_jumping and any(names_in(s) & set(self.names) for row in slopes for s in row):
            raise NeedsJumpValue
        inverse = self._inverse([self._at_start(row, first) for row in slopes])

        def solved(right: Sequence[Scalar]) -> list[Scalar]:
            return [field.total(w * x for w, x in zip(row, right, strict=True)) for row in inverse]

        if is_jumping:
            jump = solved([self.instant * f for f in forcing])
            first = [u + change for u, change in zip(first, jump, strict=True)]
        known, state = [[u] for u in first], None
        for k in range(self.stage.count + 1):
            added = tuple(
                Closed.of(field, field.polynomial([field.zero] * k + u[k:])) for u in known
            )
            state = self.sums(state, added)
            yield Step(self, k, state, added)
            time = Series.of(field, [field.scalar(self.stage.begin), field.one])
            inputs = (time, *(Series.of(field, terms) for terms in known))
            right = [
                self.order * coefficient(field, f, k) / (k + 1)
                + self.instant * coefficient(field, f, k + 1)
                for f in self.tape.run(self.forms(rates, 0), inputs)[0]
            ]
            for terms, term in zip(known, solved(right), strict=True):
                terms.append(term)

    def _inverse(self, jacobian: list[list[Scalar]]) -> list[list[Scalar]]:
        """(I - (1 - α) J)⁻¹, by Gauss–Jordan elimination."""
        field, size = self.field, len(jacobian)
        rows = []
        for i, slopes in enumerate(jacobian):
            unit = [field.one if j == i else field.zero for j in range(size)]
            rows.append([e - self.instant * x for e, x in zip(unit, slopes, strict=True)] + unit)
        for i in range(size):
            found = next((k for k in range(i, size) if not field.vanishes(rows[k][i])), None)
            if found is None:
                raise NotSmooth("a singular matrix I − (1 − α) J")
            pivot = [x / rows[found][i] for x in rows[found]]
            rows[found], rows[i] = rows[i], pivot
            for k, row in enumerate(rows):
                field.budget.check_time()
                if k != i and row[i]:
                    rows[k] = [x - row[i] * y for x, y in zip(row, pivot, strict=True)]
        return [row[size:] for row in rows]
