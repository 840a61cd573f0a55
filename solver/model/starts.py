"""Formulas that read a start value, as S(0) = N - I(0) does.

The parser gives I(0) as a name. Here it becomes a parameter I0 that holds the start of I, so that
nothing further on needs to know of it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from ..problems import InputError, Place
from .expression import TIME, ZERO, Expression, Name, map_children, names_in, substitute
from .model import Definition, Model
from .spelling import AT_START
from .writing import expression_text


def with_starts_held(
    model: Model, others: Sequence[Expression] = ()
) -> tuple[Model, list[Expression]]:
    """The model, and `others` in its names, with a parameter for each start value that is read."""
    names = (name for formula in _formulas(model, others) for name in names_in(formula))
    if not any(name.endswith(AT_START) for name in names):
        return model, list(others)
    holder = _Holder(model)
    model, formulas = _mapped(model, holder.read), [holder.read(each) for each in others]
    definitions = model.definitions + holder.definitions()
    compartments = tuple(
        replace(c, start=Name(holder.names[c.name])) if c.name in holder.names else c
        for c in model.compartments
    )
    return replace(model, compartments=compartments, definitions=definitions), formulas


def with_starts_held_anew(model: Model) -> Model:
    """For a model with new formulas, whose values at the start may no longer be those held."""
    if model.holders:
        held = {d.holds: d.formula for d in model.definitions if d.holds}
        released = replace(
            model,
            compartments=tuple(
                replace(c, start=held.get(c.name, c.start)) for c in model.compartments
            ),
            definitions=tuple(d for d in model.definitions if not d.holds),
        )
        typed = _typed_names(model)
        model = _mapped(released, lambda formula: substitute(formula, typed))
    return with_starts_held(model)[0]


def typed_text(model: Model, formula: Expression) -> str:
    """`formula` as it must stand in the model's own text, which knows I(0) and no I0."""
    return expression_text(substitute(formula, _typed_names(model)))


def _typed_names(model: Model) -> dict[str, Expression]:
    return {holder: Name(name + AT_START) for name, holder in model.holders.items()}


def _formulas(model: Model, others: Sequence[Expression]) -> Iterator[Expression]:
    yield from (compartment.start for compartment in model.compartments)
    yield from (definition.formula for definition in model.definitions)
    yield from (equation.rate for equation in model.equations)
    yield from (flow.rate for flow in model.flows)
    yield from (part for jump in model.jumps for part in (jump.time, jump.value))
    yield from others


def _mapped(model: Model, change: Callable[[Expression], Expression]) -> Model:
    return replace(
        model,
        compartments=tuple(replace(c, start=change(c.start)) for c in model.compartments),
        definitions=tuple(replace(d, formula=change(d.formula)) for d in model.definitions),
        equations=tuple(replace(e, rate=change(e.rate)) for e in model.equations),
        flows=tuple(replace(flow, rate=change(flow.rate)) for flow in model.flows),
        jumps=tuple(replace(j, time=change(j.time), value=change(j.value)) for j in model.jumps),
    )


class _Holder:
    def __init__(self, model: Model) -> None:
        self.names = model.holders
        self._taken = model.declared_names
        self._pending: list[str] = []
        self._sources = {d.name: d for d in model.definitions} | {
            c.name: Definition(c.name, c.start, line=c.line) for c in model.compartments
        }
        self._jumping = {jump.target for jump in model.jumps} - set(model.names)
        self._moving = _moving(model, self._jumping)

    def read(self, node: Expression, at_start: bool = False) -> Expression:
        if node == TIME and at_start:
            return ZERO
        if not isinstance(node, Name):
            return map_children(node, lambda child: self.read(child, at_start))
        if node.name.endswith(AT_START) or (at_start and node.name in self._moving):
            return Name(self._holder_of(node.name.removesuffix(AT_START)))
        return node

    def definitions(self) -> tuple[Definition, ...]:
        added = []
        # The list grows on the way: the start of N = S + I needs those of S and I.
        for name in self._pending:
            source = self._sources[name]
            formula = self.read(source.formula, True) if name in self._moving else Name(name)
            holder = Definition(self.names[name], formula, holds=name, line=source.line)
            added.append(replace(holder, description=f"{name} at t = 0"))
        return tuple(added)

    def _holder_of(self, name: str) -> str:
        if name in self._jumping:
            line = self._sources[name].line if name in self._sources else 0
            raise InputError(
                f"{name} jumps, so a formula cannot read its value at the start.",
                f"Give that value a name, as in {name}0 = …; {name} = {name}0.",
                Place(line) if line else None,
            )
        if name not in self.names:
            self.names[name] = next(each for each in _spellings(name) if each not in self._taken)
            self._taken.add(self.names[name])
            self._pending.append(name)
        return self.names[name]


def _spellings(name: str) -> Iterator[str]:
    # R0 would pass for the reproduction number.
    if name != "R":
        yield f"{name}_0" if name[-1].isdigit() else f"{name}0"
    yield f"{name}_start"
    yield from (f"{name}_start{k}" for k in count(2))


def _moving(model: Model, jumping: set[str]) -> set[str]:
    """The compartments, and every definition that changes with them or with time."""
    readers: dict[str, list[str]] = {}
    for definition in model.definitions:
        for name in names_in(definition.formula):
            readers.setdefault(name, []).append(definition.name)
    moving, pending = set(), ["t", *model.names, *jumping]
    while pending:
        if (name := pending.pop()) not in moving:
            moving.add(name)
            pending += readers.get(name, ())
    return moving
