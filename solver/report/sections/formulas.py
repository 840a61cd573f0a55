"""The derivation of each method, and its iterates as formulas."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ... import limits
from ...algebra.formula import Iterate
from ...algebra.schemes import Series
from ...compare.runs import described, number_text
from ...derivation.derivation import derivation
from ...methods.registry import method_named
from ...notation.blocks import Heading, paragraph
from ...problems import LimitError
from ...progress import Progress
from ...settings import Settings
from ...solving.curves import trace
from ...solving.formulas import iterates_of
from ..description import Content
from ..subject import Subject
from .printed_iterates import is_short, printed

_MOST_METHODS = 4
# Besides the last.
_FIRST_ITERATES = 3


def derivation_section(subject: Subject) -> Iterator[Content]:
    for run in _one_of_each_scheme(subject) or [subject.session.settings]:
        part = f"The derivation of {method_named(run.method).label}"
        yield from subject.attempt(part, partial(_derivation, subject, run))


def iterates_section(subject: Subject) -> Iterator[Content]:
    runs = _one_of_each_scheme(subject)
    if not runs:
        yield paragraph("A time stepper gives numbers, not formulas.")
    for run in runs:
        method = method_named(run.method)
        yield from [Heading(described(run), 2)] * (len(runs) > 1)
        if method.has_formulas:
            yield from subject.attempt(
                f"The iterates of {method.label}", partial(_iterates, subject, run)
            )
        else:
            yield paragraph(f"{method.label} is numeric only: its iterates have no formulas.")


def _one_of_each_scheme(subject: Subject) -> list[Settings]:
    """Runs that differ only in n or in stages share a derivation; the session's own leads."""
    own = method_named(subject.session.settings.method).scheme
    found: dict[object, Settings] = {}
    for run in subject.runs:
        method = method_named(run.method)
        if "iterations" in method.options:
            found.setdefault(method.scheme, run)
    if own in found:
        found[own] = subject.session.settings
    others = [scheme for scheme in found if scheme != own][: _MOST_METHODS - 1]
    return [run for scheme, run in found.items() if scheme == own or scheme in others]


def _derivation(subject: Subject, run: Settings) -> Iterator[Content]:
    # Enough to show the method at work: a later step of a variational one fills pages.
    is_series = isinstance(method_named(run.method).scheme, Series)
    n = min(run.iterations, _FIRST_ITERATES if is_series else 1)
    for block in derivation(subject.model, run, n, watch=subject.quietly):
        yield replace(block, level=block.level + 1) if isinstance(block, Heading) else block


def _iterates(subject: Subject, run: Settings) -> Iterator[Content]:
    stage = _stage_on_show(subject, run)
    found: dict[int, Iterate] = {}

    def collect(progress: Progress) -> None:
        subject.quietly(progress)
        if isinstance(iterate := progress.partial, Iterate):
            found[iterate.n] = iterate
            _refuse_growth(iterate, last=progress.total)

    try:
        found = {each.n: each for each in iterates_of(subject.model, run, stage, watch=collect)}
    except LimitError:
        yield from _chosen(subject, run, found)
        raise
    yield from _chosen(subject, run, found)


def _stage_on_show(subject: Subject, run: Settings) -> int:
    stage = subject.session.view.stage
    exists = stage > 1 and stage < len(trace(subject.model, run, watch=subject.quietly).borders)
    return stage if exists else 1


def _refuse_growth(iterate: Iterate, last: float) -> None:
    """Minutes of algebra for a formula of which a page shows a few terms help nobody."""
    terms = max(len(formula.terms) for formula in iterate.formulas.values())
    if terms > limits.REPORT_TERMS and iterate.n < last:
        raise LimitError(
            f"Iterate {iterate.n} already has {terms:,} terms, so the later ones are not printed.",
            "The Iterates tab and “epiterate iterates” give them.",
        )


def _chosen(subject: Subject, run: Settings, found: dict[int, Iterate]) -> Iterator[Content]:
    """The first iterates while they are short, and the last."""
    if not found:
        return
    last = found[max(found)]
    if run.stage or run.tolerance or last.stage > 1:
        end = number_text(last.end or run.until)
        yield paragraph(
            f"These formulas hold on stage {last.stage}, from t = {number_text(last.start)} to "
            f"{end}, and are written in global time."
        )
    decimal = subject.choices.decimal
    early = (found[n] for n in range(1, min(last.n, _FIRST_ITERATES + 1)) if n in found)
    for iterate in (*(each for each in early if is_short(each, decimal)), last):
        yield from printed(iterate, run, decimal)
    yield from map(paragraph, last.notes)
