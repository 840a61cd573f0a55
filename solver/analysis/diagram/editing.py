"""What drawing in the flow diagram does to the model's text."""

from ...model.draft import declared_names, rows_of
from ...model.editing import with_equation, with_flow, without_compartment, without_flow
from ...model.model import Flow, Model
from ...model.parsing import parse_expression
from ...model.reading import parse_model
from ...model.starts import typed_text
from ...problems import InputError
from .flows import flows_of


def with_arrow(
    text: str, source: str | None, target: str | None, rate: str, replacing: Flow | None = None
) -> str:
    """The text with a new flow, or with one of `flows_of` changed."""
    if source == target:
        raise InputError("A flow needs two different ends.", "Choose where it goes.")
    # Read alone first, so that a rate cannot bring further statements with it.
    parse_expression(rate, declared_names(rows_of(text)), reads_starts=True)
    text = without_arrow(text, replacing) if replacing else text
    text = with_flow(text, source, target, rate)
    parse_model(text)
    return text


def without_arrow(text: str, arrow: Flow) -> str:
    """An arrow that was matched from equations is taken out of both of them."""
    model = parse_model(text)
    flows = list(flows_of(model))
    ends = [(flow.source, flow.target, flow.rate) for flow in flows]
    if (arrow.source, arrow.target, arrow.rate) not in ends:
        raise InputError("This arrow is no longer in the model.", "Select it again.")
    index = ends.index((arrow.source, arrow.target, arrow.rate))
    if index < len(model.flows):
        return without_flow(text, [row for row in rows_of(text) if row.kind == "flow"][index])
    del flows[index]
    return _with_equations(text, model, flows[len(model.flows) :], {arrow.source, arrow.target})


def without_box(text: str, name: str) -> str:
    """The text without a compartment and its arrows, if what is left can stand alone."""
    model = parse_model(text)
    matched = flows_of(model)[len(model.flows) :]
    kept = [flow for flow in matched if name not in (flow.source, flow.target)]
    neighbours = {end for flow in matched if flow not in kept for end in (flow.source, flow.target)}
    text = _with_equations(text, model, kept, neighbours)
    text = without_compartment(text, name)
    try:
        parse_model(text)
    except InputError:
        raise InputError(
            f"The rest of the model needs {name}.", "First change the formulas that read it."
        ) from None
    return text


def _with_equations(text: str, model: Model, flows: list[Flow], names: set[str | None]) -> str:
    """The equations of `names`, rewritten as the sum of `flows`."""
    for name, rate in Model(model.compartments, flows=tuple(flows)).rates().items():
        if name in names:
            text = with_equation(text, name, typed_text(model, rate))
    return text
