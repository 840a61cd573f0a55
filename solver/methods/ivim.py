"""The improved variational iteration method: L = diag(-a_i), so λ_i(s, t) = -exp(a_i (s - t)).

u_{n+1}' + a_i u_{n+1} = f_i(t, u_n) + a_i u_n

-a_i is the summed coefficient of the terms of f_i that are a constant times u_i.
"""

from dataclasses import replace

from ..algebra.schemes import Variational
from .method import VARIATIONAL, Method
from .vim import MVIM

IVIM = Method(
    name="ivim",
    label="IVIM",
    title="Improved variational iteration method",
    scheme=Variational("diagonal"),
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
