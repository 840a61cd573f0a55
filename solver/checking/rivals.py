"""The other iterates that a misprinted or mislabelled series might be."""

import time
from collections.abc import Iterator
from dataclasses import replace

from ..algebra.formula import Iterate
from ..methods.registry import METHODS
from ..model.model import Model
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..settings import Settings
from ..solving.formulas import iterates_of

_MOST_ITERATIONS = 30
# The search is a courtesy, so each method is dropped once its formulas grow long or slow.
_MOST_TERMS = 100
_SECONDS = 1.5


class _Enough(Exception):
    pass


def title_of(settings: Settings, n: int, stage: int) -> str:
    title = f"{METHODS[settings.method].label} iterate {n}"
    if settings.pade and "pade" in METHODS[settings.method].options:
        title = f"the Padé approximant of {title}"
    return title + (f" on stage {stage}" if stage > 1 else "")


def rivals(
    model: Model, settings: Settings, stage: int, highest_power: int, watch: Watcher
) -> Iterator[tuple[str, Iterate]]:
    """Each with its title, the likeliest first."""
    count = _reach(settings, highest_power)
    for other, other_stage, remark in _variants(settings, stage):
        # A later stage starts from the last iterate before it, so the count must stay.
        longer = other if other_stage > 1 else replace(other, iterations=count)
        for iterate in _quick_iterates(model, longer, other_stage, watch):
            yield title_of(other, iterate.n, other_stage) + remark, iterate


def own_iterates(model: Model, settings: Settings, highest_power: int) -> list[Iterate]:
    """Those of the method itself that the print might be, on the first stage."""
    longer = replace(settings, iterations=_reach(settings, highest_power))
    return _quick_iterates(model, longer, 1, unwatched)


def _reach(settings: Settings, highest_power: int) -> int:
    return min(max(settings.iterations + 3, highest_power + 1), _MOST_ITERATIONS)


def _variants(settings: Settings, stage: int) -> Iterator[tuple[Settings, int, str]]:
    own = METHODS[settings.method]
    yield settings, stage, ""
    for method in METHODS.values():
        is_staged = method.needs_stages == own.needs_stages or "sequential" not in method.options
        if method.has_formulas and method is not own and is_staged:
            yield replace(settings, method=method.name), stage, ""
    if "sequential" in own.options:
        remark = " without newest values" if settings.sequential else " with the newest values"
        yield replace(settings, sequential=not settings.sequential), stage, remark
    if settings.stage:
        for other in sorted({1, stage - 1, stage + 1} - {0, stage}):
            yield settings, other, " on stage 1" if other == 1 else ""


def _quick_iterates(model: Model, settings: Settings, stage: int, watch: Watcher) -> list[Iterate]:
    found: list[Iterate] = []
    deadline = time.process_time() + _SECONDS

    def collect(progress: Progress) -> None:
        watch(Progress(f"Looking for a match in {METHODS[settings.method].label}"))
        if isinstance(iterate := progress.partial, Iterate):
            found.append(iterate)
            if any(len(formula.terms) > _MOST_TERMS for formula in iterate.formulas.values()):
                raise _Enough
        if time.process_time() > deadline:
            raise _Enough

    try:
        return list(iterates_of(model, settings, stage, watch=collect))
    except (_Enough, InputError):
        return found
