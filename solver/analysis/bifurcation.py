"""The equilibria against one parameter, as stable and unstable branches."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from .. import limits
from ..algebra.curves import Array
from ..model.changes import with_values
from ..model.model import Model
from ..problems import LimitError
from ..progress import Watcher
from .search import Search
from .stability import Linearisation, Verdict
from .structure import structure_of

_REFINEMENTS = 4
_MOST_CHANGES = 8


@dataclass(frozen=True, eq=False)
class Point:
    state: Array
    present: tuple[int, ...]
    verdict: Verdict
    is_continuum: bool


@dataclass(frozen=True, eq=False)
class Branch:
    values: Array
    # Indexed [compartment, value].
    states: Array
    present: tuple[int, ...]
    verdict: Verdict
    is_continuum: bool


class Bifurcation:
    """`changes` are the parameter values at which the number or stability of equilibria changes."""

    def __init__(self, model: Model, name: str, low: float, high: float, watch: Watcher) -> None:
        if len(model.names) > limits.BIFURCATION_COMPARTMENTS:
            raise LimitError(
                f"A bifurcation diagram takes at most {limits.BIFURCATION_COMPARTMENTS} compartments.",
                "Merge some groups, or use the map of R0.",
            )
        # The model's own value may be special: a zero, or births that just balance deaths.
        structure = structure_of(with_values(model, {name: low + 0.6180339887 * (high - low)}))
        self._dynamics, self._name, self._watch = structure.dynamics, name, watch
        self._search, self._linear = Search(structure), Linearisation(structure)
        self._points: dict[float, list[Point]] = {}
        is_large = len(self._search.faces.found) * len(self._dynamics.tape) > 3000
        self._starts = 3 if is_large else 8
        # At zero a parameter switches terms off, which is a different model.
        self._add(np.linspace(low or 1e-6 * high, high, 25 if is_large else 61))
        for _ in range(_REFINEMENTS // (1 + is_large)):
            if gaps := self._gaps()[:_MOST_CHANGES]:
                self._add(np.concatenate([np.linspace(*gap, 9)[1:-1] * (1 + 1e-8) for gap in gaps]))
        self.changes = [(left + right) / 2 for left, right in self._gaps()]
        self.branches = self._branches()

    def _add(self, values: Array) -> None:
        constants = self._dynamics.varied({self._name: values})
        found = self._search.find(constants, len(values), self._starts, self._watch)
        for value, rests in zip(values, found, strict=True):
            here = self._dynamics.varied({self._name: value})
            rests.sort(key=lambda rest: (rest.present, rest.state.tolist()))
            self._points[float(value)] = [
                Point(
                    r.state,
                    r.present,
                    self._linear.at(r.state, r.dimension, here).verdict,
                    r.dimension > 0,
                )
                for r in rests
            ]

    def _kinds(self, value: float) -> list[tuple[tuple[int, ...], str]]:
        # Which point of a continuum the search finds is chance, and so is its stability.
        return [(p.present, "" if p.is_continuum else p.verdict) for p in self._points[value]]

    def _gaps(self) -> list[tuple[float, float]]:
        pairs = pairwise(sorted(self._points))
        return [(left, right) for left, right in pairs if self._kinds(left) != self._kinds(right)]

    def _branches(self) -> list[Branch]:
        branches = []
        for _, run in groupby(sorted(self._points), key=self._kinds):
            values = list(run)
            for points in zip(*(self._points[value] for value in values), strict=True):
                states, first = np.transpose([point.state for point in points]), points[0]
                branches.append(
                    Branch(
                        np.array(values), states, first.present, first.verdict, first.is_continuum
                    )
                )
        return branches
