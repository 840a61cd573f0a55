"""Expressions, formulas and models as typeset mathematics, with no more brackets than needed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from ..model.expression import (
    ONE,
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
    multiply,
    names_in,
)
from ..model.model import Model
from ..model.writing import integer_text
from .decimals import rounded_text
from .math import Fenced, Grid, Math, Operator, Ratio, Root, Row, Scripts, Symbol, Upright, row
from .names import name_math, with_index
from .results import Formula, formula_expression

PLUS, MINUS, EQUALS, COMMA = (Operator(sign) for sign in "+−=,")
THIN_SPACE = Upright("\u2009")
OF_TIME = Fenced(Symbol("t"))

_RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}
_BRACKETS = {"abs": ("|", "|"), "floor": ("⌊", "⌋"), "ceil": ("⌈", "⌉")}
_FUNCTIONS: dict[str, Math] = {
    "log": Upright("ln"),
    "log10": Scripts(Upright("log"), Upright("10")),
    "atan": Upright("arctan"),
    "asin": Upright("arcsin"),
    "acos": Upright("arccos"),
    "gamma": Upright("Γ"),
}


def math_of(expression: Expression) -> Math:
    return _Setter(e_is_taken="e" in names_in(expression)).set(expression)


def summand_math(expression: Expression) -> Row:
    """A term that is not the first of its sum, with its + or − in front."""
    shown = row(math_of(expression))
    return shown if shown.items[0] == MINUS else row(PLUS, shown)


def number_math(value: float | Fraction, digits: int = 6) -> Math:
    """A number to `digits` significant digits, with a power of ten if it is large or small."""
    if isinstance(value, float) and math.isnan(value):
        return Upright("–")
    size = -value if value < 0 else value
    shown = Upright("∞") if size == math.inf else _decimal(rounded_text(Fraction(size), digits))
    return row(MINUS, shown) if value < 0 else shown


def formula_math(formula: Formula, decimal: bool = False) -> Math:
    return math_of(formula_expression(formula, formula.digits if decimal else None))


def iterate_label(name: str, n: int | None = None) -> Row:
    """S₃(t), or S(t) without `n`."""
    symbol = name_math(name)
    return row(symbol if n is None else with_index(symbol, Upright(str(n))), OF_TIME)


def iterate_math(name: str, n: int | None, formula: Formula, decimal: bool = False) -> Row:
    """S₃(t) = …, with ≈ where the formula is only the start of a Taylor series."""
    return row(iterate_label(name, n), relation_of(formula.kind), formula_math(formula, decimal))


def relation_of(kind: str) -> Operator:
    return Operator("≈") if kind == "taylor" else EQUALS


def model_math(model: Model) -> tuple[Math, ...]:
    """One differential equation per compartment, flows included."""
    return tuple(
        row(derivative_math(model, name), EQUALS, math_of(rate))
        for name, rate in model.rates().items()
    )


def derivative_math(model: Model, name: str) -> Math:
    if not model.is_fractional:
        return Ratio(row(Upright("d"), name_math(name)), row(Upright("d"), Symbol("t")))
    kind = Upright("C" if model.derivative.kind == "caputo" else "CF")
    operator = Scripts(Symbol("D"), Symbol("t"), name_math(model.derivative.order))
    return row(Scripts(Upright(""), above=kind), operator, name_math(name))


def givens_math(model: Model) -> tuple[Math, ...]:
    """The start values, definitions and jumps: the rest of the model after `model_math`."""
    starts = (
        row(name_math(each.name), Fenced(Upright("0")), EQUALS, math_of(each.start))
        for each in model.compartments
    )
    definitions = (
        row(name_math(each.name), EQUALS, math_of(each.formula)) for each in model.definitions
    )
    jumps = (
        row(
            *(name_math(each.target), Operator("←"), math_of(each.value)),
            *(Upright(" at "), Symbol("t"), EQUALS, math_of(each.time)),
        )
        for each in model.jumps
    )
    return (*starts, *definitions, *jumps)


def joined(items: Iterable[Math], separator: Math = COMMA) -> Row:
    return row(*[part for item in items for part in (separator, item)][1:])


@dataclass(frozen=True)
class _Setter:
    # Where the model has its own e, the exponential is written exp(…).
    e_is_taken: bool
    # In an exponent, fractions are written with a slash.
    is_raised: bool = False

    def set(self, node: Expression) -> Math:
        is_negative, node = _signed(node)
        if is_negative:
            return row(MINUS, self.factor(node))
        match node:
            case Number():
                return self.number(node)
            case Name(name):
                return name_math(name)
            case Sum(terms):
                return self.sum(terms)
            case Product(factors):
                return self.product(factors)
            case Quotient(top, bottom):
                return self.quotient(top, bottom)
            case Power(base, exponent):
                return self.power(base, exponent)
            case Call(function, arguments):
                return self.call(function, arguments)
            case Comparison(operator, left, right):
                relation = Operator(_RELATIONS.get(operator, operator))
                return row(self.set(left), relation, self.set(right))
            case Logic(operator, operands):
                return self.logic(operator, operands)
        return self.cases(node)

    def factor(self, node: Expression) -> Math:
        return Fenced(self.set(node)) if isinstance(node, Sum) else self.set(node)

    def number(self, node: Number) -> Math:
        if node.spelling:
            return _decimal(node.spelling)
        if node.value.denominator == 1:
            return Upright(integer_text(node.value.numerator))
        return self.quotient(*_halves(node))

    def sum(self, terms: tuple[Expression, ...]) -> Math:
        parts: list[Math] = []
        for term in terms:
            shown = row(self.set(term))
            parts += (shown,) if not parts or shown.items[0] == MINUS else (PLUS, shown)
        return row(*parts)

    def product(self, factors: tuple[Expression, ...]) -> Math:
        first = factors[0]
        if self.is_raised and isinstance(first, Number) and _is_fraction(first):
            top, bottom = _halves(first)
            return self.quotient(multiply((top, *factors[1:])), bottom)
        parts: list[Math] = []
        for node in factors:
            has_slash = self.is_raised and _is_fraction(node)
            is_loose = has_slash or isinstance(node, Choice)
            shown = row(Fenced(self.set(node)) if is_loose else self.factor(node)).items
            parts += (*_between(parts[-1], shown[0]), *shown) if parts else shown
        return row(*parts)

    def quotient(self, top: Expression, bottom: Expression) -> Math:
        if not self.is_raised:
            return Ratio(self.set(top), self.set(bottom))
        over, under = self.factor(top), self.set(bottom)
        if Operator("/") in row(over).items:
            over = Fenced(over)
        return row(over, Operator("/"), Fenced(under) if isinstance(under, Row) else under)

    def power(self, base: Expression, exponent: Expression) -> Math:
        shown = self.set(base)
        raised = replace(self, is_raised=True).set(exponent)
        if isinstance(base, Name) and isinstance(shown, Scripts):
            return replace(shown, above=raised)
        is_plain = isinstance(shown, Symbol | Upright | Fenced) and not isinstance(base, Choice)
        return Scripts(shown if is_plain else Fenced(shown), above=raised)

    def call(self, function: str, arguments: tuple[Expression, ...]) -> Math:
        if function == "pi":
            return Symbol("π")
        if function == "exp" and not self.e_is_taken and not self.is_raised:
            return self.power(Name("e"), arguments[0])
        inside = joined(map(self.set, arguments))
        if function == "sqrt":
            return Root(inside)
        if function in _BRACKETS:
            return Fenced(inside, *_BRACKETS[function])
        return row(_FUNCTIONS.get(function, Upright(function)), Fenced(inside))

    def logic(self, operator: str, operands: tuple[Expression, ...]) -> Math:
        def operand(node: Expression) -> Math:
            is_loose = operator == "not" or (isinstance(node, Logic) and node.operator != operator)
            return Fenced(self.set(node)) if is_loose else self.set(node)

        if operator == "not":
            return row(Upright("not "), operand(operands[0]))
        return joined(map(operand, operands), Upright(f" {operator} "))

    def cases(self, node: Expression) -> Math:
        rows: list[tuple[Math, ...]] = []
        while isinstance(node, Choice):
            rows.append((self.set(node.then), row(Upright("if "), self.set(node.condition))))
            node = node.otherwise
        return Fenced(Grid((*rows, (self.set(node), Upright("otherwise")))), "{", "")


def _signed(node: Expression) -> tuple[bool, Expression]:
    """Whether a minus sign belongs in front of `node`, and what follows the sign."""
    match node:
        case Number(value) if value.numerator < 0:
            return True, Number(-value, node.spelling.lstrip("-"))
        case Negative(operand):
            is_negative, rest = _signed(operand)
            return not is_negative, rest
        case Quotient(top, bottom):
            is_negative, rest = _signed(top)
            return is_negative, Quotient(rest, bottom)
        case Product(factors):
            signs, rests = zip(*map(_signed, factors), strict=True)
            return sum(signs) % 2 == 1, Product(rests) if rests else ONE
    return False, node


def _is_fraction(node: Expression) -> bool:
    if isinstance(node, Number):
        return node.value.denominator > 1 and not node.spelling
    return isinstance(node, Quotient)


def _halves(node: Number) -> tuple[Number, Number]:
    return Number(Fraction(node.value.numerator)), Number(Fraction(node.value.denominator))


def _decimal(spelling: str) -> Math:
    figures, _, power = spelling.lower().partition("e")
    if not power or not int(power):
        return Upright(figures)
    size = Upright(str(abs(int(power))))
    tens = Scripts(Upright("10"), above=row(MINUS, size) if int(power) < 0 else size)
    return tens if figures == "1" else row(Upright(figures), Operator("×"), tens)


def _between(left: Math, right: Math) -> tuple[Math, ...]:
    """What keeps two factors apart, where side by side they would read as one."""
    if _starts_with_digit(right) or (isinstance(right, Ratio) and _starts_with_digit(left)):
        return (Operator("⋅"),)
    is_spaced = _is_word(left) or _is_word(right)
    return (THIN_SPACE,) if is_spaced else ()


def _starts_with_digit(shown: Math) -> bool:
    if isinstance(shown, Scripts):
        return _starts_with_digit(shown.base)
    return isinstance(shown, Upright) and shown.text[:1] in set("0123456789.")


def _is_word(shown: Math) -> bool:
    if isinstance(shown, Scripts):
        return _is_word(shown.base)
    return isinstance(shown, Symbol) and len(shown.text) > 1
