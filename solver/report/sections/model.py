"""The model: its equations, start values, parameters and flow diagram."""

import re
from collections.abc import Iterator
from dataclasses import replace

from ...analysis.diagram.diagram import diagram_of
from ...model.expression import Expression, Negative, Number, Quotient, children, names_in
from ...model.model import Model
from ...model.resolving import system_of
from ...model.system import Value
from ...notation.blocks import Display, Inline, Table, paragraph
from ...notation.math import Math, Operator, row
from ...notation.typesetting import (
    EQUALS,
    joined,
    math_of,
    model_math,
    name_math,
    number_math,
)
from ..description import Content, prose
from ..subject import Subject

_LONGEST_TITLE = 200
_MOST_BOXES = 40
_DIGITS = 6


def title_of(model: Model) -> str:
    first = model.description.strip().partition("\n")[0].strip()
    return first if 0 < len(first) <= _LONGEST_TITLE else "A compartment model"


def introduction(model: Model) -> Iterator[Content]:
    """The model's description, but for the line that became the title."""
    text = model.description.strip().removeprefix(title_of(model))
    for lines in re.split(r"\n\s*\n", text):
        if lines.strip():
            yield paragraph(" ".join(lines.split()))


def model_section(subject: Subject) -> Iterator[Content]:
    model = subject.model
    count = len(model.names)
    listed: list[Inline] = [", ", joined(map(name_math, model.names)), ","] if count <= 8 else []
    yield paragraph(
        f"The model has {count} compartment{'s' * (count > 1)}",
        *listed,
        " governed by",
    )
    yield from map(Display, model_math(model))
    yield from _derivative(model)
    yield from _moving_parts(model)
    starts, parameters = _starts(model), _parameters(model)
    if parameters.rows:
        yield prose(starts, " gives the start values, and ", parameters, " the parameters.")
        yield from (starts, parameters)
    else:
        yield from (prose(starts, " gives the start values."), starts)
    yield from subject.attempt("The flow diagram", lambda: _diagram(subject))


def _derivative(model: Model) -> Iterator[Content]:
    if model.is_fractional:
        kind = model.derivative.kind
        author = "Caputo" if kind == "caputo" else "Caputo and Fabrizio"
        ending = ", in the form with no jump at the start." if kind.endswith("no-jump") else "."
        order = name_math(model.derivative.order)
        yield paragraph(f"The derivative is that of {author}, of order ", order, ending)


def _moving_parts(model: Model) -> Iterator[Content]:
    constants = system_of(model).constants
    moving = [each for each in model.definitions if each.name not in constants]
    if moving:
        yield paragraph("These quantities move with time or with the state:")
    for each in moving:
        yield Display(row(name_math(each.name), EQUALS, math_of(each.formula)))
    described = [(name_math(d.name), f": {d.description}") for d in moving if d.description]
    yield from (paragraph(*parts) for parts in described)
    if model.jumps:
        rows = ((math_of(j.time), name_math(j.target), math_of(j.value)) for j in model.jumps)
        jumps = Table(("Time", "Quantity", "New value"), tuple(rows), "Jumps.")
        yield from (prose("At the times in ", jumps, ", values are replaced."), jumps)


def _starts(model: Model) -> Table:
    notes = {equation.compartment: equation.description for equation in model.equations}
    rows = [
        (name_math(each.name), _value(each.start, value), each.description or notes.get(each.name))
        for each, value in zip(model.compartments, system_of(model).start_values, strict=True)
    ]
    return _described(("Compartment", "Start value"), rows, "Start values, at t = 0.")


def _parameters(model: Model) -> Table:
    system = system_of(model)
    rows = [
        (name_math(each.name), _value(each.formula, system.values[each.name]), each.description)
        for each in model.definitions
        if each.name in system.constants
    ]
    return _described(("Parameter", "Value"), rows, "Parameters.")


def _described(header: tuple[str, str], rows: list, caption: str) -> Table:
    if any(description for _, _, description in rows):
        return Table((*header, "Description"), tuple((a, b, c or "") for a, b, c in rows), caption)
    return Table(header, tuple((name, value) for name, value, _ in rows), caption)


def _value(formula: Expression, value: Value) -> Math:
    """As the author wrote it, and its value unless that is the same thing."""
    if isinstance(formula.operand if isinstance(formula, Negative) else formula, Number):
        return math_of(formula)
    if isinstance(formula, Quotient) and all(isinstance(x, Number) for x in children(formula)):
        # A stacked fraction is hard to read in a table's small type.
        return row(math_of(formula.numerator), Operator("/"), math_of(formula.denominator))
    is_exact = number_math(value, _DIGITS) == number_math(value, 15)
    if is_exact and not names_in(formula):
        return number_math(value, _DIGITS)
    return row(math_of(formula), Operator("=" if is_exact else "≈"), number_math(value, _DIGITS))


def _diagram(subject: Subject) -> Iterator[Content]:
    if len(subject.model.names) > _MOST_BOXES:
        yield paragraph("The flow diagram is too large for a page. The Analysis tab shows it.")
        return
    diagram = diagram_of(subject.model, subject.session.appearance.places)
    # As text, the legend can turn the page and be edited.
    bare, ending = replace(diagram, legend=()), ", where" if diagram.legend else "."
    yield prose(bare, f" shows the flows into, between and out of the compartments{ending}")
    yield from map(Display, diagram.legend)
    yield bare
