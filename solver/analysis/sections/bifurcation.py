"""The bifurcation diagram."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Literal

import numpy as np

from ...notation.blocks import Block, paragraph
from ...notation.figures import Figure, Line, Plot
from ...notation.typesetting import name_math
from ...problems import InputError
from ...session.appearance import PALETTE
from ..analysis import Analysis
from ..page import Page
from ..steady.bifurcation import Bifurcation, Branch
from ..steady.stability import Linearisation, Verdict
from ..structure.dynamics import some_of
from ..structure.structure import listed
from ..threshold.disease_free import Regime
from .ranges import Range, range_past_threshold, shown_compartment
from .writing import starred, time_notes

VERDICT_COLOURS = {"stable": PALETTE[0], "unstable": PALETTE[2], "undecided": PALETTE[-1]}
_STYLES: dict[str, Literal["solid", "dashed", "dotted"]] = {
    "stable": "solid",
    "unstable": "dashed",
    "undecided": "dotted",
}


def page(analysis: Analysis) -> Page:
    span = range_past_threshold(analysis, analysis.choices.bifurcation, (0, 2))
    shown = shown_compartment(analysis)
    row = analysis.names.index(shown)
    if row in analysis.structure.populations.counters:
        raise InputError(
            f"{shown} only keeps count, and has no value at rest.", "Show another compartment."
        )
    diagram = Bifurcation(analysis.model, span.parameter, span.low, span.high, analysis.watch)
    isolated = [branch for branch in diagram.branches if not branch.is_continuum]
    on_continuum = _disease_free(analysis, span) if len(isolated) < len(diagram.branches) else []
    isolated += on_continuum
    # Stable branches are drawn last, over any that share their place in this one compartment.
    isolated.sort(key=lambda branch: branch.verdict == "stable")
    lines = [
        Line(b.values, b.states[row], b.verdict, VERDICT_COLOURS[b.verdict], _STYLES[b.verdict])
        for b in isolated
    ]
    blocks = (*_findings(analysis, diagram, span, bool(on_continuum)), *time_notes(analysis))
    used = replace(analysis.choices, bifurcation=span.sweep, shown=shown)
    if not lines:
        return Page(blocks, used=used)
    value, top = (
        analysis.dynamics.constants[span.parameter],
        max(np.max(line.y) for line in lines) or 1,
    )
    if span.low <= value <= span.high:
        lines.append(Line([value, value], [0, top], "the model's value", style="dotted"))
    plot = Plot(tuple(lines), name_math(span.parameter), starred(shown))
    caption = f"The equilibria against {span.parameter}: solid where stable, dashed where unstable."
    return Page(blocks, Figure("Bifurcation diagram", (plot,), caption), used)


def _disease_free(analysis: Analysis, span: Range) -> list[Branch]:
    """The one point of a continuum that can be followed along a parameter."""
    found = analysis.reproduction
    if not found.generation or found.value is None or found.condition:
        return []
    values, linear = span.values(301)[1:], Linearisation(analysis.structure)
    flat = max((each.dimension for each in analysis.equilibria().found), default=0)
    constants = analysis.dynamics.varied({span.parameter: values})
    settled = found.generation.disease_free.settle(constants, len(values))
    if not flat or (settled.regimes != Regime.STEADY).any():
        return []

    def verdict(k: int) -> Verdict:
        return linear.at(settled.states[:, k], flat, some_of(constants, np.array(k))).verdict

    runs = [(key, list(run)) for key, run in groupby(range(len(values)), key=verdict)]
    return [
        Branch(values[ks], settled.states[:, ks], (), key, True) for key, ks in runs if len(ks) > 1
    ]


def _findings(
    analysis: Analysis, diagram: Bifurcation, span: Range, has_disease_free: bool
) -> Iterator[Block]:
    sentences = []
    if changes := list(dict.fromkeys(f"{value:.4g}" for value in diagram.changes)):
        sentences.append(
            f"Equilibria or their stability change at {span.parameter} ≈ {listed(changes)}."
        )
    elif any(not branch.is_continuum for branch in diagram.branches):
        sentences.append("The number and stability of the equilibria do not change in this range.")
    if has_disease_free:
        sentences.append("Of the continuum of equilibria, only the disease-free state is drawn.")
    elif any(branch.is_continuum for branch in diagram.branches):
        sentences.append("Equilibria that form a continuum make no branch, and are not drawn.")
    if not diagram.branches:
        sentences.append("No feasible equilibrium was found in this range.")
    yield paragraph(" ".join([*sentences, "A numeric search cannot promise every branch."]))
    if (lowest := _lowest_endemic_r0(analysis, diagram.branches, span)) < 1 - 1e-6:
        text = f"Backward bifurcation: infection persists below R0 = 1, down to R0 ≈ {lowest:.4g}."
        yield paragraph(text, warning=True)


def _lowest_endemic_r0(analysis: Analysis, branches: list[Branch], span: Range) -> float:
    generation = analysis.reproduction.generation
    endemic = [b.values for b in branches if set(b.present) & set(analysis.infected)]
    if not generation or analysis.reproduction.condition or not endemic:
        return np.inf
    numbers = generation.numbers({span.parameter: np.concatenate(endemic)}, analysis.watch)
    return float(np.min(numbers, initial=np.inf, where=numbers > 0))
