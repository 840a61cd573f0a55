"""R0 as the spectral radius of FV⁻¹ (van den Driessche and Watmough's next-generation matrix)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...algebra.curves import Array
from ...model.expression import ZERO, Expression, add, names_in, negate, substitute
from ...model.model import Model
from ...model.writing import expression_text
from ...progress import Progress, Watcher, unwatched
from ...session.analysis import AnalysisChoices
from ..structure.dynamics import COMPLEX_STEP, Constants, Dynamics, eigenvalues_of, solve_each
from ..structure.structure import Structure, structure_of
from ..structure.tape import Tape
from .disease_free import DiseaseFree, Regime
from .infection import Infection, infection_of, mirrors

# Array cells that one batch may take for each step of a tape.
_BATCH_CELLS = 8_000_000


class NextGeneration:
    """F, V and R0 for one split of the infected equations, at any states and parameter values."""

    def __init__(self, structure: Structure, infection: Infection) -> None:
        self.structure = structure
        self.infection = infection
        self.disease_free = DiseaseFree(structure, infection)
        by_equation = [[t for t in infection.terms if t.equation == i] for i in infection.infected]
        self.new = [add(t.expression for t in own if t in infection.new) for own in by_equation]
        self.other = [
            add(negate(t.expression) for t in own if t not in infection.new) for own in by_equation
        ]
        self._tape = Tape(self.new + self.other)

    def matrices(self, states: Array, constants: Constants | None = None) -> tuple[Array, Array]:
        slopes, infected = self.structure.dynamics.slopes, self.infection.infected
        fine = slopes(self._tape, states, infected, constants)
        # The slope of I^p at zero depends on the step: it is really 0 or infinite.
        coarse = slopes(self._tape, states, infected, constants, COMPLEX_STEP**0.5)
        fine[abs(fine) < abs(coarse) * (1 - 1e-6)] = 0
        fine[abs(fine) > abs(coarse) * (1 + 1e-6)] = np.inf
        return fine[:, : len(infected)], fine[:, len(infected) :]

    def numbers(self, values: dict[str, Array], watch: Watcher = unwatched) -> Array:
        """R0 for each set of parameter values, and NaN where it is not defined."""
        dynamics, count = self.structure.dynamics, len(next(iter(values.values())))
        batch = max(1, min(2000, _BATCH_CELLS // (dynamics.size * len(dynamics.tape))))
        parts = []
        for first in range(0, count, batch):
            watch(Progress("Finding R0", first, count))
            some = {name: column[first : first + batch] for name, column in values.items()}
            parts.append(self._numbers(dynamics.varied(some), min(batch, count - first)))
        return np.concatenate(parts)

    def _numbers(self, constants: Constants, count: int) -> Array:
        dynamics, settled = self.structure.dynamics, self.disease_free.settle(constants, count)
        numbers = radius(*self.matrices(settled.states, constants))
        inflow = dynamics.evaluate(dynamics.tape, settled.states, constants)
        is_defined = ~inflow[[*self.infection.infected]].any(axis=0)
        is_defined &= settled.regimes != Regime.UNSETTLED
        if (settled.regimes == Regime.GROWING).any():
            later = radius(*self.matrices(settled.far, constants))
            is_defined &= np.isclose(later, numbers, rtol=1e-7, atol=0)
        return np.where(is_defined, numbers, np.nan)


def generation_matrix(new: Array, other: Array) -> Array:
    """FV⁻¹ of each set, and NaN unless F ≥ 0 and V is a non-singular M-matrix."""
    identity = np.eye(new.shape[-1])
    # A compartment that nobody leaves does no harm if it infects nobody.
    is_idle = ~np.asarray(new.any(axis=1) | other.any(axis=1))
    other = other + identity * is_idle[:, None, :]
    inverse = solve_each(other, np.broadcast_to(identity, other.shape))
    with np.errstate(all="ignore"):
        # A stay that is this many times the mean time in a compartment is endless but for rounding.
        visits = np.diagonal(other, axis1=1, axis2=2) * np.diagonal(inverse, axis1=1, axis2=2)
        is_valid = visits.max(axis=1) < 1e13
        for matrix in (new, inverse):
            is_valid &= matrix.min(axis=(1, 2)) >= -1e-10 * abs(matrix).max(axis=(1, 2))
        return np.where(is_valid[:, None, None], new @ inverse, np.nan)


def radius(new: Array, other: Array) -> Array:
    matrices = generation_matrix(new, other)
    # Rows of F that are zero add only zero eigenvalues. The first stays, to carry any NaN.
    rows = np.union1d(np.flatnonzero(new.any(axis=(0, 2))), [0])
    return np.abs(eigenvalues_of(matrices[:, rows][:, :, rows])).max(axis=1).astype(float)


@dataclass(frozen=True, eq=False)
class Reproduction:
    """R0 at the model's own values, or the `reason` why there is none."""

    generation: NextGeneration | None = None
    value: float | None = None
    state: Array | None = None
    regime: Regime = Regime.STEADY
    reason: str = ""
    # Where a source of infection had to go first: "Z = 0". Then `value` is not the model's R0.
    condition: str = ""


def reproduction_of(structure: Structure, choices: AnalysisChoices) -> Reproduction:
    infection = infection_of(structure, choices)
    if not infection.infected:
        return Reproduction(reason=_why_no_infection(structure))
    found = _first_defined(structure, infection, choices)
    if found.value is None and not choices.infected and _is_logistic(structure):
        return Reproduction(
            reason="The model has the form of logistic growth or competition. If it describes "
            "an infection all the same, choose the infected compartments."
        )
    return found


def lookalike(structure: Structure) -> str:
    """A warning where the same equations are as well known outside epidemics."""
    spreading, names = structure.contacts.spreading, structure.names
    if _is_logistic(structure):
        return (
            "These are also the equations of logistic growth with losses. If nothing here is an "
            "infection, read R0 as the offspring of one individual in an empty habitat."
        )
    if len(names) == 2 and spreading and structure.contacts.is_prey(spreading[0].susceptible):
        predator = names[spreading[0].entry]
        return (
            f"These are also the equations of a predator and its prey. If {predator} is no "
            f"infected class, read R0 as an invasion number: the offspring of one {predator}."
        )
    return ""


def _is_logistic(structure: Structure) -> bool:
    """Whether the only contacts are of the form βI(1 − I), with nothing to recover into."""
    spreading = structure.contacts.spreading
    is_alone = all(c.susceptible is None and c.entry == c.infector for c in spreading)
    return bool(spreading) and is_alone and not structure.populations.transfers


def _first_defined(
    structure: Structure, infection: Infection, choices: AnalysisChoices
) -> Reproduction:
    found = _evaluated(NextGeneration(structure, infection))
    if _has_source(found):
        return _without_source(structure, infection, choices)
    if found.value is None:
        growing = infection_of(structure, choices, growth_is_new=True)
        if growing.new != infection.new:
            second = _evaluated(NextGeneration(structure, growing))
            return found if second.value is None else second
    return found


def reproduction_numbers(
    model: Model, names: Sequence[str], values: Array, choices: AnalysisChoices | None = None
) -> Array:
    """R0 for each row of `values`, which gives the parameters or starts in `names`; else NaN."""
    found = reproduction_of(structure_of(model), choices or AnalysisChoices())
    if found.condition or not found.generation:
        return np.full(len(values), np.nan)
    columns = zip(map(model.setting, names), np.asarray(values, float).T, strict=True)
    return found.generation.numbers(dict(columns))


def _evaluated(generation: NextGeneration) -> Reproduction:
    settled = generation.disease_free.settle(generation.structure.dynamics.constants, 1)
    regime = Regime(settled.regimes[0])
    found = Reproduction(generation, state=settled.states[:, 0], regime=regime)
    new, other = generation.matrices(settled.states)
    value = float(radius(new, other)[0])
    later = radius(*generation.matrices(settled.far))[0]
    if regime == Regime.UNSETTLED:
        reason = "Without infection the model does not settle, so there is no disease-free state."
        return replace(found, state=None, reason=reason)
    if regime == Regime.GROWING and not np.isclose(later, value, rtol=1e-7, equal_nan=True):
        reason = (
            "Without infection the population grows for ever, and the number of infections per "
            "case changes with it. There is no disease-free state."
        )
        return replace(found, state=None, reason=reason)
    if np.isnan(value):
        return replace(found, reason=_why_no_matrix(generation, new[0], other[0]))
    return replace(found, value=value)


def _has_source(found: Reproduction) -> bool:
    assert found.generation
    dynamics, infection = found.generation.structure.dynamics, found.generation.infection
    if found.state is None:
        return any(term.weight > 0 and not term.is_off for term in infection.sources)
    inflow = dynamics.evaluate(dynamics.tape, found.state[:, None])
    return bool(infection.sources) and bool(np.nan_to_num(inflow[[*infection.infected]]).any())


def _without_source(
    structure: Structure, infection: Infection, choices: AnalysisChoices
) -> Reproduction:
    sources = [term for term in infection.sources if not term.is_off]
    first = sources[0]
    reason = (
        f"The term {expression_text(first.expression)} changes {structure.names[first.equation]} "
        "even when nobody is infected. With such a source there is no disease-free state."
    )
    switches = [_switch_of(structure, infection, term.expression) for term in sources]
    if all(switches):
        zeros = dict.fromkeys(switches, ZERO)
        rates = [substitute(rate, zeros) for rate in structure.dynamics.rates]
        condition = " = ".join([*zeros, "0"])
    else:
        kept = [
            term
            for term in structure.terms.all
            if not any(
                term is s or (term.equation in s.routes[0] and mirrors(term, s)) for s in sources
            )
        ]
        equations = range(len(structure.names))
        rates = [add(term.expression for term in kept if term.equation == i) for i in equations]
        condition = "the model without that source"
    cleared = Structure(Dynamics(structure.dynamics.system, rates))
    if not choices.infected:
        choices = replace(choices, infected=tuple(structure.names[i] for i in infection.infected))
    found = _evaluated(NextGeneration(cleared, infection_of(cleared, choices)))
    return replace(found, reason=f"{reason} {found.reason}".strip(), condition=condition)


def _switch_of(structure: Structure, infection: Infection, source: Expression) -> str:
    """The constant whose zero switches `source` off, and as little else as possible."""
    dynamics, terms = structure.dynamics, structure.terms
    state, lost = dynamics.generic_states(1), {}
    for name in sorted(names_in(source) & dynamics.constants.keys()):
        constants = {**dynamics.constants, name: np.float64(0)}
        values = dynamics.evaluate(terms.tape, state, constants)[:, 0]
        off = [term for term, value in zip(terms.all, values, strict=True) if not value]
        is_safe = np.isfinite(values).all() and all(
            t.is_off or t not in infection.terms for t in off
        )
        if is_safe and any(term.expression is source for term in off):
            lost[name] = len(off)
    return min(lost, key=lost.__getitem__, default="")


def _why_no_infection(structure: Structure) -> str:
    eating, names = structure.contacts.predation, structure.names
    if eating and eating.susceptible is not None:
        return (
            f"{names[eating.entry]} feeds on {names[eating.susceptible]} as a predator does: what "
            "one loses is not what the other gains, so nobody passes into an infected class. If "
            f"{names[eating.entry]} is infected all the same, choose it as such."
        )
    return (
        "No term describes an infection: a contact that moves individuals into a class which "
        "causes more such contacts. If there is one, choose the infected compartments."
    )


def _why_no_matrix(generation: NextGeneration, new: Array, other: Array) -> str:
    infected = generation.structure.listed(generation.infection.infected)
    if not (np.isfinite(new).all() and np.isfinite(other).all()):
        return f"The equations of {infected} have no derivative at the disease-free state."
    if new.min() < 0:
        return "F has a negative entry, which new infections cannot have. Check the terms in F."
    if (other - np.diag(np.diag(other))).max() > 0:
        return "V has a positive entry off its diagonal, which no transition can give."
    return (
        f"Without new infections, {infected} would not empty: nobody leaves for good, so a case "
        "lasts for ever and V has no suitable inverse."
    )
