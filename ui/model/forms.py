"""The model as forms, with a mistake shown under the row that holds it."""

from itertools import pairwise

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from solver.model.draft import Row, heading_of
from solver.model.editing import with_title

from ..widgets.fields import Field, LiveField
from .compartment_row import CompartmentRow
from .derivative_row import DerivativeRow
from .editor import Editor
from .equation_row import EquationRow
from .flow_row import FlowRow
from .form_row import FormRow
from .jump_row import JumpRow
from .parameter_row import ParameterRow
from .problem_note import ProblemNote
from .section import Section

_ROOM = 100


class Forms(QScrollArea):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._marked: Field | None = None
        self.setAccessibleName("Model forms")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidgetResizable(True)
        self.title = LiveField("Title of the model", refused="")
        self.title.setAccessibleName("Title of the model")
        self.title.typed.connect(self._set_title)
        self.compartments = Section(editor, "Compartments", CompartmentRow, CompartmentRow.add)
        self.parameters = Section(editor, "Parameters", ParameterRow, ParameterRow.add)
        self.equations = Section(editor, "Equations", EquationRow)
        self.flows = Section(editor, "Flows", FlowRow, FlowRow.add)
        self.jumps = Section(editor, "Jumps", JumpRow, JumpRow.add)
        self.derivative = Section(editor, "Derivative", DerivativeRow)
        self._later_sections = (self.equations, self.flows, self.jumps, self.derivative)
        self._sections = (self.compartments, self.parameters, *self._later_sections)
        self._page = QWidget()
        self.note = ProblemNote(editor)
        self.note.setParent(self._page)
        self.note.parameters_added.connect(self.focus_value_of)
        column = QVBoxLayout(self._page)
        column.setContentsMargins(8, 8, 6, 8)
        column.setSpacing(9)
        column.addWidget(self.title)
        for section in self._sections:
            column.addWidget(section)
            section.rebuilt.connect(self._order_tab_stops)
            section.added.connect(self._focus)
        column.addStretch()
        self.setWidget(self._page)

    def focusNextPrevChild(self, next: bool) -> bool:
        has_moved = super().focusNextPrevChild(next)
        # With room for the preview or the message under it.
        if (target := self._page.focusWidget()) and target.hasFocus():
            self.ensureWidgetVisible(target, 0, _ROOM)
        return has_moved

    def refresh(self) -> None:
        self.clear_problem()
        self.title.show_text(heading_of(self._editor.text).partition("\n")[0])
        for section in self._sections:
            section.refresh()
        for section in self._later_sections:
            section.setVisible(bool(self._editor.compartments))

    def commit(self) -> None:
        for row in self._rows():
            row.commit()

    def reset(self) -> None:
        for row in self._rows():
            row.reset()
        self.verticalScrollBar().setValue(0)

    def clear_problem(self) -> None:
        if self._marked:
            self._marked.mark(False)
            self._marked = None
            # Out of the row, which may be about to go.
            self.note.setParent(self._page)

    def show_problem(self, statement: Row, advice: str, undeclared: list[str]) -> bool:
        """False if no field on show holds the statement."""
        for row in self._rows():
            if field := row.field_for(statement):
                self._marked = field
                field.mark(True)
                row.column.addWidget(self.note)
                self.note.show_message(advice, undeclared)
                self._order_tab_stops()
                return True
        return False

    def is_problem_in_sight(self) -> bool:
        return not self.note.visibleRegion().isEmpty()

    def go_to_problem(self) -> bool:
        if self._marked:
            self._focus(self._marked)
        return self._marked is not None

    @Slot(str)
    def focus_value_of(self, name: str) -> None:
        self.parameters.reveal(ParameterRow.count(self._editor))
        for row in self.parameters.rows:
            if isinstance(row, ParameterRow) and row.name == name:
                self._focus(row.value)

    def _rows(self) -> list[FormRow]:
        return [row for section in self._sections for row in section.rows]

    @Slot(QWidget)
    def _focus(self, target: QWidget) -> None:
        target.setFocus()
        if isinstance(target, QLineEdit):
            target.selectAll()
        # A new row has no place until the layout has run.
        QTimer.singleShot(30, target, lambda: self.ensureWidgetVisible(target, 0, _ROOM))

    @Slot()
    def _order_tab_stops(self) -> None:
        stops: list[QWidget] = [self.title]
        for section in self._sections:
            for row in section.rows:
                stops += row.tab_stops()
            # After the last row, so that a list can be typed without the mouse.
            stops += [section.more_button, section.add_button]
        for first, second in pairwise(stops):
            QWidget.setTabOrder(first, second)

    @Slot(str, object)
    def _set_title(self, title: str, visit: object) -> None:
        self._editor.write("Change the title", with_title(self._editor.text, title), visit)
