"""New values for parameters, start values and the derivative, in a model or in its text."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction

from ..problems import InputError
from .draft import declared_names, rows_of
from .editing import spliced, with_new_statement, with_statement, without_rows
from .expression import Expression, number
from .juxtaposition import nearest_name
from .model import DERIVATIVES, Definition, Derivative, Model
from .numerals import decimal_text, fraction_text
from .parsing import parse_expression
from .reading import order_name, parse_model, split_derivative
from .spelling import AT_START, canonical, is_name
from .starts import with_starts_held_anew

# A string is a formula as typed.
NewValue = int | float | Fraction | str


def declared(name: str, names: Collection[str]) -> str:
    """The model's own spelling of a name that the user gave. S(0) stands for S."""
    name = canonical(name.strip().removesuffix(AT_START))
    # An imported id that is reserved in model text has gained an underscore.
    for spelling in (name, name + "_"):
        if spelling in names:
            return spelling
    nearest = nearest_name(name, names)
    known = ", ".join(sorted(names)[:12]) + ", …" * (len(names) > 12)
    raise InputError(
        f"The model has no “{name}”.",
        f"Did you mean “{nearest}”?" if nearest else f"It has {known}.",
    )


def _typed(value: NewValue, names: Collection[str] = ()) -> str:
    if isinstance(value, str):
        parse_expression(value, names, reads_starts=True)
        return value.strip()
    if isinstance(value, int | Fraction):
        return fraction_text(Fraction(value))
    if not abs(value) < float("inf"):
        raise InputError(f"{value} is not a finite number.", "Give a finite value.")
    shortest = repr(float(value)).removesuffix(".0")
    # 2e-3 has two readings in a model that declares e.
    return (decimal_text(Fraction(shortest)) or shortest) if "e" in names else shortest


def with_values(model: Model, values: Mapping[str, NewValue]) -> Model:
    """A compartment's name sets its start value."""
    names = model.declared_names
    formulas: dict[str, Expression] = {
        model.setting(declared(name, names)): parse_expression(
            _typed(value, names), names, reads_starts=True
        )
        for name, value in values.items()
    }
    model = replace(
        model,
        compartments=tuple(
            replace(c, start=formulas[c.name]) if c.name in formulas else c
            for c in model.compartments
        ),
        definitions=tuple(
            # Given a value of its own, N0 is no longer the start of N = S + I.
            replace(d, formula=formulas[d.name], holds=d.holds if d.holds in model.names else "")
            if d.name in formulas
            else d
            for d in model.definitions
        ),
    )
    return with_starts_held_anew(model)


def set_values_in_text(text: str, values: Mapping[str, NewValue]) -> str:
    rows = rows_of(text)
    names = declared_names(rows)
    for row in rows:
        kind, order = split_derivative(row) if row.kind == "derivative" else ("", "")
        if order and not is_name(order) and order_name(names) in values:
            return set_values_in_text(set_derivative_in_text(text, kind), values)
    typed = {declared(name, names): _typed(value, names) for name, value in values.items()}
    settable = (row for row in rows if row.kind in ("start", "definition") and row.name in typed)
    return spliced(text, ((row.formula, typed[row.name]) for row in settable))


def _checked_kind(kind: str | None, present: str) -> str:
    if kind is None and present == "ordinary":
        raise InputError("An order needs a fractional derivative.", "Choose caputo, for one.")
    if (kind or present) not in DERIVATIVES:
        raise InputError(f"There is no derivative “{kind}”.", f"Choose {', '.join(DERIVATIVES)}.")
    return kind or present


def _needs_order() -> InputError:
    return InputError("A fractional derivative needs an order.", "Give one between 0 and 1.")


def with_derivative(model: Model, kind: str | None, order: NewValue | None = None) -> Model:
    """With no `kind` or no `order`, a fractional model keeps the one it has."""
    kind = _checked_kind(kind, model.derivative.kind)
    if kind == "ordinary":
        return replace(model, derivative=Derivative())
    name = model.derivative.order
    if not name:
        if order is None:
            raise _needs_order()
        name = order_name(model.declared_names)
        model = replace(model, definitions=(*model.definitions, Definition(name, number(1))))
    model = replace(model, derivative=Derivative(kind, name))
    return model if order is None else with_values(model, {name: order})


def set_derivative_in_text(text: str, kind: str | None, order: NewValue | None = None) -> str:
    rows = rows_of(text)
    present = next((row for row in rows if row.kind == "derivative"), None)
    typed_kind, typed_order = split_derivative(present) if present else ("ordinary", "")
    kind = _checked_kind(kind, typed_kind)
    if kind == "ordinary":
        return _without_unused(without_rows(text, [present]), typed_order) if present else text
    is_named = is_name(typed_order)
    if order is None and not typed_order:
        raise _needs_order()
    name = typed_order if is_named else order_name(declared_names(rows))
    statement = f"derivative: {kind}, order {name}"
    text = (
        with_statement(text, present, statement) if present else with_new_statement(text, statement)
    )
    if not is_named:
        text = with_new_statement(text, f"{name} = {typed_order or 1}  # order of the derivative")
    return text if order is None else set_values_in_text(text, {name: order})


def _without_unused(text: str, name: str) -> str:
    shorter = without_rows(
        text,
        (row for row in rows_of(text) if (row.kind, row.name) == ("definition", canonical(name))),
    )
    try:
        parse_model(shorter)
    except InputError:
        return text
    return shorter
