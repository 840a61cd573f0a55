"""A jump: at a time, a compartment or parameter takes a new value."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QLabel

from solver.model.draft import Row
from solver.model.editing import with_new_statement, with_rows_swapped, with_statement, without_rows

from ..widgets.fields import Field, LiveField, NameChooser
from .editor import Editor
from .form_row import FormRow


class JumpRow(FormRow):
    columns = "a new value at a given time"

    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self.time = LiveField("time", letters=6, refused="#;:")
        self.target = NameChooser()
        self.value = LiveField("new value")
        self.time.typed.connect(self._rewrite)
        self.value.typed.connect(self._rewrite)
        self.target.textActivated.connect(self._rewrite)
        widgets = (QLabel("at t ="), self.time, self.target, QLabel("←"), self.value)
        for widget in (*widgets, self.menu_button):
            self.line.addWidget(widget, int(widget is self.value))
        for widget, role in ((self.time, "Time"), (self.target, "Target"), (self.value, "Value")):
            widget.setAccessibleName(f"{role} of jump {index + 1}")
        self.menu_button.setAccessibleName(f"Move or remove jump {index + 1}")
        self.first_field = self.time

    @staticmethod
    def count(editor: Editor) -> int:
        return len(editor.of_kind("jump"))

    @staticmethod
    def add(editor: Editor) -> None:
        name = editor.compartments[0]
        editor.write("Add jump", with_new_statement(editor.text, f"at t = : {name} = {name}"))

    @property
    def _statement(self) -> Row:
        return self.editor.of_kind("jump")[self.index]

    def refresh(self) -> None:
        jump = self._statement
        self.time.show_text(jump.time.text.strip())
        names = [*self.editor.compartments, *reversed(self.editor.by_name("definition")), jump.name]
        self.target.show_choice(list(dict.fromkeys(names)), jump.name)
        self.value.show_text(jump.formula.text)

    def field_for(self, statement: Row) -> Field | None:
        if statement is not self._statement:
            return None
        return self.value if statement.time.text.strip() else self.time

    def move_by(self, places: int) -> None:
        other = self.editor.of_kind("jump")[self.index + places]
        self.editor.write("Move jump", with_rows_swapped(self.editor.text, self._statement, other))

    def remove(self) -> None:
        self.editor.write("Remove jump", without_rows(self.editor.text, [self._statement]))

    @Slot(str)
    @Slot(str, object)
    def _rewrite(self, _text: str, visit: object = None) -> None:
        time, value = self.time.text().strip(), self.value.text().strip()
        statement = f"at t = {time}: {self.target.currentText()} = {value}".rstrip()
        text = with_statement(self.editor.text, self._statement, statement)
        self.editor.write("Change jump", text, visit)
