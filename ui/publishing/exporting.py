"""What the two export dialogs share: the choice of ink, and of the file to write."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QFileDialog, QWidget

_INKS = {
    "patterns": "Colour, with dashes or markers",
    "black": "Black and white",
    "colour": "Colour only",
}


def choice_of(name: str, options: dict[str, str]) -> QComboBox:
    """A list of the values of `options`, whose `currentData()` is the key."""
    box = QComboBox()
    box.setAccessibleName(name)
    for key, text in options.items():
        box.addItem(text, key)
    return box


def ink_choice() -> QComboBox:
    return choice_of("Lines", _INKS)


def ask_for_path(parent: QWidget, suggestion: str, kind: str) -> Path | None:
    """A file of the same type as `suggestion`, unless the user types another suffix."""
    suffix = Path(suggestion).suffix
    dialog = QFileDialog(parent, parent.windowTitle(), filter=f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix)
    dialog.selectFile(suggestion)
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None
