"""Text fields that edit the settings as the user types."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, QTimer, Signal, Slot
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLineEdit

from solver.problems import InputError

from ..document import Document
from ..model.fields import is_undo_or_redo
from ..theme import problem_colour
from .entries import Entry

TYPING_PAUSE_MS = 450


def change_settings(document: Document, label: str, gesture: object = None, **changes: Any) -> None:
    session = document.session
    # Unchecked, they would make a session that saves but does not open.
    settings = replace(session.settings, **changes).checked()
    view = session.view
    if settings.until != session.settings.until:
        view = replace(view, time_range=None, value_range=None)
    document.edit(f"Change {label}", replace(session, settings=settings, view=view), gesture)


class Field(QLineEdit):
    """Takes its text at a pause in the typing. A mistake stays as typed, and `problem` says why."""

    judged = Signal()

    def __init__(self, document: Document, label: str) -> None:
        super().__init__()
        self.document = document
        self.label = label
        self.problem = ""
        self._stored: str | None = None
        self._is_storing = False
        self._gesture = object()
        self.setAccessibleName(label)
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._take)
        self.textEdited.connect(lambda: self._pause.start())
        self.editingFinished.connect(self.commit)
        document.changed.connect(self.follow)

    def stored_text(self) -> str:
        raise NotImplementedError

    def store(self, text: str, gesture: object) -> None:
        """Put `text` into the document, or raise `InputError`."""
        raise NotImplementedError

    @Slot()
    def commit(self) -> None:
        if self._pause.isActive():
            self._take()
        self._gesture = object()

    def reset(self) -> None:
        self._pause.stop()
        self._stored = self.stored_text()
        self.setText(self._stored)
        self._judge("")

    @Slot()
    def follow(self) -> None:
        if not self._is_storing and self.stored_text() != self._stored:
            self.reset()

    def event(self, event: QEvent) -> bool:
        if is_undo_or_redo(event) and not self.problem and not self._pause.isActive():
            return False
        return super().event(event)

    @Slot()
    def _take(self) -> None:
        self._pause.stop()
        # The field's own edit must not rewrite "0.50" as "0.5" under the cursor.
        self._is_storing = True
        try:
            self.store(self.text(), self._gesture)
            self._judge("")
        except InputError as problem:
            is_placed = self.label.lower() in problem.cause.lower()
            self._judge(problem.advice if is_placed else f"{self.label}: {problem.advice}")
        finally:
            self._stored = self.stored_text()
            self._is_storing = False

    def _judge(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            palette = QPalette()
            if problem:
                palette.setColor(QPalette.ColorRole.Text, problem_colour(self.palette()))
            self.setPalette(palette)
            self.setAccessibleDescription(problem)
            self.judged.emit()


class EntryField(Field):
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
