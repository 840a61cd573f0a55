"""A strip that tells the user something without getting in their way."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from ..theme import blend, problem_colour, warning_colour
from .basics import button, plain_label

Tone = Literal["note", "warning", "problem"]


class Notice(QWidget):
    """Hidden while it has nothing to say."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._tone: Tone = "note"
        self._label = plain_label(wraps=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(12, 5, 8, 5)
        self._row.addWidget(self._label, 1)
        self.setAccessibleName(name)
        self.hide()

    @property
    def text(self) -> str:
        return self._label.text()

    def add_button(self, text: str, act: Callable[[], object]) -> QPushButton:
        added = button(text, act)
        self._row.addWidget(added)
        return added

    def say(self, text: str, tone: Tone = "note") -> None:
        if (text, tone) != (self.text, self._tone):
            self._tone = tone
            self._label.setText(text)
            self.setAccessibleDescription(text)
            self.setVisible(bool(text))
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        palette = self.palette()
        colours = {"problem": problem_colour(palette), "warning": warning_colour(palette)}
        colour = colours.get(self._tone, palette.highlight().color())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), blend(colour, palette.base().color(), 0.1))
            painter.fillRect(QRectF(0, 0, 3, self.height()), colour)
