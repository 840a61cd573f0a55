"""A numeric search for the non-negative equilibria, face by face.

On a face it solves log(gains) = log(losses) in the logarithms of the compartments. Mass action is
nearly linear there, sizes do not matter, and no start can slide to a state on the boundary.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...algebra.curves import Array
from ...model.expression import ZERO, Call, Expression, Name, add, negate
from ...progress import Progress, Watcher, unwatched
from ..structure.dynamics import Constants, some_of
from ..structure.structure import Structure
from ..structure.tape import Tape
from .faces import Face, Faces

_MOST_STEPS = 60
# Array cells that the starts on one face may take for each step of the tape.
_CELLS = 3_000_000


@dataclass(frozen=True, eq=False)
class Rest:
    """An equilibrium, or one point of a continuum of them. Counters are at zero."""

    state: Array
    present: tuple[int, ...]
    dimension: int = 0


class Search:
    def __init__(self, structure: Structure) -> None:
        self._dynamics = dynamics = structure.dynamics
        self._laws = structure.populations.laws
        self.live = [i for i in range(dynamics.size) if i not in structure.populations.counters]
        is_void = (self._laws >= 0).all(axis=1) & (self._laws @ dynamics.start == 0)
        empty = np.flatnonzero(self._laws[is_void].any(axis=0)).tolist()
        self.faces = Faces(structure.terms, self.live, empty)
        gains: list[list[Expression]] = [[] for _ in dynamics.names]
        losses: list[list[Expression]] = [[] for _ in dynamics.names]
        for term in structure.terms.all:
            # A term that is alone and changes sign needs something to be compared with.
            both = [Name(dynamics.names[term.equation])] if term.wavers else []
            gains[term.equation] += [Call("max", (term.expression, ZERO)), *both]
            losses[term.equation] += [Call("max", (negate(term.expression), ZERO)), *both]
        self._tape = Tape(map(add, gains + losses))

    def find(
        self,
        constants: Constants,
        count: int,
        starts: int,
        watch: Watcher = unwatched,
        seeds: Sequence[Rest] = (),
    ) -> list[list[Rest]]:
        """The equilibria of `count` parameter sets, from `seeds` and `starts` guesses a face."""
        totals = self._laws @ self._dynamics.starts(constants, count)
        found: list[list[Rest]] = [[] for _ in range(count)]
        for done, face in enumerate(reversed(self.faces.found)):
            room = _CELLS // (len(self._tape) * max(1, len(face.present)))
            guesses = self._guesses(face, max(2, min(starts, room)), seeds)
            tries = guesses.shape[1]
            for batch in np.array_split(range(count), min(count, 1 + count * tries // (room + 1))):
                watch(Progress("Looking for equilibria", done, len(self.faces.found)))
                sets = np.repeat(batch, tries)
                logs, here = np.tile(guesses, len(batch)), some_of(constants, sets)
                states, spare = self._solve(face, logs, here, totals[:, sets])
                for k in batch:
                    chosen = (sets == k) & (spare >= 0)
                    found[k] = self._merged(found[k], face, states[:, chosen], spare[chosen])
        return found

    def is_same(self, first: Array, second: Array) -> bool:
        floor = 1e-10 * max(abs(first).max(), abs(second).max())
        return bool((abs(first - second) <= 1e-5 * abs(first) + floor)[self.live].all())

    def _guesses(self, face: Face, tries: int, seeds: Sequence[Rest]) -> Array:
        """Logarithms, mostly of a share of the starting population, some far from it."""
        random = np.random.default_rng(1).uniform(size=(len(face.present), tries))
        low, high = np.resize([-1, -3, -2, -7], tries), np.resize([0, 0, 1, 6], tries)
        near = [rest.state[[*face.present]] for rest in seeds if rest.present == face.present]
        spread = self._dynamics.scale * 10 ** (low + (high - low) * random)
        return np.log(np.column_stack([*near, spread]))

    def _merged(
        self, known: list[Rest], face: Face, states: Array, spare: np.ndarray
    ) -> list[Rest]:
        distinct: list[Rest] = []
        for state, dimension in zip(states.T, spare, strict=True):
            if not any(self.is_same(state, rest.state) for rest in known + distinct):
                distinct.append(Rest(state, face.present, int(dimension)))
        flat = [rest for rest in distinct if rest.dimension]
        if len(flat) < 2:
            # One solution with a singular Jacobian is a double root.
            return known + [Rest(rest.state, face.present) for rest in distinct]
        ends = [rest for rest in known if self.ends(flat[0], rest)]
        points = [rest for rest in distinct if not rest.dimension]
        return [rest for rest in known if rest not in ends] + points + flat[:1]

    def ends(self, continuum: Rest, rest: Rest) -> bool:
        """Whether `rest` is on the edge of the continuum, and so not isolated."""
        present = [*continuum.present]
        if not set(rest.present) <= set(present):
            return False
        jacobian = np.nan_to_num(self._dynamics.jacobian(rest.state))[self.live]
        matrix = np.vstack([jacobian / (abs(jacobian).max() or 1), self._laws])[:, present]
        return len(present) - np.linalg.matrix_rank(matrix, tol=1e-9) > rest.dimension

    def _solve(
        self, face: Face, logs: Array, constants: Constants, totals: Array
    ) -> tuple[Array, np.ndarray]:
        """The states reached, and for each the dimension of its solutions, or −1 if it failed."""
        logs, spare = logs.copy(), np.full(logs.shape[1], -1)
        sets, best = np.arange(logs.shape[1]), np.full(logs.shape[1], np.inf)
        for step in range(_MOST_STEPS):
            here = some_of(constants, sets)
            misfit, slopes = self._misfit(face, logs[:, sets], here, totals[:, sets])
            size = np.linalg.norm(misfit, axis=1)
            is_usable = np.isfinite(size) & np.isfinite(slopes).all(axis=(1, 2))
            left, singular, right = np.linalg.svd(
                np.where(is_usable[:, None, None], slopes, 0), False
            )
            is_done = is_usable & (size < 1e-12)
            spare[sets[is_done]] = len(face.present) - (singular[is_done] > 1e-9).sum(axis=1)
            with np.errstate(all="ignore"):
                damped = singular / (singular**2 + 1e-5 * size[:, None] ** 2 + 1e-18)
                change = np.einsum("srk,sr,sk,skc->cs", left, misfit, damped, right, optimize=True)
                logs[:, sets] -= change / np.maximum(1, abs(change).max(axis=0, initial=0) / 3)
            goes_on = is_usable & ~is_done
            if step % 10 == 9:
                goes_on &= size < 0.9 * best[sets]
                best[sets] = size
            sets = sets[goes_on]
            if not sets.size:
                break
        states = self._states(face, logs)
        return states, np.where(self._is_at_rest(states, constants), spare, -1)

    def _is_at_rest(self, states: Array, constants: Constants) -> np.ndarray:
        """Every equation is checked, those of the empty compartments too."""
        gains, losses = np.split(self._dynamics.evaluate(self._tape, states, constants), 2)
        with np.errstate(invalid="ignore"):
            is_balanced = abs(gains - losses) <= 1e-9 * gains
        return is_balanced[self.live or slice(None)].all(axis=0) & (states.max(axis=0) < 1e30)

    def _states(self, face: Face, logs: Array) -> Array:
        states = np.zeros((self._dynamics.size, logs.shape[1]))
        states[[*face.present]] = np.exp(np.clip(logs, -200, 200))
        return states

    def _misfit(
        self, face: Face, logs: Array, constants: Constants, totals: Array
    ) -> tuple[Array, Array]:
        """log(gains / losses) of each equation and each conserved total, and its slopes."""
        dynamics, present, states = self._dynamics, [*face.present], self._states(face, logs)
        rows = [*face.active, *(i + dynamics.size for i in face.active)]
        flows = dynamics.evaluate(self._tape, states, constants)[rows].T
        slopes = dynamics.slopes(self._tape, states, present, constants)[:, rows]
        sides = []
        for sign, own in ((1, slice(len(face.active))), (-1, slice(len(face.active), None))):
            weights = np.maximum(sign * self._laws, 0)
            side = np.hstack([flows[:, own], (weights @ states + np.maximum(-sign * totals, 0)).T])
            spread = np.broadcast_to(weights[:, present], (len(side), len(weights), len(present)))
            side += 1e-300
            with np.errstate(all="ignore"):
                relative = np.hstack([slopes[:, own], spread]) * states[present].T[:, None, :]
                sides.append((np.log(side), relative / side[:, :, None]))
        with np.errstate(all="ignore"):
            return sides[0][0] - sides[1][0], sides[0][1] - sides[1][1]
