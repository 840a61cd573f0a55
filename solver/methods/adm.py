"""The Adomian decomposition method: u_0 + … + u_n, for f = g(t) + N(t, u).

u_0 = u(t0) + ∫ g,  u_{k+1} = ∫ A_k,  where A_k is the k-th Adomian polynomial of N
"""

from ..algebra.schemes import Series
from .method import WITH_FORMULAS, Method

ADM = Method(
    name="adm",
    label="ADM",
    title="Adomian decomposition method",
    scheme=Series(source_first=True),
    options=WITH_FORMULAS | {"highest_power"},
    order=lambda n: n,
    source="Adomian (1994), Solving Frontier Problems of Physics: The Decomposition Method",
    fractional=True,
)
