"""One stage of one method on one model: all that the exact engine needs to know."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..algebra.schemes import Series, Variational
from ..model.expression import Expression, names_in
from ..model.system import System
from ..settings import Settings
from .branches import Branches


@dataclass(frozen=True)
class Start:
    """The state at the start of a stage, as constants."""

    values: tuple[Expression, ...]
    # The names that stay symbols, each with its present value.
    symbols: Mapping[str, Expression] = field(default_factory=dict)
    rounded: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stage:
    """`count` iterations from `start` at time `begin`. `settings` holds only options in force."""

    system: System
    scheme: Variational | Series
    settings: Settings
    number: int
    begin: Fraction
    end: Fraction
    count: int
    start: Start
    # The branches that conditions take on iterate n.
    branches: Callable[[int], Branches]
    # The degree of the Taylor polynomial that replaces every iterate, if any.
    cut: int | None = None

    def rates(self, n: int = 0) -> list[Expression]:
        """The rates as they stand on iterate n, free of conditions."""
        return [self.branches(n).taken(rate) for rate in self.system.rates]

    def reads_time(self) -> bool:
        return any("t" in names_in(rate) for rate in self.rates())
