"""The disease-free state: give everybody back to the susceptibles, then let the model settle."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...algebra.curves import Array
from ...model.expression import ZERO, Expression, add
from ..structure.contacts import Contact
from ..structure.dynamics import Constants, Dynamics, eigenvalues_of, solve_each, some_of
from ..structure.graphs import Graph
from ..structure.structure import Structure
from .infection import Infection

_MOST_STEPS = 400
# A population this many times its start, or its first step, is taken to grow for ever.
_ENDLESS = 1e18


class Regime(IntEnum):
    STEADY = 0
    # No susceptible is left in the long run: they die out, or all become immune.
    DRAINED = 1
    GROWING = 2
    UNSETTLED = 3


@dataclass(frozen=True, eq=False)
class Settled:
    states: Array
    regimes: np.ndarray
    # Where a population grows for ever, a state far along the way; else the same as `states`.
    far: Array


class DiseaseFree:
    def __init__(self, structure: Structure, infection: Infection) -> None:
        self._dynamics = structure.dynamics
        populations, infected = structure.populations, set(infection.infected)
        feeding = [c for c in structure.contacts.explicit if c.term in infection.new]
        exposed = {c.susceptible for c in feeding if c.susceptible is not None}
        self.susceptibles = sorted(exposed & structure.contacts.healthy or exposed)
        self._uninfected = set(range(self._dynamics.size)) - infected
        self._terms = [t for t in structure.terms.all if any(not r & infected for r in t.routes)]
        # Without the terms that need infection, of which βSI/N has no value once N is 0.
        rates = [
            add(t.expression for t in self._terms if t.equation == i)
            for i in range(self._dynamics.size)
        ]
        self._undisturbed = Dynamics(self._dynamics.system, rates)
        self._counters = sorted(populations.counters)
        peacetime = Graph(
            (donor, term.equation)
            for term, donor in populations.transfers
            if not term.routes[0] & infected
        )
        kept = peacetime.distances(self.susceptibles, avoiding=infected).keys()
        reached = populations.moves.distances([*infected, *self.susceptibles]).keys()
        # Whoever is where only infection leads is susceptible again. The vaccinated stay so.
        emptied = (reached | populations.counters) - kept
        self._emptied = sorted(emptied | _filled_only_by(structure, emptied) - kept)
        self._immune = sorted(kept - set(self.susceptibles))
        self._homes = self._find_homes(populations.moves, feeding)

    def _find_homes(self, moves: Graph, feeding: list[Contact]) -> dict[int, int]:
        """For each compartment, the nearest susceptibles that lead to it, and the most at risk."""
        state = self._dynamics.generic_states(1)[:, 0]
        risk = {
            s: float(f"{sum(c.term.weight for c in feeding if c.susceptible == s) / state[s]:.9g}")
            for s in self.susceptibles
        }
        return {
            i: min(ways, key=lambda s: (moves.after(s)[i], -risk[s]))
            for i in self._emptied + self._immune
            if (ways := [s for s in self.susceptibles if i in moves.after(s)])
        }

    def gathered_starts(self, regime: Regime) -> list[Expression]:
        """The start values as formulas, with everybody back among the susceptibles."""
        starts = list(self._dynamics.system.starts)
        for i in self._returned(regime):
            if i in self._homes:
                starts[self._homes[i]] = add([starts[self._homes[i]], starts[i]])
            starts[i] = ZERO
        return starts

    def _returned(self, regime: Regime) -> list[int]:
        """The compartments that are emptied into their homes."""
        return self._emptied + (self._immune if regime == Regime.DRAINED else [])

    def settle(self, constants: Constants, count: int) -> Settled:
        starts = self._dynamics.starts(constants, count)
        first = self._gathered(starts, Regime.STEADY)
        far, regimes = _relax(
            self._undisturbed, first, self._reachable(first), self._dynamics.tallies, constants
        )
        states = far.copy()
        if self.susceptibles:
            left, before = (each[self.susceptibles].sum(axis=0) for each in (far, first))
            is_drained = (left <= 0) & (before > 0)
            regimes[is_drained] = Regime.DRAINED
            states[:, is_drained] = self._gathered(starts, Regime.DRAINED)[:, is_drained]
            far[:, is_drained] = states[:, is_drained]
        rising = self._dynamics.evaluate(self._dynamics.tape, states, constants)
        states[self._counters] *= abs(rising[self._counters]) < 1e-12 * self._dynamics.scale
        for k in np.flatnonzero(regimes == Regime.GROWING):
            grown = far[:, k] > 1e-9 * far[:, k].max()
            size = first[grown, k].sum() or 1.0
            states[grown, k] *= size / (states[grown, k].sum() or 1.0)
        return Settled(states, regimes, far)

    def _reachable(self, states: Array) -> list[int]:
        """The uninfected compartments that are not empty for good. Only these need to settle."""
        present = self._uninfected.intersection(np.flatnonzero(states.any(axis=1)).tolist())
        while True:
            changed = {
                t.equation for t in self._terms if any(route <= present for route in t.routes)
            }
            if changed & self._uninfected <= present:
                return sorted(present)
            present |= changed & self._uninfected

    def _gathered(self, starts: Array, regime: Regime) -> Array:
        states = starts.copy()
        for i in self._returned(regime):
            if i in self._homes:
                states[self._homes[i]] += starts[i]
            states[i] = 0
        return states


def _filled_only_by(structure: Structure, sources: set[int]) -> set[int]:
    """Such as a count of cases that changes behaviour, which is zero before any case."""
    gains = structure.terms.gains
    others = {term.equation for term in gains if not all(route & sources for route in term.routes)}
    return {term.equation for term in gains} - others


def _relax(
    dynamics: Dynamics,
    starts: Array,
    free: list[int],
    tallies: frozenset[int],
    constants: Constants,
) -> tuple[Array, np.ndarray]:
    """Implicit Euler steps that grow until they are Newton's. They keep every conserved total."""
    states, regimes = starts.copy(), np.full(starts.shape[1], Regime.UNSETTLED.value)
    watched = [k for k, i in enumerate(free) if i not in tallies]
    if not watched:
        return states, np.full_like(regimes, Regime.STEADY)
    sets, steps, largest = np.arange(len(regimes)), np.zeros(len(regimes)), abs(starts[free])
    for _ in range(_MOST_STEPS):
        here = some_of(constants, sets)
        moved, steps[sets] = _step(dynamics, states[:, sets], free, here, steps[sets])
        change = abs(moved - states[free][:, sets])[watched]
        largest[:, sets] = np.fmax(largest[:, sets], abs(moved))
        moved[abs(moved) < 1e-15 * largest[:, sets]] = 0
        # A dying population goes as a whole, or births would refill what was just set to zero.
        is_faint = abs(moved) <= 1e-13 * largest[:, sets]
        moved[is_faint & is_faint[watched].all(axis=0)] = 0
        states[np.ix_(np.array(free), sets)] = moved
        is_steady = (change <= 2e-13 * abs(moved[watched])).all(axis=0)
        is_endless = abs(moved[watched]).max(axis=0) > _ENDLESS * max(dynamics.scale, 1e6)
        regimes[sets[is_steady]] = Regime.STEADY
        regimes[sets[is_endless]] = Regime.GROWING
        sets = sets[~is_steady & ~is_endless & np.isfinite(moved).all(axis=0)]
        if not sets.size:
            break
    return states, regimes


def _step(
    dynamics: Dynamics, states: Array, free: list[int], constants: Constants, last: Array
) -> tuple[Array, Array]:
    now = states[free]
    rates = dynamics.evaluate(dynamics.tape, states, constants)[free]
    jacobian = dynamics.slopes(dynamics.tape, states, free, constants)[:, free]
    # An absent population that stays absent must not hold the steps back.
    is_there = ((now != 0) | (rates != 0)).T
    jacobian = np.where(is_there[:, None, :], jacobian, 0.0)
    gross = np.einsum("sij,js->is", abs(jacobian), abs(now))
    rates = np.where(abs(rates) <= 4e-16 * gross, 0.0, rates)
    spectrum = eigenvalues_of(jacobian)
    with np.errstate(all="ignore"):
        fastest = abs(spectrum).max(axis=1)
        spectrum = np.where(abs(spectrum) > 1e-11 * fastest[:, None], spectrum, 0)
        slowest = np.where(spectrum != 0, abs(spectrum), np.inf).min(axis=1)
        step = np.where(last > 0, 8 * last, 1 / np.where(fastest > 0, fastest, 1))
        # Longer steps would pile up rounding errors in a conserved total, unless it is drifting.
        is_drifting = np.isinf(slowest) | (
            last * abs(rates).max(axis=0) > 0.01 * abs(now).max(axis=0)
        )
        step = np.where(is_drifting, step, np.minimum(step, 1e3 / slowest))
        # They would also turn growth into decay, and settle on an unstable state.
        step = np.minimum(step, 0.7 / np.maximum(spectrum.real.max(axis=1), 1e-300))
        matrices = np.eye(len(free)) / step[:, None, None] - jacobian
        change = solve_each(matrices, rates.T[:, :, None])[:, :, 0].T
        room = np.where((now > 0) & (change < -1.001 * now), -0.9 * now / change, 1.0).min(axis=0)
    return now + room * change, step * room
