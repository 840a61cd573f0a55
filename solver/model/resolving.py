"""Model → System: order the definitions, find the constants, and check that all is defined."""

import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from itertools import groupby

from .. import limits
from ..problems import InputError, LimitError, Place
from .evaluation import Value, evaluate
from .expression import (
    TIME,
    ZERO,
    Call,
    Choice,
    Comparison,
    Expression,
    Name,
    map_children,
    names_in,
)
from .functions import in_primitives
from .model import Compartment, Definition, Equation, Flow, Jump, Model, Statement
from .soundness import Soundness, finite_value
from .system import StateJump, System

# By identity: hashing a whole model would take longer than solving it.
_systems: dict[int, System] = {}


def system_of(model: Model) -> System:
    if id(model) not in _systems:
        _systems[id(model)] = _Resolver(model).system()
        weakref.finalize(model, _systems.pop, id(model), None)
    return _systems[id(model)]


def typed_parameters(model: Model) -> tuple[str, ...]:
    """Without those that hold a start value, which goes by its compartment's name."""
    system = system_of(model)
    return tuple(name for name in system.parameters if name not in system.holders.values())


def resolve(system: System, formula: Expression) -> Expression:
    """A formula in the author's names, in the form that `System` describes."""
    return _written_out(formula, system.moving)


def _written_out(node: Expression, moving: Mapping[str, Expression]) -> Expression:
    if isinstance(node, Name):
        return moving.get(node.name, node)
    node = map_children(node, lambda child: _written_out(child, moving))
    return in_primitives(node) if isinstance(node, Call) else node


@contextmanager
def _blamed_on(statement: Statement, prefix: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if error.place:
            raise
        cause = prefix + error.cause[0].lower() + error.cause[1:] if prefix else error.cause
        place = Place(statement.line) if statement.line else None
        raise type(error)(cause, error.remedy, place) from None


def _in_dependency_order(definitions: tuple[Definition, ...]) -> list[Definition]:
    by_name = {definition.name: definition for definition in definitions}
    sorter = TopologicalSorter[str](dict.fromkeys(by_name, ()))
    for name, definition in by_name.items():
        sorter.add(name, *sorted(names_in(definition.formula) & by_name.keys()))
    try:
        return [by_name[name] for name in sorter.static_order()]
    except CycleError as error:
        cycle = error.args[1][::-1]
        shown = cycle if len(cycle) < 9 else [*cycle[:6], "…", cycle[-1]]
        with _blamed_on(by_name[cycle[0]]):
            raise InputError(
                f"These definitions form a cycle: {' → '.join(shown)}.", "Give one of them a value."
            ) from None


class _Resolver:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._compartments = set(model.names)
        self._jumping = {jump.target for jump in model.jumps} - self._compartments
        self._constants: dict[str, Expression] = {}
        self._values: dict[str, Value] = {}
        self._derived: list[Definition] = []
        self._soundness = Soundness(self._values)

    def system(self) -> System:
        model = self._model
        if len(model.compartments) > limits.COMPARTMENTS:
            raise LimitError(
                f"The model has more than {limits.COMPARTMENTS} compartments.", "Merge some groups."
            )
        self._separate_constants()
        at_start = self._moving({"t": ZERO})
        starts = tuple(self._start(c, at_start) for c in model.compartments)
        start_values = tuple(evaluate(start, self._values) for start in starts)
        histories, jumps = self._jumps()
        moving = self._moving(histories)
        self._check_rates(moving, dict(zip(model.names, start_values, strict=True)))
        self._check_order()
        return System(
            names=model.names,
            rates=tuple(_written_out(rate, moving) for rate in model.rates().values()),
            starts=starts,
            constants=self._constants,
            moving=moving,
            jumps=jumps,
            derivative=model.derivative,
            values=self._values,
            start_values=start_values,
            parameters=tuple(
                definition.name
                for definition in model.definitions
                if definition.name in self._constants and not names_in(definition.formula)
            ),
            holders={k: v for k, v in model.holders.items() if k in self._compartments},
        )

    def _separate_constants(self) -> None:
        moves = {"t"} | self._compartments | self._jumping
        for definition in _in_dependency_order(self._model.definitions):
            if names_in(definition.formula) & moves:
                moves.add(definition.name)
                self._derived.append(definition)
                continue
            with _blamed_on(definition):
                formula = self._checked(definition.formula, {})
                self._values[definition.name] = finite_value(formula, self._values)
            self._constants[definition.name] = formula

    def _checked(self, formula: Expression, moving: Mapping[str, Expression]) -> Expression:
        written_out = _written_out(formula, moving)
        self._soundness.check(written_out)
        return written_out

    def _moving(self, given: Mapping[str, Expression]) -> dict[str, Expression]:
        moving = dict(given)
        for definition in self._derived:
            with _blamed_on(definition):
                moving[definition.name] = _written_out(definition.formula, moving)
                self._soundness.check(moving[definition.name], at_one_time="t" in given)
        return moving

    def _start(self, statement: Compartment, at_start: Mapping[str, Expression]) -> Expression:
        formula = statement.start
        with _blamed_on(statement):
            start = self._checked(formula, at_start)
            if read := sorted(names_in(start) & self._compartments):
                raise InputError(
                    f"A start value cannot depend on the compartment {read[0]}.",
                    f"For its start value, write {read[0]}(0).",
                )
            finite_value(start, self._values)
        return start

    def _time_of(self, jump: Jump) -> Value:
        with _blamed_on(jump):
            if jump.target not in self._compartments and jump.target not in self._constants:
                raise InputError(
                    f"“{jump.target}” is not a compartment or a constant parameter.",
                    "Only those can jump.",
                )
            if not names_in(jump.time) <= self._constants.keys() - self._jumping:
                raise InputError(
                    "The time of a jump must be constant.", "Use a number or a parameter."
                )
            time = finite_value(self._checked(jump.time, {}), self._values)
            if time < 0:
                raise InputError("This jump comes before the start.", "Give it a time from 0 on.")
        return time

    def _jumps(self) -> tuple[dict[str, Expression], tuple[StateJump, ...]]:
        """Each jumping parameter as a function of t, and the jumps of compartments."""
        current: dict[str, Expression] = {name: Name(name) for name in sorted(self._jumping)}
        histories = dict(current)
        state_jumps: list[StateJump] = []
        for _, group in groupby(sorted(self._model.jumps, key=self._time_of), key=self._time_of):
            together = list(group)
            before = self._moving(current | {"t": _written_out(together[0].time, {})})
            for index, jump in enumerate(together):
                with _blamed_on(jump):
                    if any(other.target == jump.target for other in together[:index]):
                        raise InputError(
                            f"{jump.target} jumps twice at one time.", "Merge the two."
                        )
                    time, value = _written_out(jump.time, {}), self._checked(jump.value, before)
                    if jump.target in self._compartments:
                        state_jumps.append(StateJump(time, jump.target, value))
                        continue
                    if names_in(value) & self._compartments:
                        raise InputError(
                            f"The parameter {jump.target} cannot take a value from the state.",
                            f"Make it a compartment, with {jump.target}' = 0.",
                        )
                    current[jump.target] = value
                    history = Choice(Comparison(">=", TIME, time), value, histories[jump.target])
                    self._soundness.check(history)
                    histories[jump.target] = history
        return histories, tuple(state_jumps)

    def _check_rates(self, moving: Mapping[str, Expression], start: Mapping[str, Value]) -> None:
        values = {**self._values, **start, "t": Fraction(0)}
        statements: tuple[Equation | Flow, ...] = (*self._model.equations, *self._model.flows)
        for statement in statements:
            with _blamed_on(statement):
                rate = self._checked(statement.rate, moving)
            with _blamed_on(statement, "At the start values, "):
                finite_value(rate, values)

    def _check_order(self) -> None:
        if not self._model.is_fractional:
            return
        name = self._model.derivative.order
        if name in self._jumping or not 0 < self._values.get(name, 0) <= 1:
            blamed = [d for d in self._model.definitions if d.name == name]
            with _blamed_on(blamed[0] if blamed else self._model.derivative):
                raise InputError(
                    f"The order {name} must be a constant above 0 and at most 1.", "Try 0.9."
                )
