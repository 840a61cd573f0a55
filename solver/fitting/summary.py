"""A fit as a reader sees it, in the window, a report or the terminal."""

from collections.abc import Mapping, Sequence

from ..model.expression import Name
from ..notation.blocks import Block, Inline, Table, Working, paragraph
from ..notation.figures import Figure, Line, Plot
from ..notation.math import Fenced, Math, Scripts, Symbol, Upright, row
from ..notation.typesetting import math_of
from .result import CONFIDENCE, Estimate, Fit, Track


def fit_blocks(fit: Fit) -> tuple[Block, ...]:
    rows = [(_name(estimate), *_numbers(estimate)) for estimate in fit.estimates]
    if fit.r0:
        rows.append((Scripts(Symbol("R"), Upright("0")), *_numbers(fit.r0)))
    header = ("", "Estimate", "Standard error", f"{CONFIDENCE:.0%} from", "to")
    residuals = tuple(map(_residual_table, fit.tracks))
    return (
        *(paragraph(warning, warning=True) for warning in fit.warnings),
        Table(header, tuple(rows)),
        paragraph(" ".join((verdict(fit), *fit.notes))),
        Working("Residuals", residuals),
    )


def verdict(fit: Fit) -> str:
    method = "Least squares" if fit.deviance is None else "Poisson likelihood"
    deviance = "" if fit.deviance is None else f"deviance {fit.deviance:.6g}, "
    return (
        f"{method} on {fit.point_count} observations: {deviance}sum of squares {fit.sse:.6g}. "
        f"{fit.agreeing_starts} of {fit.starts} starts ended here."
    )


def _name(estimate: Estimate) -> Math:
    name = math_of(Name(estimate.name))
    return row(name, Fenced(Upright("0"))) if estimate.is_start else name


def _numbers(estimate: Estimate) -> tuple[Inline | float, ...]:
    if estimate.error is None or estimate.interval is None:
        return (estimate.value, "not determined", "–", "–")
    return (estimate.value, estimate.error, *estimate.interval)


def _residual_table(track: Track) -> Table:
    points = track.points
    columns = (points.times, points.values, track.predicted, track.residuals)
    return Table(
        (Symbol("t"), "Observed", "Model", "Residual"),
        tuple(zip(*(column.tolist() for column in columns), strict=True)),
        f"Residuals of {points.series}, which observes {points.quantity}.",
    )


def fit_figure(tracks: Sequence[Track], colours: Mapping[str, str], time_label: str) -> Figure:
    """`colours` is by series."""
    marks = []
    for track in tracks:
        points, colour = track.points, colours[track.points.series]
        marks.append(Line(points.times, points.values, points.series, colour, "points"))
        marks.append(Line(track.times, track.curve, f"model: {points.quantity}", colour))
    return Figure("Data and model", (Plot(tuple(marks), time_label),), "The model beside the data.")
