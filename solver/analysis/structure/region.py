"""Where solutions live: whether they stay non-negative, and what bounds each total."""

from dataclasses import dataclass, replace

import numpy as np

from ...algebra.curves import Array
from ...model.expression import negate
from .structure import Structure
from .terms import Term


@dataclass(frozen=True)
class Leak:
    """A loss that goes on when its compartment is empty."""

    term: Term
    # Whether a state was found, within the starting total, at which it outweighs the gains.
    is_real: bool


@dataclass(frozen=True)
class Total:
    """N' ≤ inflow − outflow·N, if there is a bound."""

    members: tuple[int, ...]
    start: float
    is_conserved: bool = False
    inflow: float = 0.0
    outflow: float = 0.0
    # The member that is lost at the lowest rate.
    slowest: int | None = None
    # Whether the inflow rests on the bound of another total.
    is_fed: bool = False
    never_grows: bool = False
    # Without such a line: a size above which N' is negative, like the 1 of β(1 − I)V.
    ceiling: float | None = None

    @property
    def bound(self) -> float | None:
        if self.is_conserved or self.never_grows:
            return self.start
        # Later digits are rounding in the slopes.
        return float(f"{self.inflow / self.outflow:.12g}") if self.outflow else self.ceiling

    @property
    def starts_outside(self) -> bool:
        return bool(self.bound and self.start > self.bound * (1 + 1e-9))


def leaks_of(structure: Structure) -> list[Leak]:
    """No leak proves that solutions stay non-negative: no rate is negative where its state is 0."""
    dynamics, leaks = structure.dynamics, {}
    shares = np.random.default_rng(0).dirichlet(np.full(dynamics.size + 1, 0.3), 300).T[1:]
    for term in structure.terms.all:
        may_fall = (term.weight < 0 or term.wavers) and not term.is_off
        if (
            may_fall
            and term.equation not in leaks
            and any(term.equation not in r for r in term.routes)
            and not _is_cancelled(structure, term)
        ):
            states = dynamics.scale * shares
            states[term.equation] = 0
            rates = dynamics.evaluate(dynamics.tape, states)[term.equation]
            leaks[term.equation] = Leak(term, bool((rates < -1e-12 * abs(rates).max()).any()))
    return list(leaks.values())


def _is_cancelled(structure: Structure, term: Term) -> bool:
    """Such as the −bS of b(N − S)."""
    alike = structure.terms.on(term.routes[0], term.equation)
    return any(other.expression == negate(term.expression) for other in alike)


def totals_of(structure: Structure) -> list[Total]:
    """One for each population; a total's bound may use those of the totals before it."""
    populations, start = structure.populations, structure.dynamics.start
    totals = [Total(group, start[[*group]].sum(), True) for group in populations.closed_groups]
    waiting = [
        members
        for group in populations.groups
        if group not in populations.closed_groups
        and (members := tuple(i for i in group if i not in populations.counters))
    ]
    envelope = _Envelope(structure)
    while waiting:
        tried = [envelope.total(members, totals) for members in waiting]
        totals += [total for total in tried if total.bound is not None] or tried
        waiting = [members for members in waiting if all(members != t.members for t in totals)]
    return sorted(totals, key=lambda total: total.members)


class _Envelope:
    """A plane that bounds a total's rate, if it lies above it at states of every magnitude."""

    def __init__(self, structure: Structure) -> None:
        self._dynamics = dynamics = structure.dynamics
        spread = 10 ** np.random.default_rng(0).uniform(-4, 4, (dynamics.size, 200))
        self._states = dynamics.scale * spread
        self._rates = self._at(self._states)
        # Not at zero itself, where SI/N has no value.
        self._near = near = 1e-30 * dynamics.generic_states(1)
        self._slopes = dynamics.jacobian(near[:, 0])
        far = 1e18 * dynamics.scale
        # At zero too, where a rate such as if(I > 0, r, 0) jumps.
        inflows = self._at(near * [1, 0])
        self._inflows = np.where(abs(inflows) <= 1e-22 * dynamics.scale, 0, inflows)
        along_axes = self._at(near + far * np.eye(dynamics.size))
        rises = np.where(np.isfinite(along_axes), along_axes, np.nan) - inflows[:, :1]
        self._far_slopes = rises / far

    def total(self, members: tuple[int, ...], known: list[Total]) -> Total:
        rows = [*members]
        total = self._under(members, np.fmax(*self._inflows[rows].sum(axis=0)), self._slopes, known)
        if total.bound is None and (capacity := self._capacity(rows, self._near)) is not None:
            # Logistic growth lies under its tangent at the carrying capacity.
            slopes = self._dynamics.jacobian(capacity)
            total = self._under(members, float(-slopes[rows].sum(axis=0) @ capacity), slopes, known)
        return replace(total, ceiling=self._ceiling(rows)) if total.bound is None else total

    def _ceiling(self, rows: list[int]) -> float | None:
        """It must stay where it is, however large the other compartments are."""
        others = self._near * ~np.isin(range(self._dynamics.size), rows)[:, None]
        first, second = (self._capacity(rows, crowd * others) for crowd in (1e45, 1e48))
        if first is None or second is None or not np.allclose(first[rows], second[rows], 1e-9, 0):
            return None
        size, states = second[rows].sum(), self._states.copy()
        above = size * (1 + np.geomspace(1e-9, 1e4, states.shape[1]))
        states[rows] *= above / states[rows].sum(axis=0)
        return float(f"{size:.12g}") if (self._at(states)[rows].sum(axis=0) < 0).all() else None

    def _at(self, states: Array) -> Array:
        return self._dynamics.evaluate(self._dynamics.tape, states)

    def _capacity(self, rows: list[int], others: Array) -> Array | None:
        """The state where the total turns from growth to decline, as one member rises alone."""
        axes = np.eye(self._dynamics.size)[:, rows]

        def grows(sizes: Array) -> np.ndarray:
            rates = self._at(others + axes * sizes)[rows]
            return rates.sum(axis=0) > 1e-14 * abs(rates).sum(axis=0)

        ladder = self._dynamics.scale * np.logspace(-9, 15, 49)
        low = np.max([size * grows(size) for size in ladder], axis=0)
        if not 0 < low.max() < ladder[-1]:
            return None
        high = 4 * low
        for _ in range(55):
            middle = (low + high) / 2
            low, high = np.where(grows(middle), (middle, high), (low, middle))
        return others[:, 0] + axes[:, low.argmax()] * low.max()

    def _under(
        self, members: tuple[int, ...], inflow: float, jacobian: Array, known: list[Total]
    ) -> Total:
        """The bound from a plane of this height at zero, with the slopes of `jacobian`."""
        rows = [*members]
        unbounded = Total(members, self._dynamics.start[rows].sum())
        # A loss that saturates, like limited treatment, is weakest far out along its axis.
        slopes = np.fmax(jacobian[rows].sum(axis=0), self._far_slopes[rows].sum(axis=0))
        slopes[abs(slopes) <= 1e-12 * abs(jacobian[rows]).sum(axis=0).clip(1e-10)] = 0
        if not self._lies_above(rows, inflow, slopes):
            return unbounded
        if slopes[rows].max() >= 0:
            return replace(unbounded, never_grows=bool(inflow <= 0 and slopes.max() <= 0))
        feeders = set(np.flatnonzero(slopes > 0).tolist())
        fed = [total for total in known if total.bound is not None and feeders & set(total.members)]
        if feeders.difference(*(total.members for total in fed)):
            return unbounded
        inflow += sum(slopes[[*t.members]].max() * max(t.bound or 0, t.start) for t in fed)
        slowest = max(rows, key=lambda i: float(f"{slopes[i]:.9g}"))
        return Total(members, unbounded.start, False, inflow, -slopes[slowest], slowest, bool(fed))

    def _lies_above(self, rows: list[int], inflow: float, slopes: Array) -> bool:
        excess = self._rates[rows].sum(axis=0) - inflow - slopes @ self._states
        gross = abs(self._rates[rows]).sum(axis=0) + abs(slopes) @ self._states
        return bool((excess <= 1e-10 * gross).all())
