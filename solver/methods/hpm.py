"""The homotopy perturbation method: v_0 + … + v_n for the homotopy v' = p f(t, v).

v_0 = u(t0),  v_{k+1}' = the coefficient of p^k in f(t, v_0 + p v_1 + …)
"""

from ..algebra.schemes import Series
from .method import WITH_FORMULAS, Method

HPM = Method(
    name="hpm",
    label="HPM",
    title="Homotopy perturbation method",
    scheme=Series(),
    options=WITH_FORMULAS | {"highest_power"},
    order=lambda n: n,
    source="He (1999), Comput. Methods Appl. Mech. Engrg. 178:257",
    fractional=True,
)
