"""How the Data tab writes to the document."""

from dataclasses import replace
from typing import Any

from ..document import Document


def change_observations(
    document: Document, label: str, gesture: object = None, **changes: Any
) -> None:
    session = document.session
    observations = replace(session.observations, **changes)
    document.edit(label, replace(session, observations=observations), gesture)
