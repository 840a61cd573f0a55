"""The figures of a session that can be exported, by name. Quick to import."""

from dataclasses import replace

from ..analysis.diagram.diagram import Diagram, diagram_of
from ..compare.studies import STUDIES
from ..model.model import Model
from ..notation.blocks import Paragraph
from ..notation.figures import Figure
from ..notation.plain import blocks_text
from ..problems import InputError
from ..progress import Watcher, unwatched
from ..session.comparison import Comparison
from ..session.session import Session

FIGURES = {
    "trajectories": "Trajectories",
    "compartments": "Trajectories, one plot for each compartment",
    "iterates": "Successive iterates",
    "errors": "Errors",
    "diagram": "Flow diagram",
    "curves": "Compare: curves",
    "error-curves": "Compare: error curves",
    "iterations": "Compare: error against n",
    "order": "Compare: observed order",
}


def figure_named(
    name: str, session: Session, model: Model, *, watch: Watcher = unwatched
) -> Figure | Diagram:
    from ..compare.overlays import iterate_curves, solution, solution_apart
    from ..compare.trial import Trial

    if name == "diagram":
        return diagram_of(model, session.appearance.places)
    shown = tuple(each for each in model.names if each not in session.view.hidden)
    comparison = session.comparison if name in STUDIES else Comparison(compartments=shown)
    trial = Trial(model, session.settings, comparison, watch)
    if name == "trajectories":
        figure = solution(trial, session.appearance.colours_of(model.names), session.view.step)
        if session.view.logarithmic:
            return replace(figure, plots=(replace(figure.plots[0], log_y=True, y_range=None),))
        return figure
    if name == "compartments":
        return solution_apart(trial)
    if name == "iterates":
        return iterate_curves(trial)
    made = STUDIES["error-curves" if name == "errors" else name].made(trial)
    if isinstance(made[0], Figure):
        return made[0]
    raise InputError(blocks_text([block for block in made if isinstance(block, Paragraph)]))
