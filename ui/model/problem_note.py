"""A mistake in words, with a button that mends it where that is possible."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Signal, Slot
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from solver.model.editing import with_compartment

from ..theme import problem_colour
from ..widgets.basics import plain_label
from .editor import Editor, with_blank_parameters


class ProblemNote(QWidget):
    # Carries the first parameter that was added, whose value is now needed.
    parameters_added = Signal(str)

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._names: Sequence[str] = ()
        self.label = plain_label(wraps=True)
        self.label.setAccessibleName("Mistake in the model")
        self.add_parameters = QPushButton()
        self.add_parameters.clicked.connect(self._add_parameters)
        self.add_compartment = QPushButton()
        self.add_compartment.clicked.connect(self._add_compartment)
        self.buttons = QHBoxLayout()
        self.buttons.addWidget(self.add_parameters)
        self.buttons.addWidget(self.add_compartment)
        self.buttons.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(4, 2, 4, 4)
        column.setSpacing(3)
        column.addWidget(self.label)
        column.addLayout(self.buttons)
        self._colour()
        self.hide()

    def show_message(self, message: str, undeclared: Sequence[str] = ()) -> None:
        self._names = undeclared
        self.label.setText(message)
        listing = ", ".join(undeclared)
        is_one = len(undeclared) == 1
        if len(listing) <= (12 if is_one else 30):
            self.add_parameters.setText(f"Add parameter{'' if is_one else 's'} {listing}")
            self.add_compartment.setText(f"Add compartment {listing}")
        else:
            self.add_parameters.setText(
                "Add as parameter" if is_one else "Add the missing parameters"
            )
            self.add_compartment.setText("Add as compartment")
        self.add_parameters.setVisible(bool(undeclared))
        self.add_compartment.setVisible(is_one)
        self.setVisible(bool(message))

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()
        super().changeEvent(event)

    def _colour(self) -> None:
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, problem_colour(self.palette()))
        self.label.setPalette(palette)

    @Slot()
    def _add_parameters(self) -> None:
        names = self._names
        self._editor.write("Add parameters", with_blank_parameters(self._editor.text, names))
        self.parameters_added.emit(names[0])

    @Slot()
    def _add_compartment(self) -> None:
        self._editor.write("Add compartment", with_compartment(self._editor.text, self._names[0]))
