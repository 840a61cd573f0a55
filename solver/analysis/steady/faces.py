"""Which compartments can be non-zero together at an equilibrium, judged by signs alone.

An empty compartment must have no gain, and any other needs both a gain and a loss, or neither.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..structure.terms import Terms

# Looks at one term that a search may take, which bounds its time on any model.
_EFFORT = 600_000
_MOST_FACES = 64


@dataclass(frozen=True)
class Face:
    present: tuple[int, ...]
    # Those whose equations still have terms. If there is none, every state of the face is at rest.
    active: tuple[int, ...]


class Faces:
    """`found` has the largest faces first. Sets of compartments are bit masks here."""

    def __init__(self, terms: Terms, live: Sequence[int], empty: Sequence[int]) -> None:
        self._gains: dict[int, list[int]] = {i: [] for i in live}
        self._losses: dict[int, list[int]] = {i: [] for i in live}
        for term in terms.all:
            if term.equation in self._gains and not term.is_off:
                masks = [sum(1 << i for i in route) for route in term.routes]
                if term.weight > 0 or term.wavers:
                    self._gains[term.equation] += masks
                if term.weight < 0 or term.wavers:
                    self._losses[term.equation] += masks
        self.found: list[Face] = []
        budget = _EFFORT // (len(terms.all) + 3 * len(live) + 50)
        self.is_complete = self._search(sum(1 << i for i in empty), budget)
        self.found.sort(key=lambda face: -len(face.present))

    def _search(self, first: int, budget: int) -> bool:
        queue, seen = [first], {first}
        while queue and budget and len(self.found) < _MOST_FACES:
            budget -= 1
            absent = queue.pop(0)
            forbidden = self._forbidden(absent)
            forced = sum({mask for mask in forbidden if mask.bit_count() == 1})
            if 0 in forbidden:
                continue
            if forced:
                following = [absent | forced]
            elif forbidden:
                following = [absent | 1 << i for i in self._gains if forbidden[0] >> i & 1]
            else:
                self.found.append(face := self._face(absent))
                following = [absent | 1 << i for i in face.present] if face.active else []
            following = [mask for mask in following if mask not in seen]
            seen.update(following)
            queue = following + queue if forbidden else queue + following
        return not queue

    def _forbidden(self, absent: int) -> list[int]:
        """The routes of the terms that nothing could balance."""
        routes = []
        for i in self._gains:
            gains = [mask for mask in self._gains[i] if not mask & absent]
            losses = [mask for mask in self._losses[i] if not mask & absent]
            if not (gains and losses):
                routes += gains + losses
        return routes

    def _face(self, absent: int) -> Face:
        active = [i for i, gains in self._gains.items() if any(not mask & absent for mask in gains)]
        return Face(tuple(i for i in self._gains if not absent >> i & 1), tuple(active))
