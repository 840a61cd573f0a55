"""Uncertainty bands and partial rank correlations from a Latin-hypercube sample."""

from dataclasses import replace

import numpy as np

from ... import limits
from ...algebra.curves import Array
from ...model.expression import add
from ...notation.blocks import Block, Inline, Table, paragraph
from ...notation.figures import Band, Bars, Figure, Line, Plot
from ...notation.math import Symbol
from ...notation.typesetting import name_math
from ...problems import InputError, LimitError
from ...progress import Progress
from ...session.analysis import Sweep
from ...solving.batch import solve_batch
from ..analysis import Analysis
from ..page import Page
from ..studies.sampling import latin_hypercube, prcc
from .ranges import Range, range_of, ranked_parameters, shown_compartment
from .sensitivity import r0_notes

_TIMES = 151
_MOST_BARS = 14


def page(analysis: Analysis) -> Page:
    choices, spans, shown = analysis.choices, _ranges(analysis), shown_compartment(analysis)
    if not len(spans) + 10 <= choices.samples <= limits.SAMPLES:
        raise LimitError(
            f"{len(spans)} parameters need from {len(spans) + 10} to {limits.SAMPLES:,} samples.",
            "Change the number of samples.",
        )
    names = [span.parameter for span in spans]
    samples = latin_hypercube(
        [s.low for s in spans], [s.high for s in spans], choices.samples, abs(choices.seed)
    )
    times = np.linspace(0, analysis.until, _TIMES)
    curves = _curves(analysis, names, samples, times, analysis.names.index(shown))
    outputs = {
        f"peak of {shown}": curves.max(axis=1),
        f"{shown} at t = {analysis.until:g}": curves[:, -1],
    }
    generation = analysis.reproduction.generation
    if generation and analysis.reproduction.value is not None:
        outputs = {
            "R0": generation.numbers(dict(zip(names, samples.T, strict=True)), analysis.watch)
        } | outputs
    correlations = {label: prcc(samples, output) for label, output in outputs.items()}
    caption = (
        f"{choices.samples:,} uniform Latin-hypercube samples (seed {choices.seed}): "
        "bands of the solution, and partial rank correlation coefficients."
    )
    plots = (_bands(analysis, shown, times, curves), *_bars(names, correlations))
    blocks = (
        *_spreads(outputs),
        *r0_notes(analysis) * ("R0" in outputs),
        _table(spans, correlations),
    )
    used = replace(choices, shown=shown, uncertain=tuple(span.sweep for span in spans))
    return Page(blocks, Figure("Uncertainty", plots, caption), used)


def _ranges(analysis: Analysis) -> list[Range]:
    dynamics, spread = analysis.dynamics, analysis.choices.spread
    sweeps = [
        sweep
        for sweep in analysis.choices.uncertain
        if sweep.parameter in dynamics.system.parameters
    ]
    if not sweeps:
        read = dynamics.parameters_in(add(dynamics.rates))
        names = [
            name
            for name in ranked_parameters(analysis)
            if name in read and dynamics.constants[name]
        ]
        sweeps = [Sweep(name) for name in dynamics.system.parameters if name in names]
    if not sweeps:
        raise InputError("No rate reads a parameter that is not zero.", "Choose what to sample.")
    unique = {sweep.parameter: sweep for sweep in sweeps}.values()
    return [range_of(analysis, sweep, (1 - spread, 1 + spread)) for sweep in unique]


def _curves(analysis: Analysis, names: list[str], samples: Array, times: Array, row: int) -> Array:
    """One compartment only, in batches, so that a large sample needs little memory."""
    size, parts = max(10, 2500 // len(analysis.names)), []
    for first in range(0, len(samples), size):

        def watch(_: Progress | None = None, done: int = first) -> None:
            analysis.watch(Progress("Solving the samples", done, len(samples)))

        watch()
        batch = solve_batch(
            analysis.model, names, samples[first : first + size], times, 1e-6, watch=watch
        )
        parts.append(batch[:, row].copy())
    return np.concatenate(parts)


def _bands(analysis: Analysis, shown: str, times: Array, curves: Array) -> Plot:
    solved = curves[np.isfinite(curves).all(axis=1)]
    if not len(solved):
        raise InputError(
            "The model could not be solved for any sample.",
            "Narrow the ranges, or shorten the interval.",
        )
    low, lower, median, upper, high = np.percentile(solved, [2.5, 25, 50, 75, 97.5], axis=0)
    colour = analysis.colours[shown]
    marks = (
        Band(times, low, high, "95% of samples", colour),
        Band(times, lower, upper, "50% (inner)", colour),
        Line(times, median, "median", colour),
    )
    return Plot(marks, Symbol("t"), name_math(shown))


def _bars(names: list[str], correlations: dict[str, Array]) -> list[Plot]:
    for label, values in correlations.items():
        if np.isfinite(values).all():
            order = np.argsort(-abs(values))[:_MOST_BARS]
            bars = Bars(tuple(name_math(names[k]) for k in order), values[order])
            return [Plot((bars,), f"PRCC with {label}")]
    return []


def _spreads(outputs: dict[str, Array]) -> list[Block]:
    sentences, missing = [], []
    for label, output in outputs.items():
        known = output[np.isfinite(output)]
        if len(known):
            low, median, high = np.percentile(known, [2.5, 50, 97.5])
            share = f", above 1 in {np.mean(known > 1):.1%}" if label == "R0" else ""
            sentences.append(f"{label} is {median:.4g} ({low:.4g} to {high:.4g}){share}")
        if len(known) < len(output):
            missing.append(f"{len(output) - len(known):,} have no {label}")
    blocks: list[Block] = [paragraph(f"Medians, with 95% of the samples: {'; '.join(sentences)}.")]
    return blocks + [paragraph(f"Samples left out: {'; '.join(missing)}.", warning=True)] * bool(
        missing
    )


def _table(spans: list[Range], correlations: dict[str, Array]) -> Table:
    def cell(value: float) -> Inline | float:
        return "–" if np.isnan(value) else round(float(value), 3)

    rows = tuple(
        (
            name_math(span.parameter),
            span.low,
            span.high,
            *(cell(each[k]) for each in correlations.values()),
        )
        for k, span in enumerate(spans)
    )
    return Table(("Parameter", "From", "To", *(f"PRCC, {label}" for label in correlations)), rows)
