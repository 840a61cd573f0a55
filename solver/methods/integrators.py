"""The time steppers that iterates are measured against."""

from ..algebra.schemes import Integrator
from .method import Method

RK4 = Method(
    name="rk4",
    label="RK4",
    title="Classical Runge–Kutta method",
    scheme=Integrator("rk4"),
    options=frozenset({"step"}),
    order=lambda n: 4,
    source="Kutta (1901), Z. Math. Phys. 46:435",
    has_formulas=False,
)

REFERENCE = Method(
    name="reference",
    label="Reference",
    title="Reference integrator",
    scheme=Integrator("reference"),
    options=frozenset(),
    order=None,
    source="For ordinary derivatives, SciPy: Virtanen et al. (2020), Nature Methods 17:261",
    has_formulas=False,
    fractional=True,
)
