"""A parameter: name, value or formula, slider and description."""

from fractions import Fraction

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QSizePolicy

from solver.model.draft import Row
from solver.model.editing import with_description, with_formula, with_rows_swapped, without_rows
from solver.model.numerals import fraction_text
from solver.model.resolving import system_of
from solver.model.spelling import canonical

from ..widgets.basics import plain_label
from ..widgets.fields import Field, LiveField
from .editor import Editor, plain_number, with_blank_parameters
from .form_row import NamedRow
from .value_slider import ValueSlider

_LETTERS = 9


class ParameterRow(NamedRow):
    """A formula has no slider; its present value stands in that place."""

    columns = "name, value or formula"

    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self.value = LiveField("value", letters=_LETTERS)
        self.value.typed.connect(self._set_formula)
        self.slider = ValueSlider()
        self.slider.moved.connect(self._slide)
        self.result = plain_label(quiet=True)
        self.description = LiveField("description", refused="")
        self.description.typed.connect(self._describe)
        self.line.addWidget(self.value)
        for widget, share in ((self.slider, 3), (self.result, 3), (self.description, 5)):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self.line.addWidget(widget, share)
        self.line.addWidget(self.menu_button)

    @staticmethod
    def count(editor: Editor) -> int:
        return len(editor.of_kind("definition"))

    @staticmethod
    def add(editor: Editor) -> None:
        name = editor.free_name(("beta", "gamma", "mu"), "k")
        editor.write("Add parameter", with_blank_parameters(editor.text, [name]))

    @property
    def _statement(self) -> Row:
        return self.editor.of_kind("definition")[self.index]

    def refresh(self) -> None:
        statement = self._statement
        name = statement.name
        self.show_name(name)
        self.value.show_text(statement.formula.text)
        self.description.show_text(statement.description)
        self.value.setAccessibleName(f"Value of {name}")
        self.slider.setAccessibleName(f"Slider for {name}")
        self.description.setAccessibleName(f"Description of {name}")
        value = plain_number(statement.formula.text)
        if value is None:
            self.result.setText(self._present_value())
        else:
            self.slider.show_value(value, is_order=name == canonical(self.editor.derivative()[1]))
        self.slider.setVisible(value is not None)
        self.result.setVisible(value is None)
        # A long formula needs the room more than its description does.
        is_long = value is None and len(statement.formula.text) > _LETTERS
        self.line.setStretchFactor(self.value, 8 * is_long)
        self.line.setStretchFactor(self.description, 3 if is_long else 5)

    def _present_value(self) -> str:
        if (model := self.editor.document.sound_model) is None:
            return ""
        system = system_of(model)
        if self.name in system.moving:
            return "varies"
        value = float(system.values[self.name])
        return f"= {value:.4g}" if len(f"{value:.4g}") < 8 else f"≈ {value:.2g}"

    def field_for(self, statement: Row) -> Field | None:
        return self.value if statement is self._statement else None

    def move_by(self, places: int) -> None:
        other = self.editor.of_kind("definition")[self.index + places]
        text = with_rows_swapped(self.editor.text, self._statement, other)
        self.editor.write(f"Move {self.name}", text)

    def remove(self) -> None:
        self.editor.write(f"Remove {self.name}", without_rows(self.editor.text, [self._statement]))

    @Slot(str, object)
    def _set_formula(self, formula: str, gesture: object) -> None:
        text = with_formula(self.editor.text, self._statement, formula)
        self.editor.write(f"Change {self.name}", text, gesture)

    @Slot(object, object)
    def _slide(self, value: Fraction, gesture: object) -> None:
        self._set_formula(fraction_text(value), gesture)

    @Slot(str, object)
    def _describe(self, description: str, visit: object) -> None:
        text = with_description(self.editor.text, self._statement, description)
        self.editor.write(f"Describe {self.name}", text, visit)
