"""The pages of the analysis by their titles, for the window, the command line and reports."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib import import_module

from ..model.model import Model
from ..notation.blocks import Block, Heading, paragraph
from ..notation.figures import Figure
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..session.analysis import AnalysisChoices
from ..session.appearance import Appearance
from ..settings import Settings
from .analysis import Analysis
from .page import Page
from .symbolic.answers import pending


@dataclass(frozen=True)
class _Section:
    # "module:function" in `sections`, imported on demand because some need SciPy or the kernels.
    writer: str
    heading: str
    # The topics of `Analysis.tasks` that it draws on.
    topics: tuple[str, ...] = ()
    # Whether a report has it without being asked.
    is_standard: bool = False


SECTIONS = {
    "Region": _Section("region:page", "Feasible region", ("region",), True),
    "R0": _Section("reproduction:page", "Disease-free state and R0", ("r0",), True),
    "Equilibria": _Section("equilibria:page", "Equilibria and stability", ("equilibria",), True),
    "Sensitivity": _Section("sensitivity:page", "Sensitivity of R0", ("r0",), True),
    "Outbreak": _Section("outbreak:page", "Peak and final size", (), True),
    "Bifurcation": _Section("bifurcation:page", "Bifurcation diagram"),
    "Phase plane": _Section("plane:page", "Phase plane"),
    "Family": _Section("family:page", "Family of curves"),
    "R0 map": _Section("sensitivity:map_page", "Map of R0"),
    "Uncertainty": _Section("uncertainty:page", "Uncertainty"),
}


def written(title: str, analysis: Analysis) -> Page:
    """The page, with those formulas that are known by now."""
    module, function = SECTIONS[title].writer.split(":")
    return getattr(import_module(f".sections.{module}", __package__), function)(analysis)


def page_of(
    title: str,
    model: Model,
    choices: AnalysisChoices,
    settings: Settings,
    appearance: Appearance,
    *,
    watch: Watcher = unwatched,
) -> Page:
    """The numbers go ahead as a partial result, whenever formulas are still to be derived."""

    def relay(progress: Progress) -> None:
        watch(replace(progress, partial=None))

    analysis, topics = Analysis(model, choices, settings, appearance, relay), SECTIONS[title].topics
    if pending(analysis.tasks(topics)):
        watch(Progress("Deriving formulas", partial=written(title, analysis)))
    analysis.derive(topics)
    return written(title, analysis)


def analysis_blocks(
    model: Model,
    choices: AnalysisChoices,
    settings: Settings | None = None,
    appearance: Appearance | None = None,
    *,
    watch: Watcher = unwatched,
) -> tuple[Block | Figure, ...]:
    """The standard sections, and those that the user added to the report."""
    analysis = Analysis(model, choices, settings, appearance, watch)
    analysis.derive()
    return tuple(part for title in SECTIONS for part in _section(title, analysis))


def _section(title: str, analysis: Analysis) -> Iterator[Block | Figure]:
    if not (SECTIONS[title].is_standard or title in analysis.choices.reported):
        return
    yield Heading(SECTIONS[title].heading, 2)
    try:
        page = written(title, analysis)
    except InputError as problem:
        yield paragraph(problem.advice, warning=True)
        return
    # A page repeats its figure's caption, because the window draws none.
    caption = paragraph(page.figure.caption) if page.figure else None
    yield from (block for block in page.blocks if block != caption)
    yield from filter(None, [page.figure])
