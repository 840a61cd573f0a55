"""Model text → Model."""

import re
from collections.abc import Collection

from .. import limits
from ..problems import InputError, LimitError, Place
from .draft import Row, Span, compartment_names, declared_names, heading_of, rows_of
from .expression import Expression, Name
from .model import DERIVATIVES, Compartment, Definition, Derivative, Equation, Flow, Jump, Model
from .parsing import parse_expression
from .resolving import system_of
from .spelling import NAME, RESERVED, canonical, is_name
from .starts import with_starts_held
from .tokens import PLAIN_SIGNS

_DERIVATIVE = re.compile(r"(?P<kind>[^,]*?)(?:(?:,|\bof\b|)\s*\border\b\s*=?(?P<order>.*))?", re.I)


def parse_model(text: str) -> Model:
    """The checked model, or an InputError that says where the text is wrong."""
    if len(text) > limits.MODEL_CHARACTERS:
        raise LimitError(
            f"The model text is longer than {limits.MODEL_CHARACTERS:,} characters.",
            "Check that this is the right file.",
        )
    rows = rows_of(text)
    compartments = compartment_names(rows)
    _check_declarations(rows, compartments)
    names = declared_names(rows)
    functions = _functions(rows, compartments)

    def read(row: Row, span: Span | None = None) -> Expression:
        span = span or row.formula
        place = Place(row.line, row.column(span))
        return parse_expression(span.text, names, place, functions, reads_starts=True)

    def of_kind(kind: str) -> list[Row]:
        return [row for row in rows if row.kind == kind]

    # Read in the order of the text, so that the first mistake is the one reported.
    formulas = {id(row): read(row) for row in rows if row.kind != "derivative"}
    _check_complete(rows, compartments)
    starts = {row.name: row for row in of_kind("start")}
    derivative, order_definitions = _derivative(of_kind("derivative"), names)
    model = Model(
        compartments=tuple(
            Compartment(row.name, formulas[id(row)], description=row.description, line=row.line)
            for row in (starts[name] for name in compartments)
        ),
        definitions=tuple(
            Definition(row.name, formulas[id(row)], description=row.description, line=row.line)
            for row in of_kind("definition")
        )
        + order_definitions,
        equations=tuple(
            Equation(row.name, formulas[id(row)], description=row.description, line=row.line)
            for row in of_kind("equation")
        ),
        flows=tuple(
            Flow(
                row.name or None,
                row.target_name or None,
                formulas[id(row)],
                description=row.description,
                line=row.line,
            )
            for row in of_kind("flow")
        ),
        jumps=tuple(
            Jump(
                read(row, row.time),
                row.name,
                formulas[id(row)],
                description=row.description,
                line=row.line,
            )
            for row in of_kind("jump")
        ),
        derivative=derivative,
        description=heading_of(text),
    )
    model = with_starts_held(model)[0]
    system_of(model)
    return model


def _functions(rows: list[Row], compartments: list[str]) -> dict[str, set[str]]:
    """What each name varies with, as far as its own statement shows: t, or compartments."""
    moving = {"t", *compartments}
    return {name: {"t"} for name in compartments} | {
        row.name: moving.intersection(map(canonical, re.findall(NAME, row.statement.text)))
        for row in rows
        if row.kind == "definition"
    }


def _place(row: Row) -> Place:
    return Place(row.line, row.column(row.statement))


def _check_declarations(rows: list[Row], compartments: list[str]) -> None:
    first: dict[tuple[str, str], Row] = {}
    known = set(compartments)
    for row in rows:
        if row.kind == "unreadable":
            raise InputError(
                f"“{row.statement.text[:40]}” is not a statement.", _hint(row), _place(row)
            )
        for typed, name in ((row.subject.text, row.name), (row.target.text, row.target_name)):
            if name in RESERVED or (name and not is_name(typed)):
                meaning = "the time" if name == "t" else "not free"
                raise InputError(f"The name “{name}” is {meaning}.", "Choose another.", _place(row))
        if row.kind == "flow" and row.name == row.target_name:
            raise InputError(
                "This flow starts where it ends.", "Give it two different ends.", _place(row)
            )
        if row.kind == "definition" and row.name in known:
            raise InputError(
                f"“{row.name}” is defined twice: here, and as a compartment.",
                f"For its start value write {row.name}(0) = …; otherwise rename one.",
                _place(row),
            )
        earlier = first.setdefault((row.kind, row.name), row)
        if earlier is not row and row.kind not in ("flow", "jump"):
            subject = {"equation": f"{row.name}'", "start": f"{row.name}(0)"}.get(
                row.kind, row.name
            )
            raise InputError(
                f"“{subject or 'derivative'}” is defined twice: here and on line {earlier.line}.",
                "Remove or rename one.",
                _place(row),
            )


def _hint(row: Row) -> str:
    text = row.statement.text.translate(PLAIN_SIGNS)
    left = text.partition("=")[0]
    if "\\" in text or "diff(" in text:
        return "For LaTeX or Maple, use File → Paste equations."
    if "''" in left or "″" in left:
        return "Write a second derivative as two equations: x' = v and v' = …."
    if any(arrow in text for arrow in ("<->", "⇌", "↔")):
        return "Write one flow for each direction, as in S -> I : rate."
    if "->" in text or "→" in text:
        return "Write a flow as S -> I : rate."
    if text.lower().startswith("at "):
        return "Write a jump as at t = 30: S = S - 100."
    if re.search(r"\(\s*[0-9]", left) and "=" in text:
        return "A start value is given at t = 0, as in S(0) = 0.99."
    if re.match(r"\W*(C|CF)?\W*D\W*[_^]", left):
        return "Write x' = … and add the line derivative: caputo, order 0.9."
    if re.fullmatch(r"\s*\w+\s*\(\s*[^\W\d][\w\s,]*\)\s*:?", left):
        return "Define it without arguments, as in f = I/(1 + a*I), and write f where it is used."
    if text[0] in "+-*/":
        return "Keep each statement on one line."
    return "Write S' = …, S(0) = …, name = … or S -> I : rate, or start a comment with #."


def _check_complete(rows: list[Row], compartments: list[str]) -> None:
    if not compartments:
        raise InputError(
            "The model has no compartment." if rows else "The model is empty.",
            "Give an equation and a start value, such as I' = -0.1*I and I(0) = 1.",
            Place(1),
        )
    started = {row.name for row in rows if row.kind == "start"}
    changing = set(compartment_names([row for row in rows if row.kind != "start"]))
    for row in rows:
        for name in compartment_names([row]):
            if name not in started:
                raise InputError(f"{name} has no start value.", f"Add {name}(0) = ….", _place(row))
            if name not in changing:
                raise InputError(
                    f"{name} has no equation or flow.",
                    f"Add one; {name}' = 0 keeps it constant.",
                    _place(row),
                )


def split_derivative(row: Row) -> tuple[str, str]:
    """The kind and the order as typed, of `derivative: caputo, order alpha`."""
    match = _DERIVATIVE.fullmatch(row.formula.text[:200].translate(PLAIN_SIGNS))
    if not match:
        return row.formula.text, ""
    return "-".join(re.findall(r"\w+", match["kind"].lower())), (match["order"] or "").strip()


def order_name(names: Collection[str]) -> str:
    """A free name for the parameter that holds the order."""
    usual = ("alpha", "nu", "order", *(f"order{k}" for k in range(2, len(names) + 3)))
    return next(name for name in usual if name not in names)


def _derivative(rows: list[Row], names: set[str]) -> tuple[Derivative, tuple[Definition, ...]]:
    """The derivative, and a parameter for its order if the text gives that as a number."""
    if not rows:
        return Derivative(), ()
    (row,) = rows
    kind, order = split_derivative(row)
    if kind == "ordinary":
        return Derivative(), ()
    if kind not in DERIVATIVES or not order:
        raise InputError(
            "The derivative needs a known kind and an order.",
            f"Write derivative: caputo, order 0.9. The kinds are {', '.join(DERIVATIVES)}.",
            _place(row),
        )
    formula = parse_expression(order, names, Place(row.line, row.column(row.statement)))
    name = formula.name if isinstance(formula, Name) else order_name(names)
    added = () if isinstance(formula, Name) else (Definition(name, formula, line=row.line),)
    return Derivative(kind, name, description=row.description, line=row.line), added
