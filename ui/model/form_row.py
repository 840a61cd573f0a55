"""What every row of the forms has: a line of fields, a menu, and a place for a message."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QHBoxLayout, QLayoutItem, QMenu, QToolButton, QVBoxLayout, QWidget

from solver.model.draft import Row
from solver.problems import InputError

from ..widgets.fields import Field
from .editor import Editor
from .problem_note import ProblemNote

Command = tuple[str, Callable[[], None] | None]


class FormRow(QWidget):
    """Shows the `index`-th item of its section, whatever that is at the moment."""

    # What its fields hold, for the section's heading.
    columns = ""
    # Where typing starts in a new row. As a focus proxy, it would trap the Tab key in the forms.
    first_field: QWidget

    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__()
        self.editor, self.index = editor, index
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(1)
        self.line = QHBoxLayout()
        self.line.setSpacing(3)
        self.column.addLayout(self.line)
        self.menu_button = QToolButton()
        self.menu_button.setText("⋮")
        self.menu_button.setAutoRaise(True)
        self.menu_button.setFixedWidth(self.fontMetrics().height() + 2)
        self.menu_button.setToolTip("Move or remove")
        self.menu_button.clicked.connect(self._open_menu)

    @staticmethod
    def count(editor: Editor) -> int:
        """How many rows of this kind the model has."""
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def field_for(self, statement: Row) -> Field | None:
        """The field of this row that holds `statement`."""
        raise NotImplementedError

    def move_by(self, places: int) -> None:
        raise NotImplementedError

    def remove(self) -> None:
        raise NotImplementedError

    def commit(self) -> None:
        """Hands over whatever is typed but not yet in the document."""

    def reset(self) -> None:
        """Drops whatever is typed but not in the document."""

    def tab_stops(self) -> list[QWidget]:
        """Its controls in reading order."""
        stops: list[QWidget] = []
        pending: list[QLayoutItem | None] = [self.column]
        while pending:
            item = pending.pop()
            if item is None:
                continue
            widget = item.widget()
            layout = widget.layout() if widget else item.layout()
            if widget and widget.focusPolicy() & Qt.FocusPolicy.TabFocus:
                stops.append(widget)
            elif layout:
                pending += [layout.itemAt(i) for i in reversed(range(layout.count()))]
        return stops

    def discard(self) -> None:
        # Losing the focus would otherwise commit a name to a statement that is gone.
        for field in self.findChildren(Field):
            field.blockSignals(True)
        self.hide()
        self.deleteLater()

    def commands(self) -> list[Command]:
        is_last = self.index + 1 == self.count(self.editor)
        return [
            ("Move up", (lambda: self.move_by(-1)) if self.index else None),
            ("Move down", None if is_last else lambda: self.move_by(1)),
            ("Remove", self.remove),
        ]

    @Slot()
    def _open_menu(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for label, command in self.commands():
            menu.addAction(label, command or (lambda: None)).setEnabled(command is not None)
        menu.popup(self.menu_button.mapToGlobal(self.menu_button.rect().bottomLeft()))


class NamedRow(FormRow):
    """A row whose name can be changed. A rename waits for Enter, or for the focus to leave."""

    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self.name = ""
        self.name_field = Field("name", letters=7)
        self.name_field.editingFinished.connect(self.commit)
        self._name_note: ProblemNote | None = None
        self.line.addWidget(self.name_field)
        self.first_field = self.name_field

    def show_name(self, name: str) -> None:
        if name != self.name:
            self.name = name
            self.name_field.show_text(name)
            self._show_name_problem(None)
            self.name_field.setAccessibleName(f"Name of {name}")
            self.menu_button.setAccessibleName(f"Move or remove {name}")

    @Slot()
    def commit(self) -> None:
        if not self.name_field.isModified():
            return
        try:
            self.editor.rename(self.name, self.name_field.text().strip())
        except InputError as problem:
            self._show_name_problem(problem)
        else:
            self.reset()

    def reset(self) -> None:
        self.name_field.setText(self.name)
        self._show_name_problem(None)

    def _show_name_problem(self, problem: InputError | None) -> None:
        self.name_field.mark(problem is not None)
        if problem and not self._name_note:
            self._name_note = ProblemNote(self.editor)
            self.column.addWidget(self._name_note)
        if self._name_note:
            self._name_note.show_message(problem.advice if problem else "")
