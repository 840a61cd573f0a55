"""The checker: a verdict on each printed formula, and what else a wrong one matches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ..algebra.formula import Formula, Iterate, Term
from ..algebra.schemes import Series
from ..methods.registry import method_named
from ..model.expression import TIME, Number, Sum, negate, substitute
from ..model.model import Model
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..settings import Settings
from ..solving.formulas import iterates_of
from .comparing import EXPANSION, compare
from .reading import PrintedSeries, read_series
from .rivals import own_iterates, rivals, title_of
from .verdicts import Verdict

_MOST_MATCHES = 4


def check_series(
    text: str,
    model: Model,
    settings: Settings,
    stage: int = 1,
    n: int | None = None,
    *,
    watch: Watcher = unwatched,
) -> tuple[Verdict, ...]:
    return judge(read_series(text, model), model, settings, stage, n, watch=watch)


def judge(
    printed: Sequence[PrintedSeries],
    model: Model,
    settings: Settings,
    stage: int = 1,
    n: int | None = None,
    *,
    trusts_labels: bool = True,
    watch: Watcher = unwatched,
) -> tuple[Verdict, ...]:
    """Hold each formula against iterate `n`, or against the last if that is None.

    A label such as S_2(t) picks its own iterate if `trusts_labels`, or if S has several formulas.
    """
    names = [each.name for each in printed]
    wanted = [
        each.n if each.n is not None and (trusts_labels or names.count(each.name) > 1) else n
        for each in printed
    ]
    counts = [settings.iterations if each is None else each for each in wanted]
    # A later stage starts from the last iterate of the one before, so there the count must stay.
    count = max(counts + [settings.iterations] * (stage > 1))
    settings = replace(settings, iterations=count, symbols=())
    iterates = iterates_of(
        model, settings, stage, watch=lambda progress: watch(replace(progress, partial=None))
    )
    verdicts: list[Verdict] = []
    for series, index, count in zip(printed, wanted, counts, strict=True):
        watch(Progress("Comparing the terms", len(verdicts), len(printed)))
        last = iterates[-1].n if settings.tolerance and index is None else count
        verdicts.append(_judged(series, [i for i in iterates if i.n <= last], settings, stage))
    if all(verdict.agrees for verdict in verdicts):
        return tuple(verdicts)
    others = list(rivals(model, settings, stage, _highest_power(printed), watch))
    return tuple(
        verdict
        if verdict.agrees
        else replace(verdict, matches=_matches(series, verdict, others, watch))
        for series, verdict in zip(printed, verdicts, strict=True)
    )


def closest_iterate(printed: Sequence[PrintedSeries], model: Model, settings: Settings) -> int:
    """The n from which the print differs in the fewest terms, for a print that does not say."""
    misses: dict[int, int] = {}
    for iterate in own_iterates(model, settings, _highest_power(printed)):
        with suppress(InputError):
            verdicts = (_best(s, iterate.formulas[s.name], "", iterate.start) for s in printed)
            misses[iterate.n] = sum(len(verdict.differences) for verdict in verdicts)
    return min(misses, key=misses.__getitem__, default=settings.iterations)


def _highest_power(printed: Sequence[PrintedSeries]) -> int:
    shapes = (shape for each in printed for shape, _ in each.readings[0].terms)
    return int(max((shape.power for shape in shapes), default=0))


def _best(series: PrintedSeries, formula: Formula, against: str, start: Fraction) -> Verdict:
    """The verdict on the reading that fares best."""
    verdicts = (compare(each, formula, series.name, against, start) for each in series.readings)
    return min(verdicts, key=lambda verdict: len(verdict.differences))


def _judged(
    series: PrintedSeries, iterates: list[Iterate], settings: Settings, stage: int
) -> Verdict:
    """Against the last of `iterates`."""
    n, start, formula = iterates[-1].n, iterates[-1].start, iterates[-1].formulas[series.name]
    title = title_of(settings, n, stage)
    verdict = _best(series, formula, title, start)
    is_series = isinstance(method_named(settings.method).scheme, Series) and not settings.pade
    if verdict.agrees or not is_series or series.n != n or len(iterates) < 2:
        return verdict
    # In papers on ADM and HPM, S_2 is usually the third summand rather than the sum.
    before = iterates[-2].formulas[series.name].terms
    terms = (*formula.terms, *(Term(negate(term.coefficient), term.shape) for term in before))
    summand = _best(series, replace(formula, terms=terms), f"the last summand of {title}", start)
    return min(verdict, summand, key=lambda each: len(each.differences))


def _matches(
    series: PrintedSeries, verdict: Verdict, others: list[tuple[str, Iterate]], watch: Watcher
) -> tuple[str, ...]:
    found: dict[str, str] = {}
    for title, formula, start in _candidates(series.name, verdict.against, others):
        watch(Progress("Looking for a match"))
        method = title.partition(" iterate")[0]
        try:
            if method not in found and _best(series, formula, title, start).agrees:
                found[method] = title
        except InputError:
            continue  # Its terms are of another kind than those printed.
    return tuple(found.values())[:_MOST_MATCHES]


def _candidates(
    name: str, against: str, others: list[tuple[str, Iterate]]
) -> Iterator[tuple[str, Formula, Fraction]]:
    for title, iterate in others:
        if title != against.removeprefix(EXPANSION):
            yield title, iterate.formulas[name], iterate.start
            continue
        for other, formula in iterate.formulas.items():
            if other != name:
                yield f"{other} of {title}", formula, iterate.start
        if iterate.start:
            yield (
                f"the formula in the time since its stage began, of {title}",
                _in_local_time(iterate, name),
                Fraction(0),
            )


def _in_local_time(iterate: Iterate, name: str) -> Formula:
    shift = {"t": Sum((TIME, Number(iterate.start)))}
    formula = iterate.formulas[name]
    terms = tuple(Term(term.coefficient, substitute(term.shape, shift)) for term in formula.terms)
    return replace(formula, terms=terms)
