"""A model as an autonomous vector field, for many states and parameter sets at once.

States are indexed [compartment, set], and matrices [set, row, column].
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...algebra.curves import Array
from ...model.expression import TIME, ZERO, Choice, Expression, map_children, names_in
from ...model.system import System
from .tape import Tape, as_float, value_of

Constants = Mapping[str, Any]

COMPLEX_STEP = 1e-100
# Conditions on t are read just after the start, where the solution is.
_JUST_AFTER = np.float64(1e-100)


class Dynamics:
    """The rates of `system`, or `rates` in their place, held at their values at t = 0.

    With `keeps_time`, t stays in the rates as one more constant.
    """

    def __init__(
        self, system: System, rates: Sequence[Expression] | None = None, keeps_time: bool = False
    ) -> None:
        self.system = system
        self.names = system.names
        self.size = len(self.names)
        values = {name: as_float(value) for name, value in system.values.items()}
        self.constants: Constants = {**values, "t": _JUST_AFTER}
        self.start = np.array([as_float(value) for value in system.start_values])
        self.scale = float(np.abs(self.start).sum()) or 1.0
        given = rates or system.rates
        self.varies_in_time = any("t" in names_in(rate) for rate in given)
        self.rates = (
            tuple(map(self._at_start, given))
            if self.varies_in_time and not keeps_time
            else tuple(given)
        )
        self.tape = Tape(self.rates)

    def varied(self, values: Constants) -> Constants:
        """Every constant, with those derived from the varied ones following them."""
        constants, changed = {**self.constants, **values}, set(values)
        for name, formula in self.system.constants.items():
            if name not in values and names_in(formula) & changed:
                constants[name] = Tape([formula])(constants)[0]
                changed.add(name)
        return constants

    def starts(self, constants: Constants, count: int) -> Array:
        """A compartment's name among `constants` sets its start."""
        starts = Tape(self.system.starts)(constants, np.empty(count))
        for i, name in enumerate(self.names):
            if name in constants:
                starts[i] = constants[name]
        return starts

    def bound(self, states: Any, constants: Constants | None = None) -> dict[str, Any]:
        """The value of every name, for a tape."""
        return {**(constants or self.constants), **dict(zip(self.names, states, strict=True))}

    def evaluate(self, tape: Tape, states: Array, constants: Constants | None = None) -> Array:
        return tape(self.bound(states, constants), states[0])

    def slopes(
        self,
        tape: Tape,
        states: Array,
        columns: Sequence[int],
        constants: Constants | None = None,
        step: float = COMPLEX_STEP,
    ) -> Array:
        """The derivatives of the tape's expressions by the compartments in `columns`."""
        stepped = np.repeat(states[:, None, :], len(columns), axis=1).astype(complex)
        stepped[columns, range(len(columns))] += step * 1j
        with np.errstate(all="ignore"):
            return np.moveaxis(self.evaluate(tape, stepped, constants).imag / step, 2, 0)

    def jacobian(self, state: Array) -> Array:
        return self.slopes(self.tape, state[:, None], range(self.size))[0]

    @cached_property
    def tallies(self) -> frozenset[int]:
        """The compartments that no rate reads: the dead, cumulative counts, R of a plain SIR."""
        read = set().union(*map(names_in, self.rates))
        return frozenset(i for i, name in enumerate(self.names) if name not in read)

    def generic_states(self, count: int) -> Array:
        """Positive states with nothing special about them, the same in every run."""
        return self.scale * np.random.default_rng(0).uniform(0.1, 1, (self.size, count)) / self.size

    def parameters_in(self, expression: Expression) -> frozenset[str]:
        """The free parameters behind the constants that `expression` reads."""
        return frozenset().union(*(self._roots.get(name, ()) for name in names_in(expression)))

    @cached_property
    def _roots(self) -> dict[str, frozenset[str]]:
        roots: dict[str, frozenset[str]] = {}
        for name, formula in self.system.constants.items():
            behind = (roots[other] for other in names_in(formula))
            roots[name] = frozenset().union(*behind) or frozenset([name])
        return roots

    def _at_start(self, node: Expression) -> Expression:
        if node == TIME:
            return ZERO
        if isinstance(node, Choice):
            read = names_in(node.condition)
            if "t" in read and read.isdisjoint(self.names):
                holds = value_of(node.condition, self.constants)
                return self._at_start(node.then if holds else node.otherwise)
        return map_children(node, self._at_start)


def some_of(constants: Constants, sets: np.ndarray) -> Constants:
    """The constants of the chosen sets."""
    return {name: value[sets] if np.ndim(value) else value for name, value in constants.items()}


def solve_each(matrices: Array, right: Array) -> Array:
    """matrices⁻¹ · right for every set, with NaN where the matrix is singular."""
    with np.errstate(all="ignore"):
        is_regular = np.isfinite(np.linalg.slogdet(matrices)[1])[:, None, None]
        safe = np.where(is_regular, matrices, np.eye(matrices.shape[-1]))
        return np.where(is_regular, np.linalg.solve(safe, right), np.nan)


def eigenvalues_of(matrices: Array) -> np.ndarray:
    """The eigenvalues of every set, with NaN where the matrix is not finite."""
    is_finite = np.asarray(np.isfinite(matrices).all(axis=(1, 2)))
    values = np.linalg.eigvals(np.where(is_finite[:, None, None], matrices, 0.0))
    return np.where(is_finite[:, None], values, np.nan)
