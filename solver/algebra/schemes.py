"""The three kinds of method that the engines can run on u' = f(t, u)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from ..model.expression import Expression
from ..model.system import System


@dataclass(frozen=True)
class Variational:
    """The correction functional: u_{n+1}' = L u_{n+1} + f(t, u_n) - L u_n, u_{n+1}(t0) = u(t0).

    `linear_part` chooses L: zero, the Jacobian at the start of the stage, or diag(-a_i), given as
    the rule for the a_i of compartment i, which may read only constants.
    """

    linear_part: Literal["zero", "jacobian"] | Callable[[System, int], Expression]


@dataclass(frozen=True)
class Series:
    """The partial sums of v_0 + v_1 + …, where v_{k+1} = ∫ [p^k] f(t, Σ p^j v_j).

    With `expands_time`, t stands for t0 + p (t - t0) in f, which gives the Taylor series.
    With `source_first`, the terms of f that hold no compartment are integrated into v_0.
    """

    expands_time: bool = False
    source_first: bool = False


@dataclass(frozen=True)
class Integrator:
    """A time stepper. It has one curve, and neither iterates nor formulas."""

    kind: Literal["rk4", "reference"]


Scheme = Variational | Series | Integrator
