"""Variational iteration with the whole Jacobian J varied: λ(s, t) = -exp(J (t - s)).

u_{n+1}' = J u_{n+1} + f(t, u_n) - J u_n,  with J taken at the start of the stage
"""

from ..algebra.schemes import Variational
from .method import ITERATING, Method

JVIM = Method(
    name="jvim",
    label="JVIM",
    title="Jacobian variational iteration method",
    scheme=Variational("jacobian"),
    options=ITERATING | {"first_guess"},
    # f(u_n) - J u_n is flat in u at the start of the stage, so each iteration gains two orders.
    order=lambda n: 2 * n,
    source="The correction functional of He (1999), with the Jacobian as its linear part",
    has_formulas=False,
)
