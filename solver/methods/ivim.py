"""The improved variational iteration method: L = diag(-a_i), so λ_i(s, t) = -exp(a_i (s - t)).

u_{n+1}' + a_i u_{n+1} = f_i(t, u_n) + a_i u_n
"""

from dataclasses import replace

from ..algebra.schemes import Variational
from ..model.calculus import signed_terms
from ..model.expression import (
    ONE,
    ZERO,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    add,
    multiply,
    names_in,
    negate,
)
from ..model.system import System
from .method import VARIATIONAL, Method
from .vim import MVIM


def _linear_rate(system: System, i: int) -> Expression:
    """-a_i is the summed coefficient of the terms of f_i that are a constant times u_i."""
    coefficients = (_divided(term, Name(system.names[i])) for term in signed_terms(system.rates[i]))
    return add(negate(c) for c in coefficients if c and names_in(c) <= system.constants.keys())


def _divided(term: Expression, factor: Name) -> Expression | None:
    """`term` without one `factor`, or None if it has no such factor."""
    match term:
        case Name() if term == factor:
            return ONE
        case Power(base, Number(value)) if value == 1:
            return _divided(base, factor)
        case Negative(operand) if (rest := _divided(operand, factor)) is not None:
            return negate(rest)
        case Quotient(top, bottom) if (rest := _divided(top, factor)) is not None:
            return ZERO if rest == ZERO else Quotient(rest, bottom)
        case Product(parts):
            for place, part in enumerate(parts):
                if (rest := _divided(part, factor)) is not None:
                    return multiply((*parts[:place], rest, *parts[place + 1 :]))
    return None


IVIM = Method(
    name="ivim",
    label="IVIM",
    title="Improved variational iteration method",
    scheme=Variational(_linear_rate),
    options=VARIATIONAL | {"linear_rates"},
    order=lambda n: n,
    source="Trisilowati, Hastuti, Darti and Suryanto (2021), Commun. Math. Biol. Neurosci. 2021:94",
)

MIVIM = replace(
    IVIM,
    name="mivim",
    label="MIVIM",
    title="Multistage improved variational iteration method",
    source=MVIM.source,
    needs_stages=True,
)
