"""An SBML model's quantities while they are being read, in the names of the model text."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ...model.evaluation import evaluate
from ...model.expression import (
    ONE,
    TIME,
    ZERO,
    Expression,
    Name,
    names_in,
    substitute,
)
from ...model.model import Flow
from ...model.spelling import RESERVED
from ...model.system import Value
from ...problems import InputError
from .document import unsupported


@dataclass(frozen=True)
class Store:
    """Where reactions put a species: `state` changes by amount × `factor` / `size`."""

    state: str
    size: Expression = ONE
    factor: Expression = ONE


@dataclass
class Network:
    """Each quantity has a rule, or else an initial value and perhaps a rate."""

    # SBML id → name.
    names: dict[str, str] = field(default_factory=dict)
    descriptions: dict[str, str] = field(default_factory=dict)
    # These read other quantities at t = 0.
    initial: dict[str, Expression] = field(default_factory=dict)
    rules: dict[str, Expression] = field(default_factory=dict)
    # Every quantity that changes continuously, with the terms of its rate other than `flows`.
    terms: dict[str, list[Expression]] = field(default_factory=dict)
    flows: list[Flow] = field(default_factory=list)
    # What events set.
    stepped: set[str] = field(default_factory=set)
    stores: dict[str, Store] = field(default_factory=dict)
    # Concentrations in a changing space → its size. The amount is the state, if there is a store.
    diluted: dict[str, Expression] = field(default_factory=dict)
    # The stand-in for each rateOf(x) → x.
    rates_wanted: dict[str, str] = field(default_factory=dict)
    delays: list[tuple[Expression, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _taken: set[str] = field(default_factory=set)
    _starts: dict[str, str] = field(default_factory=dict)

    def name_all(self, ids: Iterable[str]) -> None:
        every = list(ids)
        self._taken = set(every)
        for sid in every:
            if sid in self.names or not sid:
                raise InputError(f"This is not valid SBML: the id “{sid}” is empty or used twice.")
            self.names[sid] = self.fresh(sid) if sid in RESERVED else sid
            if self.names[sid] != sid:
                self.note(f"{sid} is called {self.names[sid]} here.")

    def fresh(self, wanted: str) -> str:
        while wanted in self._taken or wanted in RESERVED:
            wanted += "_"
        self._taken.add(wanted)
        return wanted

    def is_taken(self, name: str) -> bool:
        return name in self._taken

    def symbol(self, sid: str, where: str) -> Name:
        if sid not in self.names:
            raise InputError(f"This is not valid SBML: {where} uses the undefined id “{sid}”.")
        return Name(self.names[sid])

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)

    def rate_of(self, quantity: Expression, where: str) -> Expression:
        if not isinstance(quantity, Name) or quantity == TIME:
            raise unsupported("rateOf of a formula", where)
        known = {target: name for name, target in self.rates_wanted.items()}
        name = known.get(quantity.name) or self.fresh(f"{quantity.name}_rate")
        self.rates_wanted[name] = quantity.name
        return Name(name)

    def reads(self, formula: Expression) -> set[str]:
        """Every name that the formula reads, through rules too."""
        found: set[str] = set()
        pending = names_in(formula)
        while pending:
            found.add(name := pending.pop())
            if name in self.rules:
                pending |= names_in(self.rules[name]) - found
        return found

    def moves(self, formula: Expression) -> bool:
        return any(n == "t" or n in self.terms or n in self.stepped for n in self.reads(formula))

    def written_out(self, formula: Expression) -> Expression:
        """Without the names of rules that move."""
        rules = (n for n in names_in(formula) if n in self.rules and self.moves(Name(n)))
        return substitute(formula, {name: self.written_out(self.rules[name]) for name in rules})

    def at_start(self, formula: Expression) -> Expression:
        """The formula's value at t = 0, in constants. What moves gets a constant X_0 for that."""
        moving = sorted(name for name in names_in(formula) if self.moves(Name(name)))
        return substitute(formula, {name: self._start_of(name) for name in moving})

    def _start_of(self, name: str) -> Expression:
        if name == "t":
            return ZERO
        if name not in self._starts:
            start = self._starts[name] = self.fresh(f"{name}_0")
            self.descriptions[start] = f"{name} at t = 0"
            if name in self.rules:
                self.initial[start] = self.at_start(self.rules[name])
            elif name in self.initial:
                self.initial[start] = self.at_start(self.initial[name])
                self.initial[name] = Name(start)
            else:
                raise without_value(name)
        return Name(self._starts[name])

    def value(self, constant: Expression) -> Value:
        """The value of a formula that does not move."""
        values = {}
        for name in names_in(constant):
            if name not in self.rules and name not in self.initial:
                raise without_value(name)
            values[name] = self.value(self.rules.get(name) or self.at_start(self.initial[name]))
        return evaluate(constant, values)


def without_value(name: str) -> InputError:
    return InputError(f"The SBML model gives {name} no value.", "Give it one in the file.")
