"""The kind of derivative and, if it is fractional, its order."""

from fractions import Fraction

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QHBoxLayout, QLabel

from solver.model.changes import set_derivative_in_text
from solver.model.draft import Row
from solver.model.model import DERIVATIVES
from solver.model.numerals import fraction_text
from solver.model.spelling import canonical

from ..widgets.fields import Chooser, Field
from .editor import Editor, plain_number
from .form_row import FormRow
from .value_slider import ValueSlider

_LABELS = ("Ordinary", "Caputo", "Caputo–Fabrizio", "Caputo–Fabrizio, no jump at t = 0")
_FIRST_ORDER = Fraction(9, 10)


class DerivativeRow(FormRow):
    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self.kind = Chooser()
        self.kind.addItems(_LABELS)
        self.kind.setAccessibleName("Kind of derivative")
        self.kind.activated.connect(self._set_kind)
        self.order = QLabel()
        self.order.setMinimumWidth(self.fontMetrics().horizontalAdvance("Order α = 0.99 "))
        self.slider = ValueSlider()
        self.slider.setAccessibleName("Order of the derivative")
        self.slider.moved.connect(self._set_order)
        self.line.addWidget(self.kind, 1)
        second_line = QHBoxLayout()
        second_line.addWidget(self.order)
        second_line.addWidget(self.slider, 1)
        self.column.addLayout(second_line)

    @staticmethod
    def count(editor: Editor) -> int:
        return int(bool(editor.compartments))

    def refresh(self) -> None:
        kind, order = self.editor.derivative()
        self.kind.setCurrentIndex(DERIVATIVES.index(kind) if kind in DERIVATIVES else -1)
        parameter = self.editor.by_name("definition").get(canonical(order))
        value = plain_number(parameter.formula.text if parameter else order)
        has_slider = value is not None and kind in DERIVATIVES[1:]
        if value is not None:
            self.order.setText(f"Order α = {float(value):.4g}")
            self.slider.show_value(value, is_order=True)
        self.order.setVisible(has_slider)
        self.slider.setVisible(has_slider)

    def field_for(self, statement: Row) -> Field | None:
        return None

    @Slot(int)
    def _set_kind(self, index: int) -> None:
        order = None if self.editor.derivative()[1] else _FIRST_ORDER
        text = set_derivative_in_text(self.editor.text, DERIVATIVES[index], order)
        self.editor.change_derivative(text, is_fractional=index > 0)

    @Slot(object, object)
    def _set_order(self, order: Fraction, gesture: object) -> None:
        text = set_derivative_in_text(self.editor.text, None, fraction_text(order))
        self.editor.write("Change the order", text, gesture)
