"""One formula for each way of being wider than a line."""

from solver.model.parsing import parse_expression
from solver.notation.math import Fenced, Grid
from solver.notation.typesetting import math_of

_NAME = "Hospitalised_asymptomatic_individuals_under_quarantine_in_the_north_region"
_SUM = " + ".join(f"{k}*beta*S^{k}/(1 + I)" for k in range(3, 20))


def _math(text):
    return math_of(parse_expression(text, ("beta", "S", "I", _NAME)))


WIDE = {
    "sum": _math(_SUM),
    "brackets": _math(f"S*(1 - I*({_SUM}))^2"),
    "numerator": _math(f"({_SUM})/(1 + S)"),
    "both halves": _math(f"({' + '.join([_SUM] * 5)})/({_SUM})*t"),
    "root": _math(f"sqrt({_SUM})"),
    "exponent": _math(f"exp({_SUM}) + S^({_SUM})"),
    "cases": _math(f"if(t < 1 and S > 2, {_SUM}, 0)"),
    "cases in brackets": _math(f"S*if(t < 1, {_SUM}, 0)"),
    "product": _math("*".join(["(S + 1)"] * 30)),
    "long fraction": _math(f"{7**150}/{3**200}*t"),
    "huge fraction": _math(f"-{7**2000}/{3**3000}*t^2"),
    "name": _math(f"2*{_NAME}"),
    "matrix": Fenced(Grid(((_math("beta*S/(1 + I) - 3*I"),) * 8,) * 2), "[", "]"),
}
