"""The variational iteration method: L = 0, so λ(s, t) = -1.

u_{n+1}(t) = u_n(t) - ∫ from t0 to t of [u_n'(s) - f(s, u_n(s))] ds
"""

from dataclasses import replace

from ..algebra.schemes import Variational
from .method import VARIATIONAL, Method

VIM = Method(
    name="vim",
    label="VIM",
    title="Variational iteration method",
    scheme=Variational("zero"),
    options=VARIATIONAL,
    order=lambda n: n,
    source="He (1999), Int. J. Non-Linear Mech. 34:699",
    fractional=True,
)

MVIM = replace(
    VIM,
    name="mvim",
    label="MVIM",
    title="Multistage variational iteration method",
    source="Khasanah, Suryanto and Habibah (2022), Commun. Math. Biol. Neurosci. 2022:27",
    needs_stages=True,
)
