"""The analysis as plain data, for `analyse --json`."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ..algebra.curves import Array
from ..export.code import Coder, safe_names
from ..export.dialects import SYMPY
from ..model.expression import Expression, names_in
from ..problems import InputError
from .analysis import Analysis
from .sections.outbreak import final_size, has_ended, outbreak_in
from .sections.reproduction import caveats, exact_r0
from .sections.writing import time_notes
from .steady.equilibria import Equilibrium
from .structure.region import Total, leaks_of
from .threshold.infection import term_key


def summary_of(analysis: Analysis) -> dict[str, Any]:
    found, equilibria = analysis.reproduction, analysis.equilibria()
    threshold, notes = _threshold(analysis), _notes(analysis)
    undefined: dict[str, Any] = {
        "r0": None,
        "r0_formula": None,
        "disease_free": {},
        "sensitivity": {},
    }
    generation = found.generation
    new = (
        [term for term in generation.infection.terms if term in generation.infection.new]
        if generation
        else []
    )
    return {
        **(undefined if found.condition else threshold),
        "equilibria": [_equilibrium(analysis, each) for each in equilibria.found],
        "equilibria_complete": equilibria.is_complete,
        "infected": [analysis.names[i] for i in analysis.infected],
        "new_infections": [list(term_key(analysis.structure, term)) for term in new],
        "without_source": {"condition": found.condition, **threshold} if found.condition else None,
        **_region(analysis),
        "outbreak": _outbreak(analysis, notes),
        "notes": notes,
    }


def _notes(analysis: Analysis) -> list[str]:
    found = analysis.reproduction
    notes = [f"R0 is not defined. {found.reason}"] * bool(found.reason)
    if found.condition and found.value is not None:
        notes.append(f"For {found.condition}, R0 = {found.value:.17g}.")
    notes += caveats(analysis)
    if (formula := analysis.r0_formula()) and formula.has_numbers:
        notes.append(
            "The formula of R0 holds disease-free values as numbers: they have no formula."
        )
    notes += [str(note.parts[0]) for note in time_notes(analysis)]
    if not analysis.equilibria().is_complete:
        notes.append(
            "The equilibria come from a numeric search, which cannot promise that it found all."
        )
    if any(total.starts_outside for total in analysis.totals):
        notes.append("The start lies outside the feasible region.")
    return notes


def _threshold(analysis: Analysis) -> dict[str, Any]:
    found, formula = analysis.reproduction, analysis.r0_formula()
    exact = exact_r0(analysis, formula)
    return {
        "r0": found.value if exact is None else float(exact),
        "r0_formula": _text(formula.closed) if formula and formula.closed else None,
        "disease_free": {} if found.state is None else _state(analysis, found.state),
        "sensitivity": {
            name: index for name, index in analysis.indices.items() if np.isfinite(index)
        },
    }


def _text(formula: Expression) -> str:
    """As `iterates` writes it: bare, beta and gamma would be SymPy's own functions."""
    return Coder(SYMPY, safe_names(sorted(names_in(formula)), SYMPY)).code(formula)


def _outbreak(analysis: Analysis, notes: list[str]) -> dict[str, Any] | None:
    try:
        outbreak = outbreak_in(analysis)
    except InputError as problem:
        notes.append(f"There are no peaks or final size. {problem.advice}")
        return None
    size = final_size(analysis, outbreak)
    peaks = zip(analysis.names, outbreak.peaks, outbreak.peak_times, strict=False)
    return {
        "until": outbreak.until,
        "settled": has_ended(analysis, outbreak),
        "peaks": {
            name: {"size": float(f"{peak:.9g}"), "time": float(f"{time:.5g}")}
            for name, peak, time in peaks
            if time < outbreak.until
        },
        "final_size": None if size is None else float(f"{size:.9g}"),
    }


def _state(analysis: Analysis, state: Array, leaving_out: Collection[int] = ()) -> dict[str, float]:
    # Digits past the fifteenth are rounding, which would print 1 as 0.9999999999999999.
    return {
        name: float(f"{state[i]:.15g}")
        for i, name in enumerate(analysis.names)
        if i not in leaving_out
    }


def _equilibrium(analysis: Analysis, equilibrium: Equilibrium) -> dict[str, Any]:
    stability, solution = equilibrium.stability, analysis.solution_for(equilibrium)
    values = stability.eigenvalues[np.isfinite(stability.eigenvalues)]
    return {
        "state": _state(analysis, equilibrium.state, equilibrium.growing),
        "stable": {"stable": True, "unstable": False, "undecided": None}[stability.verdict],
        "kind": equilibrium.kind or None,
        "continuum": equilibrium.dimension > 0,
        "growing": [analysis.names[i] for i in equilibrium.growing],
        "eigenvalues": [[float(value.real), float(value.imag)] for value in values],
        "formulas": {name: _text(formula) for name, formula in solution.formulas}
        if solution
        else {},
    }


def _region(analysis: Analysis) -> dict[str, Any]:
    if analysis.has_memory and analysis.model.derivative.kind != "caputo":
        return {
            "non_negative": None,
            "totals": [_total(analysis, t) for t in analysis.totals if t.is_conserved],
        }
    leaks = leaks_of(analysis.structure)
    return {
        "non_negative": False if any(leak.is_real for leak in leaks) else None if leaks else True,
        "totals": [_total(analysis, total) for total in analysis.totals],
    }


def _total(analysis: Analysis, total: Total) -> dict[str, Any]:
    return {
        "compartments": [analysis.names[i] for i in total.members],
        "start": float(total.start),
        "conserved": total.is_conserved,
        "bound": None if total.bound is None else float(total.bound),
    }
