"""The one description of a report, from which every format is written."""

from functools import partial

from ..model.model import Model
from ..notation.blocks import Heading
from ..progress import Watcher, unwatched
from ..session.session import Session
from .choices import SECTIONS, ReportChoices
from .description import Content, Report
from .sections.analysis import analysis_section
from .sections.fit import fit_section
from .sections.formulas import derivation_section, iterates_section
from .sections.methods import methods_section
from .sections.model import introduction, model_section, title_of
from .sections.results import results_section
from .subject import Subject

_MAKERS = {
    "model": model_section,
    "analysis": analysis_section,
    "derivation": derivation_section,
    "iterates": iterates_section,
    "results": results_section,
    "fit": fit_section,
    "methods": methods_section,
}


def report_of(
    session: Session, model: Model, choices: ReportChoices, *, watch: Watcher = unwatched
) -> Report:
    subject = Subject(session, model, choices, watch)
    content: list[Content] = list(introduction(model))
    for name, title in SECTIONS.items():
        if name in choices.sections:
            made = subject.attempt(f"The section “{title}”", partial(_MAKERS[name], subject))
            content += [Heading(title), *made] if made else []
    return Report(title_of(model), tuple(content), tuple(subject.gaps))
