"""The defaults of whatever the user has not chosen: parameters, their ranges, compartments."""

from dataclasses import dataclass

import numpy as np

from ...algebra.curves import Array
from ...model.expression import ONE, Name, Negative, Sum, add, walk
from ...problems import InputError
from ...session.analysis import Sweep
from ..analysis import Analysis


@dataclass(frozen=True)
class Range:
    parameter: str
    low: float
    high: float

    @property
    def sweep(self) -> Sweep:
        return Sweep(self.parameter, self.low, self.high)

    def values(self, count: int) -> Array:
        return np.linspace(self.low, self.high, count)


def ranked_parameters(analysis: Analysis) -> list[str]:
    """First the one that raises R0 most, which is as a rule the transmission rate."""
    dynamics, generation = analysis.dynamics, analysis.reproduction.generation
    if not dynamics.system.parameters:
        raise InputError("The model has no parameter to vary.", "Give one of its numbers a name.")
    read = dynamics.parameters_in(add(dynamics.rates))
    new = generation.infection.new if generation else ()

    def rank(name: str) -> tuple[object, ...]:
        elsewhere = {
            t.equation
            for t in analysis.structure.terms.all
            if name in t.parameters and len(t.routes[0]) < 2
        }
        index = np.nan_to_num(analysis.indices.get(name, 0.0))
        is_transmission = index > 0 and any(name in term.parameters for term in new)
        return name not in read, not is_transmission or bool(elsewhere), -round(abs(index), 6)

    return sorted(dynamics.system.parameters, key=rank)


def range_of(
    analysis: Analysis, sweep: Sweep, factors: tuple[float, float], avoiding: str = ""
) -> Range:
    """An end that was not typed is the parameter's value times its factor."""
    system = analysis.dynamics.system
    if sweep.parameter not in system.parameters or sweep.parameter == avoiding:
        sweep = Sweep(_partner(analysis, avoiding) if avoiding else ranked_parameters(analysis)[0])
    name = sweep.parameter
    value = float(system.values[name])
    low, high = sorted(value * factor for factor in factors) if value else (0.0, 1.0)
    is_order = name == system.derivative.order
    if is_order:
        low, high = (low, min(high, 1.0)) if factors[0] > 0.5 else (min(0.6, value), 1.0)
    elif 0 <= value <= 1 and _is_share(analysis, name):
        high = min(high, 1.0)
    low = float(f"{low:.6g}") if sweep.low is None else sweep.low
    high = float(f"{high:.6g}") if sweep.high is None else sweep.high
    if not low < high:
        raise InputError(
            f"The range of {name}, from {low:g} to {high:g}, is empty.", "Raise its end."
        )
    if is_order and not 0 < low < high <= 1:
        raise InputError(f"The order {name} must be above 0 and at most 1.", "Narrow its range.")
    return Range(name, low, high)


def range_past_threshold(
    analysis: Analysis, sweep: Sweep, factors: tuple[float, float], avoiding: str = ""
) -> Range:
    """The default ends are widened to take in R0 = 1, if R0 rises with the parameter."""
    span, r0 = range_of(analysis, sweep, factors, avoiding), analysis.reproduction.value
    index = analysis.indices.get(span.parameter, 0)
    if not (r0 and index >= 0.45):
        return span
    low, high = (float(f"{share * r0 ** (-1 / index):.1g}") for share in (0.5, 2))
    return range_of(analysis, sweep, (min(low, factors[0]), max(high, factors[1])), avoiding)


def _partner(analysis: Analysis, first: str) -> str:
    """To go with `first` in a map: the parameter outside F that lowers R0 most."""
    generation = analysis.reproduction.generation
    others = [name for name in ranked_parameters(analysis) if name != first]
    if not others:
        raise InputError("A map needs two parameters.", "Give another of the numbers a name.")
    in_f = (
        {name for term in generation.infection.new for name in term.parameters}
        if generation
        else set()
    )
    lowering = {name: round(index, 6) for name, index in analysis.indices.items() if index < 0}
    return min(others, key=lambda name: 0 if name in in_f else lowering.get(name, 0))


def shown_compartment(analysis: Analysis) -> str:
    """By default the one that infects, or that new infections enter."""
    if analysis.choices.shown in analysis.names:
        return analysis.choices.shown
    entries = [c for c in analysis.structure.contacts.spreading if c.infector in analysis.infected]
    if not entries:
        return analysis.names[min(analysis.infected, default=0)]
    # A vector or a virus infects too, but the reader wants to see the hosts.
    hosts = analysis.structure.populations.moves.after(entries[0].entry)
    infectious = [c.infector for c in entries if c.infector in hosts]
    return analysis.names[max(infectious, default=entries[0].entry)]


def _is_share(analysis: Analysis, name: str) -> bool:
    """Whether the model has 1 − name."""
    formulas = [*analysis.dynamics.rates, *analysis.dynamics.system.constants.values()]
    return any(
        isinstance(node, Sum) and ONE in node.terms and Negative(Name(name)) in node.terms
        for formula in formulas
        for node in walk(formula)
    )
