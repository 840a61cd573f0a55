"""A text field for a value that the document takes only when it is right."""

from PySide6.QtCore import QEvent, QTimer, Signal, Slot
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLineEdit

from solver.problems import InputError

from ..document import Document
from ..theme import problem_colour
from .fields import is_undo_or_redo

TYPING_PAUSE_MS = 450


class PausingField(QLineEdit):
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
        self.setAcceptDrops(False)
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
