"""The course of the outbreak: peaks, where it ends, and the effective reproduction number."""

import time
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ...algebra.curves import Array
from ...fractional.order import has_memory
from ...model.model import Model
from ...model.resolving import system_of
from ...problems import InputError
from ...progress import Progress, Watcher
from ...session.analysis import AnalysisChoices
from ...settings import Settings
from ...solving.curves import reference_curves
from ..structure.dynamics import Dynamics
from ..structure.structure import Structure
from ..structure.terms import Term
from ..threshold.infection import Infection, infection_of
from ..threshold.reproduction import radius

# CPU seconds, a last resort where the cycles are too fast or too faint to be counted.
_PATIENCE = 5.0
_LONGER = 5
_MOST_EXTENSIONS = 8


@dataclass(frozen=True, eq=False)
class Outbreak:
    """Indexed by compartment; the peaks have one more entry, for the infected together."""

    until: float
    peaks: Array
    peak_times: Array
    # The values at `until`, and whether they have stopped changing.
    ends: Array
    is_settled: np.ndarray


class _OutOfPatience(Exception):
    pass


def solved(model: Model, times: Array, watch: Watcher) -> Array:
    """The reference solution, [compartment, time]."""

    def without_curves(progress: Progress) -> None:
        watch(replace(progress, partial=None))

    settings = Settings(method="reference", until=Fraction(float(times[-1])))
    return reference_curves(model, settings, times, watch=without_curves).values[-1]


def outbreak_of(
    model: Model, structure: Structure, infected: tuple[int, ...], until: float, watch: Watcher
) -> Outbreak:
    """An ordinary model is followed past `until`, to where it settles."""
    times, states = _course(model, until, watch)
    if not has_memory(system_of(model)):
        live = [i for i in range(len(states)) if i not in structure.populations.counters]
        times, states = _to_the_end(model, live, times, states, watch)
    peak_times, peaks = _peaks(model, times, states, infected, watch)
    return Outbreak(float(times[-1]), peaks, peak_times, states[:, -1], _is_settled(times, states))


def _course(model: Model, until: float, watch: Watcher) -> tuple[Array, Array]:
    times = np.unique(
        [*np.linspace(0, until, 1001), *np.geomspace(1e-12 * until, until / 20, 1200)]
    )
    return times, solved(model, times, watch)


def _to_the_end(
    model: Model, live: list[int], times: Array, states: Array, watch: Watcher
) -> tuple[Array, Array]:
    """The course as given, unless a longer one settles, cycles or holds a later peak."""
    deadline = time.process_time() + _PATIENCE

    def patient(progress: Progress) -> None:
        watch(Progress("Following the outbreak to its end"))
        if time.process_time() > deadline:
            raise _OutOfPatience

    best = longer = times, states
    with suppress(_OutOfPatience, InputError):
        for _ in range(_MOST_EXTENSIONS):
            if _is_settled(*longer)[live].all() or _keeps_cycling(*longer):
                return longer
            longer = _course(model, _LONGER * longer[0][-1], patient)
            peak_times = longer[0][longer[1].argmax(axis=1)]
            if ((best[0][-1] <= peak_times) & ~_levels_off(longer[1])).any():
                best = longer
    return best


def _levels_off(curves: Array) -> np.ndarray:
    """Whether each curve is as high at its end as anywhere after its start."""
    tops = curves.max(axis=1)
    return (curves[:, 0] < tops) & (curves[:, -1] >= tops - 1e-8 * abs(tops))


def _keeps_cycling(times: Array, states: Array) -> bool:
    """Whether a compartment has turned often, in swings that hardly shrink."""
    late, earlier = times >= 0.7 * times[-1], (times >= 0.4 * times[-1]) & (times < 0.7 * times[-1])
    for row in states[~_is_settled(times, states)]:
        steps = np.diff(row)
        turns = np.count_nonzero(np.diff(np.sign(steps[abs(steps) > 1e-11 * abs(row).max()])))
        # The cost of following it to rest is the turns that each shrinking by e takes.
        if turns >= 8 and np.ptp(row[late]) > np.exp(-turns / 20) * np.ptp(row[earlier]):
            return True
    return False


def _is_settled(times: Array, states: Array) -> np.ndarray:
    late = states[:, times >= 0.7 * times[-1]]
    return np.ptp(late, axis=1) <= 1e-8 * abs(states).max(axis=1)


def _with_total(states: Array, infected: tuple[int, ...]) -> Array:
    return np.vstack([states, states[[*infected]].sum(axis=0)])


def _peaks(
    model: Model, times: Array, states: Array, infected: tuple[int, ...], watch: Watcher
) -> tuple[Array, Array]:
    """Times and sizes, from a closer look around the highest sample of each curve."""
    curves = _with_total(states, infected)
    tops, highest = curves.max(axis=1), curves.argmax(axis=1)
    # A curve that only levels off has its peak at the end, and needs no second solve so far.
    levels_off = _levels_off(curves)
    highest[levels_off] = 0
    around = times[np.maximum(highest - 1, 0)], times[np.minimum(highest + 1, len(times) - 1)]
    windows = np.linspace(*around, min(2001, 200_000 // len(curves) ** 2 + 21), axis=1)
    fine, places = np.unique(windows, return_inverse=True)
    rows = np.arange(len(curves))
    close_ups = _with_total(solved(model, fine, watch), infected)[rows[:, None], places]
    best = close_ups.argmax(axis=1)
    peaks = np.where(levels_off, tops, close_ups[rows, best])
    return np.where(levels_off, times[-1], windows[rows, best]), peaks


def effective_numbers(
    structure: Structure,
    infection: Infection,
    choices: AnalysisChoices,
    times: Array,
    states: Array,
) -> Array:
    """The spectral radius of F(t)V(t)⁻¹, where the infected obey x' = (F − V)x exactly.

    Each term is a rate per head of one infected compartment, so βSI/N gives βS/(γN).
    """
    if structure.dynamics.varies_in_time:
        names = tuple(structure.names[i] for i in infection.infected)
        structure = Structure(Dynamics(structure.dynamics.system, keeps_time=True))
        infection = infection_of(structure, replace(choices, infected=names))
    dynamics, infected = structure.dynamics, [*infection.infected]
    states = states.copy()
    states[infected] = np.maximum(states[infected], 1e-12 * dynamics.scale)
    values = dynamics.evaluate(
        structure.terms.tape, states, {**dynamics.constants, "t": times + 1e-100}
    )
    value_of = dict(zip(structure.terms.all, values, strict=True))
    new, other = np.zeros((2, len(times), len(infected), len(infected)))
    for term in infection.terms:
        heads = _heads(term, infection)
        per_head = value_of[term] / states[heads].sum(axis=0)
        matrix, sign = (new, 1) if term in infection.new else (other, -1)
        for head in heads:
            matrix[:, infected.index(term.equation), infected.index(head)] += sign * per_head
    return radius(new, other)


def _heads(term: Term, infection: Infection) -> list[int]:
    """For each route, the infected compartment that the term is counted against."""

    def head(members: set[int]) -> int:
        if len(members) == 1:
            return min(members)
        if term not in infection.new and term.weight < 0 and term.equation in members:
            return term.equation
        gains = [
            gain for gain in infection.new if gain.equation == term.equation and gain.weight > 0
        ]
        return min(
            members, key=lambda i: (all(i not in g.routes[0] for g in gains), i == term.equation)
        )

    sets = [set(route).intersection(infection.infected) for route in term.routes]
    return sorted({head(members) for members in sets if members})
