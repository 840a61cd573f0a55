"""A titled list of form rows that follows the model."""

from collections.abc import Callable

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..widgets.basics import heading, plain_label
from .editor import Editor
from .form_row import FormRow

# Rows are real widgets, so a large model builds them a page at a time.
_PAGE = 30


class Section(QWidget):
    # The rows are other widgets than before, so the Tab key's order needs setting again.
    rebuilt = Signal()
    added = Signal(QWidget)

    def __init__(
        self,
        editor: Editor,
        title: str,
        row_type: type[FormRow],
        add: Callable[[Editor], None] | None = None,
    ) -> None:
        super().__init__()
        self._editor, self._row_type, self._add = editor, row_type, add
        self._most = _PAGE
        self.rows: list[FormRow] = []
        top = QHBoxLayout()
        top.addWidget(heading(title))
        columns = plain_label(row_type.columns, quiet=True)
        columns.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        top.addSpacing(8)
        top.addWidget(columns, 1)
        self.add_button = QToolButton()
        self.add_button.setText("+ Add")
        self.add_button.setAccessibleName(f"Add {title.lower().removesuffix('s')}")
        self.add_button.clicked.connect(self._add_row)
        top.addWidget(self.add_button)
        self.add_button.setVisible(add is not None)
        self._list = QVBoxLayout()
        self._list.setSpacing(2)
        self.more_button = QPushButton()
        self.more_button.clicked.connect(lambda: self.reveal(self._most + _PAGE))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        column.addLayout(top)
        column.addLayout(self._list)
        column.addWidget(self.more_button)

    def refresh(self) -> None:
        total = self._row_type.count(self._editor)
        wanted, before = min(total, self._most), len(self.rows)
        while len(self.rows) > wanted:
            row = self.rows.pop()
            self._list.removeWidget(row)
            row.discard()
        while len(self.rows) < wanted:
            self.rows.append(self._row_type(self._editor, len(self.rows)))
            self._list.addWidget(self.rows[-1])
            self.rows[-1].show()
        for row in self.rows:
            row.refresh()
        self.more_button.setText(f"Show more ({total - wanted} not shown)")
        self.more_button.setVisible(total > wanted)
        if wanted != before:
            self.rebuilt.emit()

    def reveal(self, count: int) -> None:
        self._most = max(self._most, count)
        self.refresh()

    @Slot()
    def _add_row(self) -> None:
        if self._add:
            self._add(self._editor)
            self.reveal(self._row_type.count(self._editor))
            self.added.emit(self.rows[-1].first_field)
