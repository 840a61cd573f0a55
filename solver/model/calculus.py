"""Derivatives and expansion of expressions, without a computer algebra system."""

from fractions import Fraction
from itertools import product
from math import prod

from .. import limits
from ..problems import LimitError
from .expression import (
    ONE,
    ZERO,
    Call,
    Choice,
    Comparison,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    add,
    multiply,
    negate,
    number,
)
from .functions import PRIMITIVES, in_primitives

_TWO = Number(Fraction(2))


def divide(top: Expression, bottom: Expression) -> Expression:
    """The quotient, with its sign in front."""
    if isinstance(top, Negative):
        return negate(divide(top.operand, bottom))
    return top if top == ZERO or bottom == ONE else Quotient(top, bottom)


def derivative(node: Expression, name: str) -> Expression:
    """∂node/∂name, away from the places where a condition switches."""
    match node:
        case Name(found):
            return ONE if found == name else ZERO
        case Negative(operand):
            return negate(derivative(operand, name))
        case Sum(terms):
            return add(derivative(term, name) for term in terms)
        case Product(factors):
            return add(
                multiply((*factors[:i], derivative(factor, name), *factors[i + 1 :]))
                for i, factor in enumerate(factors)
            )
        case Quotient(top, bottom):
            through_bottom = divide(multiply((top, derivative(bottom, name))), Power(bottom, _TWO))
            return add((divide(derivative(top, name), bottom), negate(through_bottom)))
        case Power(base, exponent):
            by_base = multiply((exponent, _one_power_lower(node), derivative(base, name)))
            return add(
                (by_base, multiply((node, Call("log", (base,)), derivative(exponent, name))))
            )
        case Choice(condition, then, otherwise):
            slopes = derivative(then, name), derivative(otherwise, name)
            return slopes[0] if slopes[0] == slopes[1] else Choice(condition, *slopes)
        case Call(function, arguments) if function not in PRIMITIVES or len(arguments) > 2:
            return derivative(in_primitives(node), name)
        case Call("min" | "max" as function, (left, right)):
            takes_left = Comparison("<=" if function == "min" else ">=", left, right)
            return derivative(Choice(takes_left, left, right), name)
        case Call(function, (argument,)):
            return multiply((_slope(function, argument), derivative(argument, name)))
    return ZERO


def _one_power_lower(power: Power) -> Expression:
    if not isinstance(power.exponent, Number):
        return Power(power.base, add((power.exponent, Negative(ONE))))
    lower = power.exponent.value - 1
    return ONE if lower == 0 else power.base if lower == 1 else Power(power.base, number(lower))


def _slope(function: str, x: Expression) -> Expression:
    value = Call(function, (x,))
    slopes: dict[str, Expression] = {
        "exp": value,
        "log": Quotient(ONE, x),
        "sqrt": Quotient(ONE, Product((_TWO, value))),
        "sin": Call("cos", (x,)),
        "cos": Negative(Call("sin", (x,))),
        "tan": Sum((ONE, Power(value, _TWO))),
        "tanh": Sum((ONE, Negative(Power(value, _TWO)))),
        "atan": Quotient(ONE, Sum((ONE, Power(x, _TWO)))),
        "abs": Choice(Comparison(">=", x, ZERO), ONE, Negative(ONE)),
        "floor": ZERO,
    }
    return slopes[function]


def signed_terms(node: Expression) -> list[Expression]:
    """The terms of `node` with its brackets multiplied out, each with any sign in front.

    Divisors, function arguments and branches stay whole. Like terms are not collected.
    """
    match node:
        case Sum(terms):
            return [part for term in terms for part in signed_terms(term)]
        case Negative(operand):
            return [negate(term) for term in signed_terms(operand)]
        case Quotient(top, bottom):
            return [divide(term, bottom) for term in signed_terms(top)]
        case Product(factors):
            return _multiplied_out([signed_terms(factor) for factor in factors])
        case Power(base, Number(value)) if value.denominator == 1 and 1 <= value <= limits.EXPONENT:
            terms_of_base = signed_terms(base)
            if len(terms_of_base) > 1 or value == 1:
                return _multiplied_out([terms_of_base] * int(value))
    return [] if node == ZERO else [node]


def _multiplied_out(factors: list[list[Expression]]) -> list[Expression]:
    if prod(map(len, factors)) > limits.EXPANDED_TERMS:
        raise LimitError(
            f"A rate has more than {limits.EXPANDED_TERMS:,} terms once multiplied out.",
            "Lower its powers, or choose VIM, JVIM or DTM.",
        )
    return [multiply(choice) for choice in product(*factors)]
