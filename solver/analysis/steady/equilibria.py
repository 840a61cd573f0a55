"""The feasible equilibria of a model at its own parameter values, each with its stability."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...algebra.curves import Array
from ...progress import Watcher, unwatched
from ..structure.structure import Structure
from ..threshold.disease_free import Regime
from ..threshold.reproduction import Reproduction
from .search import Rest, Search
from .stability import Linearisation, Stability


@dataclass(frozen=True, eq=False)
class Equilibrium:
    # "disease-free", "endemic", "empty" or, where nothing is infected, "".
    kind: str
    state: Array
    # The compartments that are non-zero somewhere on it, and its dimension if it is a continuum.
    present: tuple[int, ...]
    dimension: int
    # The counters that keep changing while all else is at rest.
    growing: tuple[int, ...]
    stability: Stability


class Equilibria:
    """`is_complete` says that no feasible equilibrium can have been missed."""

    def __init__(
        self, structure: Structure, reproduction: Reproduction, watch: Watcher = unwatched
    ) -> None:
        self._structure = structure
        generation = reproduction.generation
        self._infected = generation.infection.infected if generation else ()
        self._has_implied_susceptibles = generation and not generation.disease_free.susceptibles
        self.search = Search(structure)
        self.linearisation = Linearisation(structure)
        self._rests = self.search.find(structure.dynamics.constants, 1, 32, watch)[0]
        faces = self.search.faces
        solved = {rest.present for rest in self._rests}
        self.is_complete = faces.is_complete and all(
            not face.active and face.present in solved for face in faces.found
        )
        is_steady = reproduction.regime == Regime.STEADY and not reproduction.condition
        if reproduction.state is not None and is_steady and reproduction.state.min() >= 0:
            self._start_continuum_at(reproduction.state)
        self.found = self._described()

    def confirm(self, points: Sequence[Array], families: Sequence[frozenset[int]]) -> None:
        """Take in an exact solution: its isolated points, and the supports of its families."""
        for point in points:
            self._include(point)
        continua = [set(rest.present) for rest in self._rests if rest.dimension]
        self.is_complete |= all(any(family <= known for known in continua) for family in families)
        self.found = self._described()

    def _start_continuum_at(self, state: Array) -> None:
        """The disease-free state is the point of its continuum that a reader wants to see."""
        point = self._as_rest(state)
        for k, rest in enumerate(self._rests):
            if (
                rest.dimension
                and set(rest.present).isdisjoint(self._infected)
                and self.search.ends(rest, point)
            ):
                self._rests[k] = Rest(point.state, rest.present, rest.dimension)
                return
        laws, start = self._structure.populations.laws, self._structure.dynamics.start
        if np.allclose(laws @ state, laws @ start, rtol=1e-9, atol=0):
            self._include(state)

    def _as_rest(self, state: Array) -> Rest:
        live = np.isin(range(len(state)), self.search.live)
        return Rest(state * live, tuple(np.flatnonzero(state * live).tolist()))

    def _include(self, state: Array) -> None:
        point = self._as_rest(state)
        if not any(rest.dimension and self.search.ends(rest, point) for rest in self._rests):
            others = [
                r for r in self._rests if r.dimension or not self.search.is_same(state, r.state)
            ]
            self._rests = [*others, point]

    def _described(self) -> list[Equilibrium]:
        def order(rest: Rest) -> tuple[float, ...]:
            infected = rest.state[[*self._infected]].sum()
            return infected, not rest.present, len(rest.present), *rest.state

        return [self._describe(rest) for rest in sorted(self._rests, key=order)]

    def _describe(self, rest: Rest) -> Equilibrium:
        growing = self._structure.populations.growing_at(rest.state)
        if not rest.present and not self._has_implied_susceptibles:
            kind = "empty"
        elif self._infected:
            kind = "disease-free" if set(rest.present).isdisjoint(self._infected) else "endemic"
        else:
            kind = ""
        stability = self.linearisation.at(rest.state, rest.dimension)
        return Equilibrium(kind, rest.state, rest.present, rest.dimension, growing, stability)
