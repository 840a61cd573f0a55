"""Model → model text that reads back as the same model."""

from collections.abc import Iterable
from dataclasses import replace

from .draft import compartment_names, rows_of
from .expression import (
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
    map_children,
)
from .model import Flow, Model, Statement
from .numerals import decimal_text, integer_text

__all__ = ["expression_text", "flow_text", "integer_text", "model_text"]

_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(8)


def expression_text(node: Expression) -> str:
    return _spelled(node)[0]


def _at_least(level: int, node: Expression) -> str:
    text, binding = _spelled(node)
    return text if binding >= level else f"({text})"


def _spelled(node: Expression) -> tuple[str, int]:
    """The text, and how tightly it binds."""
    match node:
        case Number(value, spelling):
            text = spelling or integer_text(value.numerator)
            if not spelling and value.denominator != 1:
                return f"{text}/{integer_text(value.denominator)}", _SUM if value < 0 else _PRODUCT
            return text, _SUM if value < 0 else _ATOM
        case Name(name) | Call(name, ()):
            return name, _ATOM
        case Negative(operand):
            return "-" + _at_least(_PRODUCT, operand), _SUM
        case Sum(terms):
            return "".join(_term(term, is_first=i == 0) for i, term in enumerate(terms)), _SUM
        case Product(factors):
            first = _at_least(_POWER if isinstance(factors[0], Product) else _PRODUCT, factors[0])
            return "*".join([first, *(_at_least(_POWER, x) for x in factors[1:])]), _PRODUCT
        case Quotient(top, bottom):
            return f"{_at_least(_PRODUCT, top)}/{_at_least(_POWER, bottom)}", _PRODUCT
        case Power(base, exponent):
            return f"{_at_least(_ATOM, base)}^{_at_least(_ATOM, exponent)}", _POWER
        case Call(function, arguments):
            return f"{function}({', '.join(map(expression_text, arguments))})", _ATOM
        case Comparison(sign, left, right):
            return f"{expression_text(left)} {sign} {expression_text(right)}", _COMPARISON
        case Logic("not", operands):
            return "not " + _at_least(_NOT, operands[0]), _NOT
        case Logic(word, operands):
            level = _AND if word == "and" else _OR
            return f" {word} ".join(_at_least(level + 1, x) for x in operands), level
        case Choice(condition, then, otherwise):
            return _spelled(Call("if", (condition, then, otherwise)))


def _term(term: Expression, is_first: bool) -> str:
    if isinstance(term, Negative):
        return ("-" if is_first else " - ") + _at_least(_PRODUCT, term.operand)
    return ("" if is_first else " + ") + _at_least(_PRODUCT, term)


def _without_exponent_letters(node: Expression) -> Expression:
    if isinstance(node, Number) and "e" in node.spelling.lower():
        return replace(node, spelling=decimal_text(node.value) or "")
    return map_children(node, _without_exponent_letters)


def flow_text(source: str | None, target: str | None, rate: str) -> str:
    return " ".join(filter(None, (source, "->", target, ":", rate)))


def model_text(model: Model) -> str:
    # 2e-3 has two readings in a model that declares e.
    declares_e = "e" in model.declared_names

    def text(node: Expression) -> str:
        return expression_text(_without_exponent_letters(node) if declares_e else node)

    def flow(statement: Flow) -> str:
        return flow_text(statement.source, statement.target, text(statement.rate))

    changes = _lines((f"{e.compartment}' = {text(e.rate)}", e) for e in model.equations)
    changes += _lines((flow(f), f) for f in model.flows)
    changing = compartment_names(rows_of(changes))
    changes += "".join(f"{name}' = 0\n" for name in model.names if name not in changing)
    starts = _lines((f"{c.name}(0) = {text(c.start)}", c) for c in model.compartments)
    # Compartments take their order from whichever of the two comes first.
    keeps_order = tuple(compartment_names(rows_of(changes))) == model.names
    derivative = f"derivative: {model.derivative.kind}, order {model.derivative.order}"
    sections = (
        "".join(f"# {line}".rstrip() + "\n" for line in _description_lines(model.description)),
        _lines([(derivative, model.derivative)] if model.is_fractional else []),
        *((changes, starts) if keeps_order else (starts, changes)),
        _lines((f"{d.name} = {text(d.formula)}", d) for d in model.definitions),
        _lines((f"at t = {text(j.time)}: {j.target} = {text(j.value)}", j) for j in model.jumps),
    )
    return "\n".join(filter(None, sections))


def _description_lines(description: str) -> list[str]:
    return description.replace("\r", "\n").split("\n") if description else []


def _lines(statements: Iterable[tuple[str, Statement]]) -> str:
    return "".join(
        f"{text}  # {' '.join(_description_lines(statement.description))}\n"
        if statement.description
        else f"{text}\n"
        for text, statement in statements
    )
