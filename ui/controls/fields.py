"""Text fields that edit the settings as the user types."""

from dataclasses import replace
from typing import Any

from ..document import Document
from ..widgets.pausing_field import PausingField
from .entries import Entry


def change_settings(document: Document, label: str, gesture: object = None, **changes: Any) -> None:
    session = document.session
    # Unchecked, they would make a session that saves but does not open.
    settings = replace(session.settings, **changes).checked()
    view = session.view
    if settings.until != session.settings.until:
        view = replace(view, time_range=None, value_range=None)
    document.edit(f"Change {label}", replace(session, settings=settings, view=view), gesture)


class EntryField(PausingField):
    def __init__(self, document: Document, entry: Entry) -> None:
        super().__init__(document, entry.label)
        self.entry = entry
        self.setToolTip(entry.tip)
        self.setPlaceholderText(entry.blank)
        self.reset()

    def stored_text(self) -> str:
        return self.entry.text_of(getattr(self.document.session.settings, self.entry.key))

    def store(self, text: str, gesture: object) -> None:
        change = {self.entry.key: self.entry.value_of(text)}
        change_settings(self.document, self.label.lower(), gesture, **change)
