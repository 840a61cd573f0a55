"""The value of an expression: a fraction while it is rational, else a float."""

import math
import operator
from collections.abc import Mapping
from fractions import Fraction

from .. import limits
from ..problems import InputError, LimitError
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
)
from .functions import PRIMITIVES, in_primitives

Value = Fraction | float

_EXACT_BITS = 8 * limits.NUMBER_DIGITS
_COMPARE = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt,
    ">=": operator.ge, "==": operator.eq, "!=": operator.ne,
}  # fmt: skip
_RATIONAL_AT = {
    "exp": (0, 1), "log": (1, 0), "sin": (0, 0), "cos": (0, 1),
    "tan": (0, 0), "tanh": (0, 0), "atan": (0, 0),
}  # fmt: skip


def evaluate(node: Expression, values: Mapping[str, Value]) -> Value:
    """A condition gives 1 or 0. Raises InputError where the value is undefined."""
    try:
        return _evaluate(node, values)
    except ZeroDivisionError:
        raise InputError("This divides by zero.", "Change the divisor.") from None
    except OverflowError:
        raise too_large() from None


def too_large() -> LimitError:
    return LimitError("A number here is too large (past 1e308).", "Check its powers.")


def _evaluate(node: Expression, values: Mapping[str, Value]) -> Value:
    match node:
        case Number(value):
            return value
        case Name(name):
            return values[name]
        case Negative(operand):
            return -_evaluate(operand, values)
        case Sum(parts) | Product(parts):
            combine = operator.add if isinstance(node, Sum) else operator.mul
            total = _evaluate(parts[0], values)
            for part in parts[1:]:
                total = _bounded(combine(total, _evaluate(part, values)))
            return total
        case Quotient(top, bottom):
            return _bounded(_evaluate(top, values) / _evaluate(bottom, values))
        case Power(base, exponent):
            return _power(_evaluate(base, values), _evaluate(exponent, values))
        case Call(function, arguments):
            if function != "gamma" and (function not in PRIMITIVES or len(arguments) > 2):
                return _evaluate(in_primitives(node), values)
            return _call(function, [_evaluate(argument, values) for argument in arguments])
        case Comparison(sign, left, right):
            return Fraction(_COMPARE[sign](_evaluate(left, values), _evaluate(right, values)))
        case Logic(word, operands):
            truths = (_evaluate(operand, values) for operand in operands)
            return Fraction(all(truths) if word == "and" else any(truths) == (word == "or"))
        case Choice(condition, then, otherwise):
            return _evaluate(then if _evaluate(condition, values) else otherwise, values)


def _bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _bounded(value: Value) -> Value:
    # Repeated squaring would otherwise fill the memory with digits.
    return float(value) if isinstance(value, Fraction) and _bits(value) > _EXACT_BITS else value


def _power(base: Value, exponent: Value) -> Value:
    if isinstance(base, Fraction) and isinstance(exponent, Fraction):
        root = _exact_root(base, exponent.denominator)
        if root is not None and _bits(root) * abs(exponent.numerator) <= _EXACT_BITS:
            return root**exponent.numerator
    result = float(base) ** float(exponent)
    if isinstance(result, complex):
        raise InputError("This takes a root of a negative number.", "Check the sign under it.")
    return result


def _exact_root(value: Fraction, degree: int) -> Fraction | None:
    if degree == 1:
        return value
    if value < 0 or degree > 64 or _bits(value) > 100:
        return None
    root = Fraction(*(round(part ** (1 / degree)) for part in value.as_integer_ratio()))
    return root if root**degree == value else None


def _call(function: str, arguments: list[Value]) -> Value:
    if function == "sqrt":
        return _power(arguments[0], Fraction(1, 2))
    if function in _RATIONAL_AT:
        argument, result = _RATIONAL_AT[function]
        if isinstance(arguments[0], Fraction) and arguments[0] == argument:
            return Fraction(result)
    if function == "exp" and arguments[0] > 709.78:
        # A steep switch such as 1/(1 + exp(1000)) has a value.
        return math.inf
    try:
        return math.gamma(*arguments) if function == "gamma" else PRIMITIVES[function](*arguments)
    except ValueError:
        raise InputError(
            f"{function}({float(arguments[0]):g}) is not defined.", "Check its argument."
        ) from None
