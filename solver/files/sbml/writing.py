"""A model as SBML level 3 version 2: compartments as species, flows as reactions."""

import re
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape

import libsbml

from ...model.evaluation import evaluate
from ...model.expression import (
    TIME,
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    children,
    names_in,
)
from ...model.model import Flow, Jump, Model
from ...model.resolving import system_of
from ...problems import InputError
from ...progress import Watcher, unwatched

_OPERATORS = {
    Sum: "plus", Negative: "minus", Product: "times", Quotient: "divide", Power: "power",
    "<": "lt", "<=": "leq", ">": "gt", ">=": "geq", "==": "eq", "!=": "neq",
    "log": "ln", "log10": "log", "sqrt": "root", "ceil": "ceiling",
    "asin": "arcsin", "acos": "arccos", "atan": "arctan",
}  # fmt: skip
_TIME = '<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">t</csymbol>'
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def sbml_text(model: Model, *, watch: Watcher = unwatched) -> str:
    if model.is_fractional:
        raise InputError(
            "SBML has no fractional derivatives.",
            "Choose the ordinary derivative, or save the model as text.",
        )
    document = libsbml.SBMLDocument(3, 2)
    _Writer(model, document.createModel()).write()
    return str(libsbml.writeSBMLToString(document))


class _Writer:
    def __init__(self, model: Model, target: Any) -> None:
        self._model = model
        self._system = system_of(model)
        self._target = target
        names = sorted(model.declared_names)
        self._taken = {name for name in names if name.isascii()}
        self._ids = {name: name if name.isascii() else self._fresh(name) for name in names}

    def write(self) -> None:
        self._write_title()
        self._write_species()
        self._write_parameters()
        self._write_changes()
        self._write_events()

    def _fresh(self, wanted: str) -> str:
        sid = re.sub(r"\W", lambda letter: f"u{ord(letter[0]):04x}", wanted, flags=re.ASCII)
        while sid in self._taken:
            sid += "_"
        self._taken.add(sid)
        return sid

    def _write_title(self) -> None:
        lines = _NOT_IN_XML.sub(" ", self._model.description).splitlines()
        self._target.setId(self._fresh("model"))
        self._target.setName(lines[0] if lines else "")
        if lines[1:]:
            paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines[1:])
            self._target.setNotes(f'<body xmlns="http://www.w3.org/1999/xhtml">{paragraphs}</body>')

    def _label(self, element: Any, name: str, description: str) -> None:
        element.setId(self._ids[name])
        if description or self._ids[name] != name:
            element.setName(_NOT_IN_XML.sub(" ", description) or name)

    def _write_species(self) -> None:
        space = self._target.createCompartment()
        space.setId(self._fresh("population"))
        space.setSpatialDimensions(3)
        space.setSize(1)
        space.setConstant(True)
        for compartment, value in zip(
            self._model.compartments, self._system.start_values, strict=True
        ):
            species = self._target.createSpecies()
            self._label(species, compartment.name, compartment.description)
            species.setCompartment(space.getId())
            species.setHasOnlySubstanceUnits(True)
            species.setBoundaryCondition(False)
            species.setConstant(False)
            species.setInitialAmount(float(value))
            self._write_start(compartment.name, compartment.start)

    def _write_parameters(self) -> None:
        for definition in self._model.definitions:
            name = definition.name
            parameter = self._target.createParameter()
            self._label(parameter, name, definition.description)
            parameter.setConstant(name not in self._system.moving)
            if name in self._system.values:
                parameter.setValue(float(self._system.values[name]))
                self._write_start(name, definition.formula)
            else:
                self._write_rule(self._target.createAssignmentRule(), name, definition.formula)

    def _write_start(self, name: str, formula: Expression) -> None:
        """A plain number stays a plain value, which other tools let their users change."""
        if names_in(formula):
            assignment = self._target.createInitialAssignment()
            assignment.setSymbol(self._ids[name])
            assignment.setMath(self._math(formula))

    def _write_rule(self, rule: Any, name: str, formula: Expression) -> None:
        rule.setVariable(self._ids[name])
        rule.setMath(self._math(formula))

    def _write_changes(self) -> None:
        # SBML forbids a rate rule for a species that reactions change.
        flows = list(self._model.flows)
        in_flows = {end for flow in flows for end in (flow.source, flow.target)}
        for equation in self._model.equations:
            if equation.compartment in in_flows:
                flows.append(Flow(None, equation.compartment, equation.rate))
            else:
                self._write_rule(self._target.createRateRule(), equation.compartment, equation.rate)
        for flow in flows:
            self._write_reaction(flow)

    def _write_reaction(self, flow: Flow) -> None:
        reaction = self._target.createReaction()
        reaction.setId(self._fresh(f"{flow.source or 'outside'}_to_{flow.target or 'outside'}"))
        reaction.setName(_NOT_IN_XML.sub(" ", flow.description))
        reaction.setReversible(True)
        ends = ((flow.source, reaction.createReactant), (flow.target, reaction.createProduct))
        for name, create in ends:
            if name:
                reference = create()
                reference.setSpecies(self._ids[name])
                reference.setStoichiometry(1)
                reference.setConstant(True)
        for name in sorted(names_in(flow.rate) & {*self._model.names} - {flow.source, flow.target}):
            reaction.createModifier().setSpecies(self._ids[name])
        reaction.createKineticLaw().setMath(self._math(flow.rate))

    def _write_events(self) -> None:
        def time_of(jump: Jump) -> float:
            return float(evaluate(jump.time, self._system.values))

        for time, together in groupby(sorted(self._model.jumps, key=time_of), lambda j: j.time):
            event = self._target.createEvent()
            event.setId(self._fresh(f"jump{self._target.getNumEvents()}"))
            event.setUseValuesFromTriggerTime(True)
            trigger = event.createTrigger()
            trigger.setInitialValue(False)
            trigger.setPersistent(True)
            trigger.setMath(self._math(Comparison(">=", TIME, time)))
            for jump in together:
                self._write_rule(event.createEventAssignment(), jump.target, jump.value)

    def _math(self, formula: Expression) -> Any:
        markup = f'<math xmlns="http://www.w3.org/1998/Math/MathML">{self._mathml(formula)}</math>'
        return libsbml.readMathMLFromString(markup)

    def _mathml(self, node: Expression) -> str:
        parts = [self._mathml(child) for child in children(node)]
        match node:
            case Number():
                return _number(node)
            case Name(name):
                return _TIME if node == TIME else f"<ci>{self._ids[name]}</ci>"
            case Call("pi"):
                return "<pi/>"
            case Choice():
                piece = f"<piece>{parts[1]}{parts[0]}</piece>"
                return f"<piecewise>{piece}<otherwise>{parts[2]}</otherwise></piecewise>"
            case Call(label) | Comparison(label) | Logic(label):
                operator = _OPERATORS.get(label, label)
            case _:
                operator = _OPERATORS[type(node)]
        return f"<apply><{operator}/>{''.join(parts)}</apply>"


def _number(node: Number) -> str:
    if node.value.denominator == 1 and abs(node.value) < 2**31:
        return f'<cn type="integer">{node.value}</cn>'
    return f"<cn>{float(node.value)!r}</cn>"
