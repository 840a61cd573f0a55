"""What the two export dialogs share: the choice of ink, and of the file to write."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from ..dialogs import ask_path_to_save

_INKS = {
    "patterns": "Colour, with dashes or markers",
    "black": "Black and white",
    "colour": "Colour only",
}


_folders = [Path.home()]


def choice_of(name: str, options: dict[str, str]) -> QComboBox:
    """A list of the values of `options`, whose `currentData()` is the key."""
    box = QComboBox()
    box.setAccessibleName(name)
    for key, text in options.items():
        box.addItem(text, key)
    return box


def ink_choice() -> QComboBox:
    return choice_of("Lines", _INKS)


def ask_for_path(dialog: QWidget, name: str, kind: str) -> Path | None:
    """Starts in the folder of the export before, since a manuscript's files belong together."""
    path = ask_path_to_save(dialog, dialog.windowTitle(), _folders[-1] / name, kind)
    if path:
        _folders[-1] = path.parent
    return path
