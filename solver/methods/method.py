"""What a method declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass

from ..algebra.schemes import Scheme

# Options are the names of the fields of `Settings` that a method reads.
ITERATING = frozenset({"iterations", "stage", "tolerance"})
WITH_FORMULAS = ITERATING | {"pade", "symbols"}
VARIATIONAL = WITH_FORMULAS | {"sequential", "highest_power", "first_guess"}


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    title: str
    scheme: Scheme
    options: frozenset[str]
    # The order of convergence in the stage length (or step) with n iterations; None if adaptive.
    order: Callable[[int], int] | None
    source: str
    has_formulas: bool = True
    needs_stages: bool = False
    # Whether it has a meaning for a Caputo or Caputo–Fabrizio derivative.
    fractional: bool = False
