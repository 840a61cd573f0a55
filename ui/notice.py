"""A strip that tells the user something without getting in their way."""

from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QWidget

from .theme import blend, problem_colour, warning_colour

Tone = Literal["note", "warning", "problem"]


def plain_label(text: str = "", *, wraps: bool = False, quiet: bool = False) -> QLabel:
    """A label that never reads its text as HTML."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wraps)
    if quiet:
        label.setForegroundRole(label.palette().ColorRole.PlaceholderText)
    return label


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
        button = QPushButton(text)
        button.setAccessibleName(text)
        button.clicked.connect(lambda: act())
        self._row.addWidget(button)
        return button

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
