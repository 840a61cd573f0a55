"""Labels, buttons, switches and lists, each made in one call."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QPushButton, QWidget

Widget = TypeVar("Widget", bound=QWidget)


def named(widget: Widget, name: str) -> Widget:
    widget.setAccessibleName(name)
    return widget


def plain_label(text: str = "", *, wraps: bool = False, quiet: bool = False) -> QLabel:
    """A label that never reads its text as HTML."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wraps)
    if quiet:
        label.setForegroundRole(label.palette().ColorRole.PlaceholderText)
    return label


def heading(text: str, *, wraps: bool = False) -> QLabel:
    label = plain_label(text, wraps=wraps)
    font = label.font()
    font.setBold(True)
    label.setFont(font)
    return label


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setAccessibleName(text.rstrip("…"))
    made.setToolTip(tip)
    made.clicked.connect(lambda: action())
    return made


def choice_of(name: str, options: dict[str, str]) -> QComboBox:
    """A list of the values of `options`, whose `currentData()` is the key."""
    box = QComboBox()
    box.setAccessibleName(name)
    for key, text in options.items():
        box.addItem(text, key)
    return box


def switch(text: str, tip: str) -> QCheckBox:
    box = QCheckBox(text)
    box.setToolTip(tip)
    return box
