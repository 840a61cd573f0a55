"""Which compartments hold the same individuals, and which totals never change."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from ...algebra.curves import Array
from .dynamics import Dynamics
from .graphs import Graph
from .terms import Needs, Term, Terms

_ROUNDING = 1e-11


class Populations:
    def __init__(self, dynamics: Dynamics, terms: Terms) -> None:
        self._dynamics = dynamics
        self._terms = terms
        routes = dict.fromkeys(route for term in terms.gains for route in term.routes)
        # Each gain that another compartment's loss pays for, with that compartment.
        self.transfers = [transfer for route in routes for transfer in self._transfers(route)]
        self.moves = Graph((donor, term.equation) for term, donor in self.transfers)

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """The compartments that exchange individuals: hosts in one group, vectors in another."""
        linked = self.moves.undirected()
        return sorted({tuple(sorted(linked.after(i))) for i in range(self._dynamics.size)})

    @cached_property
    def closed_groups(self) -> list[tuple[int, ...]]:
        rates = self._samples(range(self._dynamics.size))
        return [
            group
            for group in self.groups
            if np.all(
                abs(rates[[*group]].sum(axis=0)) <= _ROUNDING * abs(rates[[*group]]).sum(axis=0)
            )
        ]

    @cached_property
    def counters(self) -> frozenset[int]:
        """The tallies outside every conserved total. They may grow while all else is at rest."""
        return self._dynamics.tallies.difference(*self.closed_groups)

    def growing_at(self, state: Array) -> tuple[int, ...]:
        """The counters that keep changing at this state."""
        dynamics = self._dynamics
        rates = dynamics.evaluate(dynamics.tape, state[:, None])[:, 0]
        floor = 1e-10 * np.nan_to_num(abs(dynamics.jacobian(state))) @ state
        return tuple(i for i in sorted(self.counters) if abs(rates[i]) > floor[i])

    @cached_property
    def laws(self) -> Array:
        """Rows w with w·u constant: the closed groups' totals, then any others.

        Laws that only tie one tally to another, like R and D, are no bound on the population.
        """
        size = self._dynamics.size
        laws = [np.isin(range(size), group).astype(float) for group in self.closed_groups]
        for law in self.laws_among(sorted(set(range(size)) - self._dynamics.tallies)):
            if np.linalg.matrix_rank(np.array([*laws, law])) > len(laws):
                laws.append(law)
        return np.array(laws).reshape(-1, size)

    def laws_among(self, members: Sequence[int], present: Sequence[int] | None = None) -> Array:
        """A basis of the conserved sums of `members`, where only `present` are non-zero."""
        size = self._dynamics.size
        rates = self._samples(range(size) if present is None else present)[[*members]]
        if not rates.size:
            return np.zeros((0, size))
        sizes = np.linalg.norm(rates, axis=1)
        sizes[sizes == 0] = 1
        left, singular, _ = np.linalg.svd(rates / sizes[:, None])
        null = left[:, np.count_nonzero(singular > _ROUNDING) :].T
        laws = np.zeros((len(null), size))
        laws[:, members] = echelon(null) / sizes
        laws /= laws[range(len(laws)), pivots_of(laws)][:, None]
        return np.where(abs(laws - laws.round()) < 1e-8 * abs(laws), laws.round(), laws)

    def _samples(self, present: Sequence[int]) -> Array:
        size = self._dynamics.size
        count = 2 * size + 9
        # Several magnitudes, so that neither a constant term nor a product is lost in rounding.
        states = self._dynamics.generic_states(count) * np.resize([1, 1e-3, 1e-6, 30], count)
        states *= np.isin(range(size), present)[:, None]
        rates = self._dynamics.evaluate(self._dynamics.tape, states)
        gross = self._dynamics.evaluate(self._terms.tape, states)
        usable = np.isfinite(gross).all(axis=0)
        rates, gross = rates[:, usable], abs(gross[:, usable]).sum(axis=0)
        return np.where(abs(rates) > 1e-15 * gross, rates, 0) / np.where(gross > 0, gross, 1)

    def _transfers(self, route: Needs) -> Iterator[tuple[Term, int]]:
        terms = self._terms.on(route)
        gains = [term for term in terms if term.weight > 0]
        # Where a flow is both moved and counted, the counter is the one that no rate reads.
        gains.sort(key=lambda term: term.equation in self._dynamics.tallies)
        donors = {term.equation for term in terms if term.weight < 0}
        for donor in sorted(donors & route or donors):
            losses = [term for term in terms if term.equation == donor and term.weight < 0]
            left = -sum(term.weight for term in losses) * (1 + 1e-13)
            named = frozenset().union(*(term.parameters for term in losses))
            # Progression comes before births at a rate that merely shares a name with the loss.
            for gain in sorted(gains, key=lambda gain: not gain.parameters <= named):
                is_foreign = named and gain.parameters and gain.parameters.isdisjoint(named)
                # The βV of β(1 − I)V takes nobody from V, unless V loses it in that form too.
                is_foreign = is_foreign or gain.is_limited > any(t.is_limited for t in losses)
                if gain.equation != donor and gain.weight <= left and not is_foreign:
                    left -= gain.weight
                    gains.remove(gain)
                    yield gain, donor


def echelon(rows: Array) -> Array:
    """The reduced row echelon form of independent rows, with rounding errors set to zero."""
    rows, done = rows.copy(), 0
    for column in range(rows.shape[1]):
        if done < len(rows) and abs(rows[done:, column]).max() > 1e-7:
            best = done + int(abs(rows[done:, column]).argmax())
            rows[[done, best]] = rows[[best, done]]
            pivot = rows[done] / rows[done, column]
            rows -= np.outer(rows[:, column], pivot)
            rows[done] = pivot
            done += 1
    return np.where(abs(rows) > 1e-7, rows, 0)


def pivots_of(rows: Array) -> list[int]:
    return [int(np.flatnonzero(row)[0]) for row in rows]
