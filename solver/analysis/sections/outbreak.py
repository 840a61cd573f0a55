"""Peak size, peak time, final size and the effective reproduction number."""

from collections.abc import Iterator

import numpy as np

from ...notation.blocks import Block, Inline, Table, paragraph
from ...notation.figures import Figure, Line, Plot
from ...notation.math import Fenced, Scripts, Symbol, Upright, row
from ...notation.typesetting import name_math
from ...session.appearance import PALETTE
from ..analysis import Analysis
from ..page import Page
from ..studies.outbreak import Outbreak, effective_numbers, outbreak_of, solved

_EFFECTIVE = row(Scripts(Symbol("R"), Upright("eff")), Fenced(Symbol("t")))


def page(analysis: Analysis) -> Page:
    outbreak, figure = outbreak_in(analysis), _effective(analysis)
    blocks = [*_summary(analysis, outbreak), _table(analysis, outbreak)]
    return Page((*blocks, *([paragraph(figure.caption)] if figure else [])), figure)


def outbreak_in(analysis: Analysis) -> Outbreak:
    return outbreak_of(
        analysis.model, analysis.structure, analysis.infected, analysis.until, analysis.watch
    )


def final_size(analysis: Analysis, outbreak: Outbreak) -> float | None:
    """The fall of the susceptibles, where infection is all that changes them and it has ended."""
    generation = analysis.reproduction.generation
    if not generation or analysis.has_memory or analysis.dynamics.system.jumps:
        return None
    susceptibles, infected = generation.disease_free.susceptibles, set(analysis.infected)
    terms = [t for t in analysis.structure.terms.all if t.equation in susceptibles and not t.is_off]
    is_only_infected = all(term.weight < 0 and term.routes[0] & infected for term in terms)
    if not (susceptibles and is_only_infected and outbreak.is_settled[susceptibles].all()):
        return None
    return float((analysis.dynamics.start - outbreak.ends)[susceptibles].sum())


def _summary(analysis: Analysis, outbreak: Outbreak) -> Iterator[Block]:
    if analysis.infected and _is_one_population(analysis):
        who, peak, time = (
            analysis.structure.listed(analysis.infected),
            outbreak.peaks[-1],
            outbreak.peak_times[-1],
        )
        who += " together" * (len(analysis.infected) > 1)
        if time == outbreak.until:
            yield paragraph(
                f"There is no peak of {who} by t = {time:g}, only a rise to {peak:.6g}."
            )
        else:
            yield paragraph(f"The peak of {who} is {peak:.6g}, at t = {time:.5g}.")
    if (size := final_size(analysis, outbreak)) is not None:
        assert analysis.reproduction.generation
        at_risk = analysis.dynamics.start[
            analysis.reproduction.generation.disease_free.susceptibles
        ].sum()
        share = f", which is {size / at_risk:.2%} of them" if at_risk else ""
        cases = size + analysis.dynamics.start[[*analysis.infected]].sum()
        total = f" With those infected at the start, that is {cases:.6g}." * _is_one_population(
            analysis
        )
        yield paragraph(
            f"Final size: infection takes {size:.6g} of the susceptibles{share}.{total}"
        )
    if analysis.has_memory:
        yield paragraph(
            "No final size is given for a fractional order: the final-size relation does not hold, "
            "and the model is not followed to its end. The table covers the interval."
        )
    elif not has_ended(analysis, outbreak):
        yield paragraph(
            f"The model has not settled by t = {outbreak.until:g}, where the table ends."
        )


def _is_one_population(analysis: Analysis) -> bool:
    """Hosts and vectors, or cells and virus, make no sum."""
    return any(
        set(analysis.infected) <= set(group) for group in analysis.structure.populations.groups
    )


def has_ended(analysis: Analysis, outbreak: Outbreak) -> bool:
    unsettled = set(np.flatnonzero(~outbreak.is_settled).tolist())
    return not analysis.has_memory and unsettled <= analysis.structure.populations.counters


def _table(analysis: Analysis, outbreak: Outbreak) -> Table:
    is_over, rows = has_ended(analysis, outbreak), []
    for i, name in enumerate(analysis.names):
        peak, time, end = (
            float(outbreak.peaks[i]),
            float(outbreak.peak_times[i]),
            float(outbreak.ends[i]),
        )
        end = 0.0 if is_over and abs(end) <= 1e-8 * abs(peak) else end
        cells: tuple[Inline | float, ...] = (peak, float(f"{time:.5g}"), end)
        if is_over and time == outbreak.until:
            cells = ("none", "–", end if outbreak.is_settled[i] else "grows")
        rows.append((name_math(name), *cells))
    last = "Final" if is_over else f"At t = {outbreak.until:g}"
    return Table(("", "Peak", "Peak time", last), tuple(rows))


def _effective(analysis: Analysis) -> Figure | None:
    generation = analysis.reproduction.generation
    if not generation:
        return None
    times = np.linspace(0, analysis.until, 401 if len(analysis.infected) < 40 else 61)
    states = solved(analysis.model, times, analysis.watch)
    numbers = effective_numbers(
        generation.structure, generation.infection, analysis.choices, times, states
    )
    if np.isnan(numbers).all():
        return None
    caption = "The effective reproduction number is the spectral radius of FV⁻¹ at each time."
    if len(falls := np.flatnonzero((numbers[:-1] > 1) & (numbers[1:] <= 1))):
        around = [falls[0] + 1, falls[0]]
        caption += f" It falls below 1 at t = {np.interp(1, numbers[around], times[around]):.3g}."
    if analysis.has_memory:
        caption += " With memory, the cases do not peak where it crosses 1."
    marks = (Line(times, numbers, colour=PALETTE[0]), Line(times[[0, -1]], [1, 1], style="dotted"))
    return Figure("Effective reproduction number", (Plot(marks, Symbol("t"), _EFFECTIVE),), caption)
