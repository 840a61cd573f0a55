"""The equilibria against one parameter, as stable and unstable branches."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from ... import limits
from ...algebra.curves import Array
from ...model.changes import with_values
from ...model.model import Model
from ...problems import LimitError
from ...progress import Watcher
from ..structure.structure import structure_of
from .search import Rest, Search
from .stability import Linearisation, Verdict

_REFINEMENTS = 4
_MOST_CHANGES = 8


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
                f"The diagram takes at most {limits.BIFURCATION_COMPARTMENTS} compartments.",
                "Merge some groups, or use the map of R0.",
            )
        # The model's own value may be special: a zero, or births that just balance deaths.
        structure = structure_of(with_values(model, {name: low + 0.6180339887 * (high - low)}))
        self._dynamics, self._name, self._watch = structure.dynamics, name, watch
        self._search, self._linear = Search(structure), Linearisation(structure)
        self._points: dict[float, list[tuple[Rest, Verdict]]] = {}
        is_large = len(self._search.faces.found) * len(self._dynamics.tape) > 3000
        self._starts = 3 if is_large else 8
        # At zero a parameter switches terms off, which is a different model.
        self._add(np.linspace(low or 1e-6 * high, high, 25 if is_large else 61))
        for _ in range(_REFINEMENTS // (1 + is_large)):
            if gaps := self._gaps()[:_MOST_CHANGES]:
                # Branches are followed into each gap from its ends, which are searched again.
                seeds = [rest for gap in gaps for end in gap for rest, _ in self._points[end]]
                self._add(np.unique([np.linspace(*gap, 8) for gap in gaps]), seeds)
        self.changes = _apart([sum(gap) / 2 for gap in self._gaps()], 1e-3 * (high - low))
        self.branches = self._branches()

    def _add(self, values: Array, seeds: Sequence[Rest] = ()) -> None:
        constants = self._dynamics.varied({self._name: values})
        found = self._search.find(constants, len(values), self._starts, self._watch, seeds)
        for value, rests in zip(values, found, strict=True):
            here = self._dynamics.varied({self._name: value})
            rests.sort(key=lambda rest: (rest.present, rest.state.tolist()))
            self._points[float(value)] = [
                (rest, self._linear.at(rest.state, rest.dimension, here).verdict) for rest in rests
            ]

    def _kinds(self, value: float) -> list[tuple[tuple[int, ...], str]]:
        # Which point of a continuum the search finds is chance, and so is its stability.
        points = self._points[value]
        return [(rest.present, "" if rest.dimension else verdict) for rest, verdict in points]

    def _gaps(self) -> list[tuple[float, float]]:
        pairs = pairwise(sorted(self._points))
        return [(left, right) for left, right in pairs if self._kinds(left) != self._kinds(right)]

    def _branches(self) -> list[Branch]:
        branches = []
        for _, run in groupby(sorted(self._points), key=self._kinds):
            values = np.array(list(run))
            for points in zip(*(self._points[value] for value in values), strict=True):
                states, (first, verdict) = np.transpose([p.state for p, _ in points]), points[0]
                # One value alone lies on a bifurcation, and is no branch.
                if len(values) > 1:
                    branches.append(
                        Branch(values, states, first.present, verdict, first.dimension > 0)
                    )
        return branches


def _apart(values: list[float], distance: float) -> list[float]:
    """Without those that lie within `distance` after another."""
    return [right for left, right in pairwise([-np.inf, *values]) if right - left > distance]
