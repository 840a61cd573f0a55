"""SBML's mathematics as expression trees."""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, reduce
from itertools import islice, pairwise
from typing import Any

import libsbml

from ... import limits
from ...model.expression import (
    ONE,
    PI,
    TIME,
    ZERO,
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Number,
    Power,
    Quotient,
    add,
    multiply,
    negate,
    number,
    substitute,
    walk,
)
from ...model.functions import FUNCTIONS
from ...model.parsing import parse_expression
from ...problems import InputError, LimitError
from .document import unsupported
from .network import Network

TRUE = Comparison("==", ONE, ONE)
FALSE = Comparison("==", ONE, ZERO)
_EULER = Call("exp", (ONE,))
_CONSTANTS: dict[int, Expression] = {
    libsbml.AST_NAME_TIME: TIME,
    libsbml.AST_NAME_AVOGADRO: number(6.02214179e23),
    libsbml.AST_CONSTANT_PI: PI,
    libsbml.AST_CONSTANT_E: _EULER,
    libsbml.AST_CONSTANT_TRUE: ONE,
    libsbml.AST_CONSTANT_FALSE: ZERO,
}
_RELATIONS = {"eq": "==", "neq": "!=", "lt": "<", "leq": "<=", "gt": ">", "geq": ">="}
_RENAMED = {"ln": "log", "ceiling": "ceil", "arcsin": "asin", "arccos": "acos", "arctan": "atan"}
_TRUNCATED = "if(x/y < 0, ceil(x/y), floor(x/y))"
# The functions that the model text lacks, in terms of those that it has.
_FORMULAS = {
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "cot": "cos(x)/sin(x)",
    "sech": "1/cosh(x)",
    "csch": "1/sinh(x)",
    "coth": "1/tanh(x)",
    "arcsec": "acos(1/x)",
    "arccsc": "asin(1/x)",
    "arccot": "if(x == 0, acos(0), atan(1/x))",
    "arcsinh": "if(x < 0, -log(sqrt(x^2 + 1) - x), log(sqrt(x^2 + 1) + x))",
    "arccosh": "log(x + sqrt(x^2 - 1))",
    "arctanh": "log((1 + x)/(1 - x))/2",
    "arcsech": "log((1 + sqrt(1 - x^2))/x)",
    "arccsch": "log(1/x + sqrt(1/x^2 + 1))",
    "arccoth": "log((x + 1)/(x - 1))/2",
    "quotient": _TRUNCATED,
    "rem": f"x - y*{_TRUNCATED}",
    # From 13 on, Stirling's series is right to eleven digits.
    "factorial": "if(x < 12.5, "
    + "*".join(f"if(x > {k - 0.5}, {k}, 1)" for k in range(2, 13))
    + ", sqrt(4*acos(0)*x)*exp(x*log(x) - x + 1/(12*x) - 1/(360*x^3) + 1/(1260*x^5)))",
}

Scope = Mapping[str, Expression]


@cache
def _formula(function: str) -> Expression:
    return parse_expression(_FORMULAS[function], {"x", "y"})


def as_condition(value: Expression) -> Expression:
    """SBML lets a number stand for a truth value, and a truth value for 1 or 0."""
    if isinstance(value, Number):
        return TRUE if value.value else FALSE
    if isinstance(value, Choice) and (value.then, value.otherwise) == (ONE, ZERO):
        return value.condition
    return Comparison("!=", value, ZERO)


def joined(operator: str, conditions: list[Expression]) -> Expression:
    if len(conditions) > 1:
        return Logic(operator, tuple(conditions))
    return conditions[0] if conditions else TRUE if operator == "and" else FALSE


def finite(value: float, where: str) -> Expression:
    if not math.isfinite(value):
        raise unsupported("an infinite or undefined number", where)
    return number(value)


class MathReader:
    """Function definitions are written out where they are called."""

    def __init__(self, model: Any, network: Network) -> None:
        self._functions = {each.getId(): each for each in model.getListOfFunctionDefinitions()}
        self._network = network
        self._budget = limits.RATE_OPERATIONS
        self._where = ""

    def read(self, node: Any, where: str, local: Scope | None = None) -> Expression:
        """`where` names the formula in messages; `local` holds the ids that hide global ones."""
        self._where = where
        return self._value(node, local or {})

    def _invalid(self, fault: str) -> InputError:
        return InputError(f"This is not valid SBML: {self._where} {fault}.")

    def _value(self, node: Any, scope: Scope) -> Expression:
        kind = node.getType()
        if kind == libsbml.AST_CONSTANT_PI and self._network.is_taken("pi"):
            return multiply((number(4), Call("atan", (ONE,))))
        if kind in _CONSTANTS:
            return _CONSTANTS[kind]
        if node.isNumber():
            return self._number(node)
        if kind == libsbml.AST_NAME:
            return scope.get(node.getName()) or self._network.symbol(node.getName(), self._where)
        if not node.hasCorrectNumberArguments():
            raise self._invalid(f"gives {_operator(node)} the wrong number of arguments")
        arguments = [self._value(child, scope) for child in _operands(node)]
        if kind == libsbml.AST_FUNCTION:
            return self._counted(self._call(node.getName(), arguments))
        return self._apply(_operator(node), arguments)

    def _number(self, node: Any) -> Expression:
        if node.isInteger():
            return number(node.getInteger())
        if node.isRational() and node.getDenominator():
            return Quotient(number(node.getNumerator()), number(node.getDenominator()))
        if node.getType() == libsbml.AST_REAL_E and math.isfinite(node.getMantissa()):
            mantissa = Fraction(repr(node.getMantissa()))
            if abs(node.getExponent()) < 330 and math.isfinite(node.getReal()):
                return number(float(mantissa * Fraction(10) ** node.getExponent()))
        return finite(node.getReal(), self._where)

    def _counted(self, written_out: Expression) -> Expression:
        self._budget -= sum(1 for _ in islice(walk(written_out), self._budget + 1))
        if self._budget < 0:
            raise LimitError(f"Written out, {self._where} is too long.", "Simplify its functions.")
        return written_out

    def _call(self, name: str, arguments: list[Expression]) -> Expression:
        function = self._functions.get(name)
        if function is None or function.getBody() is None:
            raise self._invalid(f"calls the undefined function {name}")
        names = [function.getArgument(i).getName() for i in range(function.getNumArguments())]
        if len(names) != len(arguments):
            raise self._invalid(f"gives {name} the wrong number of arguments")
        return self._value(function.getBody(), dict(zip(names, arguments, strict=True)))

    def _apply(self, operator: str, arguments: list[Expression]) -> Expression:
        if operator in _FORMULAS:
            return self._counted(self._from_formula(operator, arguments))
        if operator in (*_RELATIONS, "and", "or", "xor", "not", "implies"):
            return self._counted(Choice(_condition(operator, arguments), ONE, ZERO))
        match operator, arguments:
            case "piecewise", [_, *_]:
                return self._piecewise(arguments)
            case "delay", [value, lag]:
                self._network.delays.append((lag, self._where))
                return value
            case "rateOf", [value]:
                return self._network.rate_of(value, self._where)
        result = _arithmetic(operator, arguments)
        if result is None:
            raise unsupported(f"the operator {operator}", self._where)
        return result

    def _from_formula(self, function: str, arguments: list[Expression]) -> Expression:
        match function, arguments:
            case "factorial", [Number(value)] if value.denominator == 1 and value <= 170:
                return number(math.factorial(int(value)))
        return substitute(_formula(function), dict(zip("xy", arguments, strict=False)))

    def _piecewise(self, arguments: list[Expression]) -> Expression:
        if len(arguments) % 2 == 0:
            self._network.note(f"Where no piece of {self._where} applies, it is taken as 0.")
            arguments = [*arguments, ZERO]
        result = arguments[-1]
        for index in range(len(arguments) - 3, -1, -2):
            result = Choice(as_condition(arguments[index + 1]), arguments[index], result)
        return result


def _operator(node: Any) -> str:
    special = {libsbml.AST_FUNCTION_DELAY: "delay", libsbml.AST_FUNCTION_RATE_OF: "rateOf"}
    return special.get(node.getType()) or node.getOperatorName() or node.getName() or "?"


def _operands(node: Any) -> list[Any]:
    """libSBML nests a long sum or product in pairs, too deep for recursion."""
    is_chain = node.getType() in (libsbml.AST_PLUS, libsbml.AST_TIMES)
    later: list[Any] = []
    while True:
        children = [node.getChild(index) for index in range(node.getNumChildren())]
        if not (is_chain and children and children[0].getType() == node.getType()):
            return children + later[::-1]
        later.extend(reversed(children[1:]))
        node = children[0]


def _differ(first: Expression, second: Expression) -> Expression:
    return Comparison("!=", Choice(first, ONE, ZERO), Choice(second, ONE, ZERO))


def _condition(operator: str, arguments: list[Expression]) -> Expression:
    if operator in _RELATIONS:
        return joined(
            "and", [Comparison(_RELATIONS[operator], *two) for two in pairwise(arguments)]
        )
    conditions = list(map(as_condition, arguments))
    if operator == "not":
        return Logic("not", (conditions[0],))
    if operator == "implies":
        return Logic("or", (Logic("not", (conditions[0],)), conditions[1]))
    if operator == "xor":
        return reduce(_differ, conditions) if conditions else FALSE
    return joined(operator, conditions)


def _arithmetic(operator: str, arguments: list[Expression]) -> Expression | None:
    match operator, arguments:
        case "plus", _:
            return add(arguments)
        case "times", _:
            return multiply(arguments)
        case "minus", [operand]:
            return negate(operand)
        case "minus", [left, right]:
            return add((left, negate(right)))
        case "divide", [numerator, denominator]:
            return Quotient(numerator, denominator)
        case "power", [base, exponent]:
            return Call("exp", (exponent,)) if base == _EULER else Power(base, exponent)
        case ("root", [radicand]) | ("root", [Number(2), radicand]):
            return Call("sqrt", (radicand,))
        case "root", [degree, radicand]:
            return Power(radicand, Quotient(ONE, degree))
        case ("log", [operand]) | ("log", [Number(10), operand]):
            return Call("log10", (operand,))
        case "log", [base, operand]:
            return Quotient(Call("log", (operand,)), Call("log", (base,)))
        case "min" | "max", [only]:
            return only
    function = _RENAMED.get(operator, operator)
    return Call(function, tuple(arguments)) if function in FUNCTIONS and arguments else None
