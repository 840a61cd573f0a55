"""The bits of notation that every derivation is built from."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from ..model.expression import Expression, Name, substitute
from ..notation.blocks import Display
from ..notation.math import Fenced, Math, Operator, Row, Scripts, Symbol, Upright, row
from ..notation.names import with_index
from ..notation.typesetting import COMMA, EQUALS, MINUS, PLUS, THIN_SPACE, joined, math_of

T, ZERO, ONE = Symbol("t"), Upright("0"), Upright("1")
DOTS = Operator("…")
GAP = Upright("\u2003")


def of(function: Math, *arguments: Math) -> Row:
    return row(function, Fenced(joined(arguments)))


def at(base: Math, index: Math | int) -> Scripts:
    return with_index(base, Upright(str(index)) if isinstance(index, int) else index)


def primed(base: Math) -> Math:
    prime = Upright("′")
    return replace(base, above=prime) if isinstance(base, Scripts) else Scripts(base, above=prime)


def plus_one(index: Math) -> Row:
    return row(index, PLUS, ONE)


def minus(left: Math, right: Math) -> Row:
    return row(left, MINUS, right)


def brackets(*items: Math) -> Fenced:
    return Fenced(row(*items), "[", "]")


def integral(lower: Math, variable: Math, *integrand: Math) -> Row:
    """From `lower` to t."""
    return row(Scripts(Operator("∫"), lower, T), *integrand, THIN_SPACE, Upright("d"), variable)


def summation(index: Math, first: Math, last: Math, *summand: Math) -> Row:
    return row(Scripts(Operator("∑"), row(index, EQUALS, first), last), *summand)


def equation(*sides: Math) -> Row:
    return joined(sides, EQUALS)


def display(*statements: Math) -> Display:
    return Display(joined(statements, row(COMMA, GAP)))


def math_with(expression: Expression, shown: Mapping[str, Math]) -> Math:
    """`expression`, with each name of `shown` set as the mathematics given for it."""
    # No name of a model is an underscore and digits, and such a name is set as it is.
    marks = {name: f"_{index}" for index, name in enumerate(shown)}
    marked = substitute(expression, {name: Name(mark) for name, mark in marks.items()})
    return _replaced(math_of(marked), {mark: shown[name] for name, mark in marks.items()})


def _replaced(node: Any, marks: Mapping[str, Math]) -> Any:
    match node:
        case Symbol(text):
            return marks.get(text, node)
        case Row(items):
            return row(*(_replaced(item, marks) for item in items))
        case Scripts(Symbol(text), None, above) if isinstance(marks.get(text), Scripts):
            return replace(marks[text], above=_replaced(above, marks))
        case tuple():
            return tuple(_replaced(item, marks) for item in node)
        case str() | None:
            return node
    return type(node)(*(_replaced(getattr(node, each.name), marks) for each in fields(node)))
