"""The open session, its undo history, and the one signal on which every view redraws."""

from dataclasses import replace
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from solver.model.model import Model
from solver.model.reading import parse_model
from solver.problems import InputError
from solver.session.session import Session

Part = Literal["analysis", "appearance", "comparison", "observations", "settings"]


class Document(QObject):
    """`model` is the last one that could be read; `problem` says why the text is not, if so."""

    changed = Signal()

    def __init__(self, session: Session, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.session = Session()
        self.model: Model | None = None
        self.problem: InputError | None = None
        self.open(session)

    @property
    def sound_model(self) -> Model | None:
        """The model of the text as it stands: None while that has a mistake."""
        return None if self.problem else self.model

    def open(self, session: Session) -> None:
        """Start afresh on `session`, with nothing to undo."""
        self.history.clear()
        self.model = None
        self._read(session.text)
        self._show(session, is_read=True)

    def edit(self, label: str, session: Session, gesture: object = None) -> None:
        """One undoable step. Edits in a row with an equal `gesture` (a drag, typing) merge."""
        if session != self.session:
            self.history.push(_Edit(self, label, session, gesture))

    def change(self, part: Part, label: str, gesture: object = None, **changes: Any) -> None:
        """An edit of some fields in one part of the session."""
        changed = replace(getattr(self.session, part), **changes)
        self.edit(label, replace(self.session, **{part: changed}), gesture)

    def look(self, **changes: Any) -> None:
        """Change fields of the view, outside the undo history."""
        view = replace(self.session.view, **changes)
        if view != self.session.view:
            self._show(replace(self.session, view=view))

    def _show(self, session: Session, is_read: bool = False) -> None:
        if not is_read and session.text != self.session.text:
            self._read(session.text)
        self.session = session
        self.changed.emit()

    def _read(self, text: str) -> None:
        try:
            self.model, self.problem = parse_model(text), None
        except InputError as problem:
            self.problem = problem


class _Edit(QUndoCommand):
    def __init__(self, document: Document, label: str, after: Session, gesture: object) -> None:
        super().__init__(label)
        self._document = document
        self._before = document.session
        self._after = after
        self._gesture = gesture

    def id(self) -> int:
        return -1 if self._gesture is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, _Edit) or other._gesture != self._gesture:
            return False
        self._after = other._after
        return True

    def redo(self) -> None:
        self._go(self._before, self._after)

    def undo(self) -> None:
        self._go(self._after, self._before)

    def _go(self, source: Session, target: Session) -> None:
        # The user stays where they are looking, unless this very edit changed the view.
        if source.view == target.view:
            target = replace(target, view=self._document.session.view)
        self._document._show(target)
