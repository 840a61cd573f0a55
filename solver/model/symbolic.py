"""Expressions to and from SymPy, node by node: no text is ever handed to its parser."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from ..problems import InputError
from .calculus import divide
from .expression import (
    ONE,
    PI,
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
    add,
    children,
    multiply,
    negate,
    number,
)
from .functions import in_primitives

_SAME_SPELLING = "exp log sin cos tan tanh atan floor gamma sinh cosh asin acos"
_FUNCTIONS = {name: getattr(sympy, name) for name in _SAME_SPELLING.split()}
_FUNCTIONS |= {"abs": sympy.Abs, "min": sympy.Min, "max": sympy.Max, "ceil": sympy.ceiling}
_LOGIC = {"and": sympy.And, "or": sympy.Or, "not": sympy.Not}
_SPELLINGS = {made: name for name, made in (_FUNCTIONS | _LOGIC).items()}


def to_sympy(node: Expression, symbols: Mapping[str, Any] | None = None) -> Any:
    """`symbols` gives SymPy values for names; any other becomes a plain Symbol."""
    parts = [to_sympy(child, symbols) for child in children(node)]
    match node:
        case Number(value):
            return sympy.Rational(value.numerator, value.denominator)
        case Name(name):
            return symbols[name] if symbols and name in symbols else sympy.Symbol(name)
        case Sum():
            return sympy.Add(*parts)
        case Negative():
            return -parts[0]
        case Product():
            return sympy.Mul(*parts)
        case Quotient():
            return parts[0] / parts[1]
        case Power():
            return sympy.Pow(*parts)
        case Call("pi"):
            return sympy.pi
        case Call("sqrt"):
            return sympy.sqrt(*parts)
        case Call(function):
            if function in _FUNCTIONS:
                return _FUNCTIONS[function](*parts)
            return to_sympy(in_primitives(node), symbols)
        case Comparison(operator):
            return sympy.Rel(*parts, operator)
        case Logic(word):
            return _LOGIC[word](*parts)
        case Choice():
            return sympy.Piecewise((parts[1], parts[0]), (parts[2], True))


def from_sympy(value: Any) -> Expression:
    """Raises InputError for what the model text cannot say, such as a complex number."""
    if value.is_Rational:
        return number(Fraction(int(value.p), int(value.q)))
    if value.is_Float:
        return number(float(value))
    if value.is_Symbol:
        return Name(value.name)
    if value in (sympy.pi, sympy.E):
        return PI if value is sympy.pi else Call("exp", (ONE,))
    if value.is_Add:
        terms = [from_sympy(term) for term in value.as_ordered_terms()]
        first = next((i for i, term in enumerate(terms) if not isinstance(term, Negative)), 0)
        return add([terms.pop(first), *terms])
    if value.is_Mul or value.is_Pow:
        return _from_product(value)
    if value.is_Relational:
        return Comparison(value.rel_op, from_sympy(value.lhs), from_sympy(value.rhs))
    if isinstance(value, sympy.Piecewise):
        result = from_sympy(value.args[-1].expr)
        for then, condition in reversed(value.args[:-1]):
            result = Choice(from_sympy(condition), from_sympy(then), result)
        return result
    if value.func in _SPELLINGS:
        name = _SPELLINGS[value.func]
        return (Logic if name in _LOGIC else Call)(name, tuple(map(from_sympy, value.args)))
    raise InputError(f"A formula holds {type(value).__name__}, which cannot be written here.")


def _from_product(value: Any) -> Expression:
    coefficient, rest = value.as_coeff_Mul()
    if coefficient.is_negative:
        return negate(_from_product(-value) if (-value).is_Mul else from_sympy(-value))
    top, bottom = ([from_sympy(part)] for part in coefficient.as_numer_denom())
    for factor in rest.as_ordered_factors():
        base, exponent = factor.args if factor.is_Pow else (factor, sympy.S.One)
        side = bottom if exponent.is_Number and exponent.is_negative else top
        exponent = -exponent if side is bottom else exponent
        if exponent == sympy.S.Half:
            side.append(Call("sqrt", (from_sympy(base),)))
        else:
            side.append(
                from_sympy(base) if exponent == 1 else Power(from_sympy(base), from_sympy(exponent))
            )
    return divide(multiply(top), multiply(bottom))
