"""The correction functional and the series recurrences, run exactly on one stage."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from ..algebra import schemes
from ..algebra.splitting import first_guesses, linear_rates, source_terms
from ..model.expression import Expression, Name
from .budget import Budget, TooLarge
from .field import Field, Scalar
from .functions import Closed, Function, Taylor, function_of
from .rationals import Irrational, Rationals, RoundingRationals
from .series import Series, coefficient
from .stage import Stage
from .symbolic import Symbolic
from .tape import Form, Tape
from .varying import Value, combination

State = tuple[Function, ...]

# Irrational constants stay exact while the work is below this share of the limits.
_IRRATIONAL_SHARE = 1 / 50
# Of the Taylor expansion that stands in for an iterate without a closed form.
_LOWEST_DEGREE, _HIGHEST_DEGREE = 10, 30


@dataclass(frozen=True)
class Step:
    """Iterate `n`, with the terms that a series added, or the iterate that was corrected."""

    engine: Engine
    n: int
    state: State
    added: State = ()
    before: State = ()
    # The size of `state`, which `Engine.steps` has to find anyway.
    bits: int = 0


def steps_of(stage: Stage, share: float = 1, *, numeric: bool = False) -> Iterator[Step]:
    """Iterates 0 to `stage.count`, each in the most exact field that can afford it.

    With `numeric`, irrational constants are rounded from the first.
    """
    degree = _taylor_degree(stage)
    done = 0
    if not (numeric or stage.start.rounded or stage.start.symbols):
        try:
            for step in Engine(stage, Rationals(Budget(share), degree)).steps():
                yield step
                done += 1
            return
        except Irrational:
            pass
        try:
            field = Symbolic(Budget(_IRRATIONAL_SHARE), degree, {})
            for step in Engine(stage, field).steps(done):
                yield step
                done += 1
            return
        except TooLarge:
            pass
    if stage.start.symbols:
        yield from Engine(stage, Symbolic(Budget(share), degree, stage.start.symbols)).steps()
    else:
        yield from Engine(stage, RoundingRationals(Budget(share), degree)).steps(done)


def _taylor_degree(stage: Stage) -> int:
    """Iterate n agrees with the solution up to degree n, so an expansion goes past that."""
    if stage.cut is not None:
        return stage.cut
    wanted = stage.count + 1 if stage.start.symbols else max(_LOWEST_DEGREE, stage.count + 4)
    return min(wanted, _HIGHEST_DEGREE)


class Engine:
    """For another derivative, override `corrections`, `transforms` and `decomposition`."""

    def __init__(self, stage: Stage, field: Field) -> None:
        self.stage = stage
        self.field = field
        self.names = stage.system.names
        self.tape = Tape(field, ("t", *self.names), cache(self._constant))
        self.time = Closed.of(field, field.polynomial([field.scalar(stage.begin), field.one]))

    def steps(self, first: int = 0) -> Iterator[Step]:
        scheme = self.stage.scheme
        if isinstance(scheme, schemes.Variational):
            steps = self.corrections()
        else:
            steps = self.transforms() if scheme.expands_time else self.decomposition(scheme)
        for step in steps:
            bits = sum(self.field.weigh(function.polynomials()) for function in step.state)
            if step.n >= first:
                with self.field.budget.paused():
                    yield Step(self, step.n, step.state, step.added, step.before, bits)
            if step.n == self.stage.count:
                return

    def starts(self) -> list[Scalar]:
        return [self.scalar(value) for value in self.stage.start.values]

    def linear_rates(self) -> list[Scalar]:
        """The a_i of L = diag(-a_i)."""
        stage = self.stage
        return [self.scalar(a) for a in linear_rates(stage.system, stage.scheme, stage.settings)]

    def scalar(self, constant: Expression) -> Scalar:
        return self.tape.scalar(self.stage.branches(0).taken(constant))

    def values(self, nodes: Sequence[Expression], state: Sequence[Value], n: int = 0) -> State:
        """Expressions of t and the state, on iterate n."""
        results, _ = self.tape.run(self.forms(nodes, n), (self.time, *state))
        return tuple(function_of(self.field, result) for result in results)

    def residual(self, step: Step, index: int) -> Function:
        """u' - f(t, u) for one compartment, on the values that its correction in `step` read."""
        field, read = self.field, list(step.before)
        if self.stage.settings.sequential:
            read[:index] = step.state[:index]
        if self.stage.cut is not None:
            read = [Closed.of(field, function.taylor.polynomial) for function in read]
        (rate,) = self.values([self.stage.system.rates[index]], read, step.n - 1)
        return combination(field, [(field.one, read[index].derivative()), (-field.one, rate)])

    def corrections(self) -> Iterator[Step]:
        """u_{n+1}' + a u_{n+1} = f(t, u_n) + a u_n, with u_{n+1} = u(t0) at the start."""
        field, rates = self.field, self.stage.system.rates
        starts, linear = self.starts(), self.linear_rates()
        state = self._first_guess(starts)
        everyone = range(len(rates))
        groups = [[i] for i in everyone] if self.stage.settings.sequential else [list(everyone)]
        before: State = ()
        for n in range(self.stage.count + 1):
            yield Step(self, n, tuple(state), before=before)
            before = tuple(state)
            if n == 0 or self.stage.branches(n) is not self.stage.branches(n - 1):
                sources = list(map(self.tape.plus_input, self.forms(rates, n), self.names, linear))
            for group in groups:
                results, _ = self.tape.run([sources[i] for i in group], (self.time, *state))
                for i, source in zip(group, results, strict=True):
                    state[i] = self._cut(function_of(field, source).solved(linear[i], starts[i]))

    def _first_guess(self, starts: list[Scalar]) -> list[Function]:
        stage = self.stage
        guesses = first_guesses(stage.system, stage.settings) if stage.number == 1 else {}
        typed = dict(zip(guesses, self.values(list(guesses.values()), ()), strict=True))
        return [
            self._cut(typed[name] if name in typed else function_of(self.field, start))
            for name, start in zip(self.names, starts, strict=True)
        ]

    def transforms(self) -> Iterator[Step]:
        """(k + 1) U(k + 1) = F(k), where U and F are the Taylor coefficients of u and f."""
        field = self.field
        known = [[start] for start in self.starts()]
        time = Series.of(field, [field.scalar(self.stage.begin), field.one])
        tau = field.polynomial([field.zero, field.one])
        monomial = field.polynomial([field.one])
        slopes, state = self.slopes(time, known), None
        for k in range(self.stage.count + 1):
            added = tuple(self._cut(Closed.of(field, monomial * u[k])) for u in known)
            state = self.sums(state, added)
            yield Step(self, k, state, added)
            for u, slope in zip(known, next(slopes), strict=True):
                u.append(slope / (k + 1))
            monomial *= tau

    def decomposition(self, scheme: schemes.Series) -> Iterator[Step]:
        """v_{k+1} = ∫ [p^k] f(t, Σ p^j v_j), but for a source that v_0 has taken in."""
        field = self.field
        if scheme.source_first:
            sources = self.values([g for g, _ in source_terms(self.stage.system)], ())
        else:
            sources = (Closed(field, {}),) * len(self.names)
        pairs = zip(sources, self.starts(), strict=True)
        known = [[self._cut(source.solved(field.zero, start))] for source, start in pairs]
        slopes, state = self.slopes(self.time, known), None
        for k in range(self.stage.count + 1):
            added = tuple(v[k] for v in known)
            state = self.sums(state, added)
            yield Step(self, k, state, added)
            for v, slope, source in zip(known, next(slopes), sources, strict=True):
                if k == 0:
                    slope = combination(field, [(field.one, slope), (-field.one, source)])
                v.append(self._cut(function_of(field, slope).solved(field.zero, field.zero)))

    def slopes(self, time: Value, known: Sequence[Sequence[Value]]) -> Iterator[list[Value]]:
        """[p^k] f(time, Σ p^j known[j]) for k = 0, 1, …; known[k] must be there by then."""
        field = self.field
        inputs = (time, *(Series.of(field, terms) for terms in known))
        rates, on_the_way = self.tape.run(self.forms(self.stage.system.rates, 0), inputs)
        for k in range(self.stage.count):
            # In this order no coefficient waits on a long chain of others.
            for value in on_the_way:
                coefficient(field, value, k)
            yield [coefficient(field, rate, k) for rate in rates]

    def sums(self, state: State | None, added: State) -> State:
        one = self.field.one
        pairs = zip(state or (), added, strict=False)
        return tuple(combination(self.field, [(one, u), (one, v)]) for u, v in pairs) or added

    def _cut(self, function: Function) -> Function:
        if self.stage.cut is None:
            return function
        return Taylor(self.field, function.taylor.polynomial)

    def forms(self, nodes: Sequence[Expression], n: int) -> list[Form]:
        return [self.tape.form(self.stage.branches(n).taken(node)) for node in nodes]

    def _constant(self, name: str) -> Scalar:
        if isinstance(self.field, Symbolic) and name in self.field.symbols:
            return self.field.generator(Name(name))
        return self.scalar(self.stage.system.constants[name])
