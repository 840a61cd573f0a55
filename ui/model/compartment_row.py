"""A compartment: name, start value, colour and description."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog, QToolButton

from solver.model.draft import Row
from solver.model.editing import (
    with_compartment,
    with_compartment_order,
    with_description,
    with_start,
    without_compartment,
)
from solver.session.appearance import PALETTE

from ..widgets.fields import Field, LiveField
from .editor import Editor
from .form_row import NamedRow


class CompartmentRow(NamedRow):
    columns = "name, value at t = 0"

    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self._colour = ""
        self.start = LiveField("start", letters=9)
        self.start.typed.connect(self._set_start)
        self.swatch = QToolButton()
        self.swatch.setAutoRaise(True)
        self.swatch.setToolTip("Choose a colour")
        self.swatch.clicked.connect(self._choose_colour)
        self.description = LiveField("description", refused="")
        self.description.typed.connect(self._describe)
        self.line.addWidget(self.start)
        self.line.addWidget(self.swatch)
        self.line.addWidget(self.description, 1)
        self.line.addWidget(self.menu_button)

    @staticmethod
    def count(editor: Editor) -> int:
        return len(editor.compartments)

    @staticmethod
    def add(editor: Editor) -> None:
        name = editor.free_name("SIR", "X")
        editor.write("Add compartment", with_compartment(editor.text, name))

    def refresh(self) -> None:
        name = self.editor.compartments[self.index]
        self.show_name(name)
        start = self.editor.by_name("start").get(name)
        self.start.show_text(start.formula.text if start else "")
        self.description.show_text(start.description if start else "")
        self.start.setAccessibleName(f"Start value of {name}")
        self.swatch.setAccessibleName(f"Colour of {name}")
        self.description.setAccessibleName(f"Description of {name}")
        colour = self.editor.colours[name]
        if colour != self._colour:
            self._colour = colour
            patch = QPixmap(32, 32)
            patch.fill(QColor(colour))
            self.swatch.setIcon(QIcon(patch))

    def field_for(self, statement: Row) -> Field | None:
        return self.start if (statement.kind, statement.name) == ("start", self.name) else None

    def move_by(self, places: int) -> None:
        order = list(self.editor.compartments)
        order.insert(self.index + places, order.pop(self.index))
        self.editor.write(f"Move {self.name}", with_compartment_order(self.editor.text, order))

    def remove(self) -> None:
        self.editor.write(f"Remove {self.name}", without_compartment(self.editor.text, self.name))

    @Slot(str, object)
    def _set_start(self, formula: str, visit: object) -> None:
        text = with_start(self.editor.text, self.name, formula)
        self.editor.write(f"Change {self.name}(0)", text, visit)

    @Slot(str, object)
    def _describe(self, description: str, visit: object) -> None:
        if self.name not in self.editor.by_name("start"):
            self._set_start("", visit)
        text = with_description(
            self.editor.text, self.editor.by_name("start")[self.name], description
        )
        self.editor.write(f"Describe {self.name}", text, visit)

    @Slot()
    def _choose_colour(self) -> None:
        for index, colour in enumerate(PALETTE):
            QColorDialog.setCustomColor(index, QColor(colour))
        dialog = QColorDialog(QColor(self._colour), self)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(f"Colour of {self.name}")
        dialog.colorSelected.connect(self._recolour)
        dialog.open()

    @Slot(QColor)
    def _recolour(self, colour: QColor) -> None:
        self.editor.recolour(self.name, colour.name())
