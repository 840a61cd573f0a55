"""The analysis, as the Analysis tab gives it."""

from collections.abc import Iterable

from ...analysis.pages import analysis_blocks
from ..description import Content
from ..subject import Subject


def analysis_section(subject: Subject) -> Iterable[Content]:
    session = subject.session
    return analysis_blocks(
        subject.model, session.analysis, session.settings, session.appearance, watch=subject.quietly
    )
