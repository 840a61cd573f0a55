"""Where solutions live: whether they stay non-negative, and what bounds each total."""

from dataclasses import dataclass, replace

import numpy as np

from ...algebra.curves import Array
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

    @property
    def bound(self) -> float | None:
        if self.is_conserved or self.never_grows:
            return self.start
        return self.inflow / self.outflow if self.outflow else None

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
        ):
            states = dynamics.scale * shares
            states[term.equation] = 0
            rates = dynamics.evaluate(dynamics.tape, states)[term.equation]
            leaks[term.equation] = Leak(term, bool((rates < -1e-12 * abs(rates).max()).any()))
    return list(leaks.values())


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
        self._rates = dynamics.evaluate(dynamics.tape, self._states)
        # Not at zero itself, where SI/N has no value.
        near = 1e-30 * dynamics.generic_states(1)
        self._slopes = dynamics.jacobian(near[:, 0])
        far = 1e18 * dynamics.scale
        inflows = dynamics.evaluate(dynamics.tape, near)
        self._inflows = np.where(abs(inflows) > 1e-22 * dynamics.scale, inflows, 0)[:, 0]
        along_axes = dynamics.evaluate(dynamics.tape, near + far * np.eye(dynamics.size))
        self._far_slopes = (np.where(np.isfinite(along_axes), along_axes, np.nan) - inflows) / far

    def total(self, members: tuple[int, ...], known: list[Total]) -> Total:
        rows = [*members]
        unbounded = Total(members, self._dynamics.start[rows].sum())
        inflow, slopes = self._inflows[rows].sum(), self._slopes[rows].sum(axis=0)
        # A loss that saturates, like limited treatment, is weakest far out along its axis.
        slopes = np.fmax(slopes, self._far_slopes[rows].sum(axis=0))
        slopes[abs(slopes) <= 1e-12 * abs(self._slopes[rows]).sum(axis=0).clip(1e-10)] = 0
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
