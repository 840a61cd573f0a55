"""The choice of ink, which both export dialogs offer."""

from PySide6.QtWidgets import QComboBox

from ..widgets.basics import choice_of

_INKS = {
    "patterns": "Colour, with dashes or markers",
    "black": "Black and white",
    "colour": "Colour only",
}


def ink_choice() -> QComboBox:
    return choice_of("Lines", _INKS)
