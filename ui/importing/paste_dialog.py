"""Equations pasted from LaTeX or Maple, previewed as a model before they replace the open one."""

from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QScrollArea,
    QWidget,
)

from solver.files.pasted.reading import Pasted
from solver.model.reading import parse_model
from solver.notation.blocks import Display, paragraph
from solver.notation.typesetting import givens_math, model_math
from solver.problems import InputError
from solver.session.observations import Observations
from solver.session.session import Session
from solver.settings import Settings

from ..bench import Bench
from ..typeset.blocks_view import BlocksView
from ..widgets.basics import plain_label
from ..widgets.fields import Field
from ..widgets.notice import Notice
from ..widgets.source_edit import SourceEdit

_EXAMPLE = (
    "\\frac{dS}{dt} &= \\Lambda - \\beta S I \\\\\n\\dot I &= \\beta S I - \\gamma I\n\n"
    "or\n\ndiff(S(t), t) = Lambda - beta*S(t)*I(t);"
)


def paste_equations(bench: Bench, parent: QWidget) -> None:
    dialog = PasteDialog(bench, parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    copied = QApplication.clipboard().text()
    if "=" in copied:
        dialog.source.setPlainText(copied)
        # Pasting out of habit then replaces the text, and does not double it.
        dialog.source.selectAll()
    dialog.open()


class PasteDialog(QDialog):
    def __init__(self, bench: Bench, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Paste equations")
        self.resize(880, 600)
        self._document = bench.document
        self._pasted: Pasted | None = None
        # Values outlast an edit of the source that hides their field for a while.
        self._values: dict[str, str] = {}
        self.fields: dict[str, Field] = {}
        self.source = SourceEdit("LaTeX or Maple source")
        self.source.setPlaceholderText(_EXAMPLE)
        self.source.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.preview = BlocksView()
        self.preview.setAccessibleName("The equations as they were read")
        self._needed = QScrollArea(widgetResizable=True)
        self._needed.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._needed.setAccessibleName("Values still needed")
        self.notice = Notice("Message")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.use = buttons.addButton("Use this model", QDialogButtonBox.ButtonRole.AcceptRole)
        self.use.setAccessibleName(self.use.text())
        self.use.setEnabled(False)
        self._lay_out(buttons)
        self.use.setDefault(True)
        self._job = bench.job("tasks")
        self._job.finished.connect(self._show)
        self._job.failed.connect(self._show_problem)
        self.source.textChanged.connect(self._read)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._job.stop)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        grid = QGridLayout(self)
        grid.addWidget(plain_label("LaTeX or Maple source"), 0, 0)
        grid.addWidget(self.source, 1, 0)
        grid.addWidget(plain_label("Read as"), 2, 0)
        grid.addWidget(self.preview, 3, 0)
        grid.addWidget(plain_label("Values still needed"), 0, 1)
        grid.addWidget(self._needed, 1, 1, 3, 1)
        grid.addWidget(self.notice, 4, 0, 1, 2)
        grid.addWidget(buttons, 5, 0, 1, 2)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(1, 230)
        grid.setRowStretch(1, 2)
        grid.setRowStretch(3, 3)

    def accept(self) -> None:
        if self._pasted is None:
            return
        before = self._document.session
        usual = Settings("vim") if self._pasted.sketch.is_fractional else Settings()
        session = Session(
            self._pasted.text(self._values),
            replace(usual, until=before.settings.until),
            observations=Observations(before.observations.data, before.observations.start),
        )
        self._document.edit("Paste equations", session)
        super().accept()

    @Slot()
    def _read(self) -> None:
        self._pasted = None
        self.source.mark(None)
        self.use.setEnabled(False)
        self._job.start("solver.files.pasted.reading:read_pasted", self.source.toPlainText())

    @Slot(object)
    def _show_problem(self, problem: InputError) -> None:
        self.preview.set_dimmed(True)
        self.source.mark(problem.place)
        self.notice.say(str(problem) if self.source.toPlainText().strip() else "", "problem")

    @Slot(object)
    def _show(self, pasted: Pasted) -> None:
        self._pasted = pasted
        sketch = pasted.sketch
        started = tuple(c for c in sketch.compartments if f"{c.name}(0)" not in pasted.needed)
        formulas = (*model_math(sketch), *givens_math(replace(sketch, compartments=started)))
        self.preview.set_blocks([*map(Display, formulas), *map(paragraph, pasted.notes)])
        self.preview.set_dimmed(False)
        if tuple(self.fields) != pasted.needed:
            self._ask_for(pasted.needed)
        self.use.setEnabled(True)
        self._judge()

    def _ask_for(self, names: tuple[str, ...]) -> None:
        page = QWidget()
        form = QFormLayout(page)
        self.fields = {name: Field("value or formula") for name in names}
        for name, field in self.fields.items():
            field.setAccessibleName(name)
            field.setText(self._values.get(name, ""))
            field.textChanged.connect(self._judge)
            form.addRow(plain_label(name), field)
        self._needed.setWidget(page)
        order = [self.source, *self.fields.values(), self.preview]
        for before, after in pairwise(order):
            self.setTabOrder(before, after)

    @Slot()
    def _judge(self) -> None:
        self._values |= {name: field.text() for name, field in self.fields.items()}
        if self._pasted is None:
            return
        if blank := [name for name in self.fields if not self._values[name].strip()]:
            names = ", ".join(blank[:6]) + f" and {len(blank) - 6} more" * (len(blank) > 6)
            self.notice.say(f"Still needed: {names}. Fill them in here, or later in the forms.")
            return
        text = self._pasted.text(self._values)
        try:
            parse_model(text)
            self.notice.say("")
        except InputError as problem:
            line = text.split("\n")[problem.place.line - 1] if problem.place else ""
            self.notice.say(f"{line[:60]}: {problem.advice}".lstrip(": "), "warning")
