"""Every table and figure that the Compare tab and the report offer. Quick to import."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from ..model.model import Model
from ..notation.blocks import Table
from ..notation.figures import Figure
from ..progress import Watcher, unwatched
from ..session.comparison import Comparison
from ..settings import Settings
from .cells import Exhibits

if TYPE_CHECKING:
    from .trial import Trial


@dataclass(frozen=True)
class Study:
    """`maker` is named, not imported, so that the window can list studies without an engine."""

    title: str
    maker: str
    # The field of `Comparison` that sets it up.
    numbers: str = ""

    def made(self, trial: "Trial") -> Exhibits:
        """Its figures and tables, then the remarks on them."""
        module, name = self.maker.split(".")
        make: Callable[[Trial], Exhibits] = getattr(import_module(f".{module}", __package__), name)
        return *filter(_has_content, make(trial)), *trial.take_notes()


STUDIES = {
    "curves": Study("Curves", "overlays.curves"),
    "error-curves": Study("Error curves", "overlays.error_curves"),
    "values": Study("Values at chosen times", "pointwise.values", "times"),
    "errors": Study("Absolute errors at chosen times", "pointwise.absolute_errors", "times"),
    "intervals": Study("Mean errors by interval", "means.by_interval", "ends"),
    "stages": Study("Mean errors by stage length", "means.by_stage", "stages"),
    "iterations": Study("Error against n", "convergence.against_n"),
    "order": Study("Observed order", "convergence.observed_order", "stages"),
    "time": Study("Time taken", "cost.time_taken"),
}


def study(
    name: str,
    model: Model,
    settings: Settings,
    comparison: Comparison,
    *,
    watch: Watcher = unwatched,
) -> Exhibits:
    from .trial import Trial

    return STUDIES[name].made(Trial(model, settings, comparison, watch))


def _has_content(exhibit: object) -> bool:
    """Where every run was refused, the notes say why and an empty frame would not."""
    if isinstance(exhibit, Figure):
        return any(plot.marks for plot in exhibit.plots)
    return not isinstance(exhibit, Table) or bool(exhibit.rows)
