"""A flow: where from, where to, and at what rate."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QLabel

from solver.model.draft import Row
from solver.model.editing import with_flow, with_formula, with_rows_swapped, without_flow

from ..widgets.fields import Field, LiveField, NameChooser
from .editor import Editor
from .form_row import FormRow

_OUTSIDE = "(outside)"


class FlowRow(FormRow):
    columns = "from → to, at a rate"

    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self.source, self.target = NameChooser(), NameChooser()
        self.rate = LiveField("rate")
        self.rate.typed.connect(self._set_rate)
        for end in (self.source, self.target):
            end.activated.connect(self._set_ends)
        for widget in (self.source, QLabel("→"), self.target, self.rate, self.menu_button):
            self.line.addWidget(widget, int(widget is self.rate))
        for widget, role in ((self.source, "Source"), (self.target, "Target"), (self.rate, "Rate")):
            widget.setAccessibleName(f"{role} of flow {index + 1}")
        self.menu_button.setAccessibleName(f"Move or remove flow {index + 1}")
        self.first_field = self.rate

    @staticmethod
    def count(editor: Editor) -> int:
        return len(editor.of_kind("flow"))

    @staticmethod
    def add(editor: Editor) -> None:
        """Most models are a chain, so the new flow starts where the last one ended."""
        names, flows = editor.compartments, editor.of_kind("flow")
        source = (flows[-1].target_name if flows else "") or names[0]
        target = next(iter(names[names.index(source) + 1 :]), None)
        editor.write("Add flow", with_flow(editor.text, source, target, ""))

    @property
    def _statement(self) -> Row:
        return self.editor.of_kind("flow")[self.index]

    def refresh(self) -> None:
        flow, ends = self._statement, [_OUTSIDE, *self.editor.compartments]
        self.source.show_choice(ends, flow.name or _OUTSIDE)
        self.target.show_choice(ends, flow.target_name or _OUTSIDE)
        self.rate.show_text(flow.formula.text)

    def field_for(self, statement: Row) -> Field | None:
        return self.rate if statement is self._statement else None

    def move_by(self, places: int) -> None:
        other = self.editor.of_kind("flow")[self.index + places]
        self.editor.write("Move flow", with_rows_swapped(self.editor.text, self._statement, other))

    def remove(self) -> None:
        self.editor.write("Remove flow", without_flow(self.editor.text, self._statement))

    @Slot()
    def _set_ends(self) -> None:
        source, target = (
            end.currentText() if end.currentIndex() else None for end in (self.source, self.target)
        )
        text = with_flow(self.editor.text, source, target, self.rate.text(), self._statement)
        self.editor.write("Redirect flow", text)

    @Slot(str, object)
    def _set_rate(self, formula: str, visit: object) -> None:
        text = with_formula(self.editor.text, self._statement, formula)
        self.editor.write("Change flow", text, visit)
