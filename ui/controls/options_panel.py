"""The Options tab: what the chosen method offers beyond the toolbar, and how errors are taken."""

from itertools import pairwise

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from solver.methods.registry import METHODS

from ..bench import Bench
from ..panel import Panel
from ..widgets.basics import heading, plain_label
from ..widgets.notice import Notice
from ..widgets.pausing_field import PausingField
from . import entries
from .choosing import options_of, ruled_out
from .fields import EntryField, change_settings
from .formula_fields import FormulaFields


class OptionsPanel(Panel):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        document = bench.document
        self.notice = Notice("Mistake in an option")
        self.title, self.source = _heading(""), plain_label(wraps=True, quiet=True)
        self.pade, self.highest_power, self.trust, self.every, self.reference_step = (
            EntryField(document, entry)
            for entry in (
                entries.PADE,
                entries.HIGHEST_POWER,
                entries.TRUST,
                entries.EVERY,
                entries.REFERENCE_STEP,
            )
        )
        self.sequential = QCheckBox("Sequential update")
        self.sequential.setAccessibleName("Sequential update")
        self.sequential.setToolTip("Each compartment uses the newest values of those before it")
        self.linear_rates = FormulaFields(document, "linear_rates")
        self.first_guess = FormulaFields(document, "first_guess")
        self._rows: dict[str, list[QWidget]] = {}
        self._lay_out()

        self.sequential.clicked.connect(
            lambda on: change_settings(document, "sequential update", sequential=on)
        )
        for field in self.findChildren(PausingField):
            field.judged.connect(self._complain)
        for fields in (self.linear_rates, self.first_guess):
            fields.judged.connect(self._complain)

    def _lay_out(self) -> None:
        sheet = QWidget()
        self._form = form = QFormLayout(sheet)
        form.setContentsMargins(12, 0, 12, 12)
        form.addRow(self.title)
        form.addRow(self.source)
        for field in (self.pade, self.highest_power):
            form.addRow(field.label, field)
            self._rows[field.entry.key] = [field]
        self._add("sequential", self.sequential)
        self._add("linear_rates", _heading("Linear rates aᵢ"), self.linear_rates)
        self._add("first_guess", _heading("First guess u₀(t)"), self.first_guess)
        form.addRow(_heading("Errors"))
        for field in (self.trust, self.every, self.reference_step):
            form.addRow(field.label, field)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setAccessibleName("Options")
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(sheet)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(scroller, 1)
        column.addWidget(self.notice)

    def _add(self, option: str, *widgets: QWidget) -> None:
        self._rows[option] = list(widgets)
        for widget in widgets:
            self._form.addRow(widget)

    def catch_up(self) -> None:
        settings = self.document.session.settings
        hidden = ruled_out(self.document)
        method, options = METHODS.get(settings.method), options_of(settings) - hidden
        self._form.setRowVisible(self.reference_step, "reference_step" not in hidden)
        self.title.setText(method.title if method else settings.method)
        self.source.setText(method.source if method else "")
        for option, widgets in self._rows.items():
            for widget in widgets:
                self._form.setRowVisible(widget, option in options)
        self.sequential.setChecked(settings.sequential)
        for part in (self.linear_rates, self.first_guess):
            if not part.isHidden():
                part.refresh()
        formulas = (*self.linear_rates.fields.values(), *self.first_guess.fields.values())
        for first, second in pairwise((self.sequential, *formulas)):
            QWidget.setTabOrder(first, second)
        self._complain()

    @Slot()
    def _complain(self) -> None:
        problems = (field.problem for field in self.findChildren(PausingField) if field.isVisible())
        self.notice.say(next(filter(None, problems), ""), "problem")


def _heading(text: str) -> QLabel:
    label = heading(text, wraps=True)
    label.setContentsMargins(0, 10, 0, 0)
    return label
