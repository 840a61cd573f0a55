"""The differential transform method: the Taylor polynomial of degree n.

U(0) = u(t0),  (k + 1) U(k + 1) = F(k),  where F is the transform of f(t, u)
"""

from ..algebra.schemes import Series
from .method import WITH_FORMULAS, Method

DTM = Method(
    name="dtm",
    label="DTM",
    title="Differential transform method",
    scheme=Series(expands_time=True),
    options=WITH_FORMULAS,
    order=lambda n: n,
    source="Zhou (1986), Differential Transformation and Its Applications for Electrical Circuits",
    fractional=True,
)
