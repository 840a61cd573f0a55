"""A compartment's equation, and under it the whole right-hand side, typeset."""

from PySide6.QtCore import Qt, Slot

from solver.model.draft import Row
from solver.model.editing import with_equation, without_rows
from solver.model.expression import add, negate
from solver.model.juxtaposition import UndeclaredNameError
from solver.model.model import Model
from solver.model.parsing import parse_expression
from solver.notation.math import Math, row
from solver.notation.typesetting import EQUALS, derivative_math, math_of
from solver.problems import InputError

from ..typeset.math_label import MathLabel
from ..widgets.basics import plain_label
from ..widgets.fields import Field, LiveField
from .editor import MOST_NAMES_OFFERED, Editor
from .form_row import FormRow


class EquationRow(FormRow):
    def __init__(self, editor: Editor, index: int) -> None:
        super().__init__(editor, index)
        self.name = ""
        self._previewed: object = None
        self.left_side = plain_label()
        self.left_side.setMinimumWidth(self.fontMetrics().horizontalAdvance("Mm′ ="))
        self.rate = LiveField()
        self.rate.typed.connect(self._set_rate)
        self.preview = MathLabel()
        self.line.addWidget(self.left_side)
        self.line.addWidget(self.rate, 1)
        self.column.addWidget(self.preview)
        self.column.addSpacing(3)

    @staticmethod
    def count(editor: Editor) -> int:
        return len(editor.compartments)

    def _flows(self) -> list[Row]:
        return [f for f in self.editor.of_kind("flow") if self.name in (f.name, f.target_name)]

    def refresh(self) -> None:
        before, self.name = self.name, self.editor.compartments[self.index]
        equation, flows = self.editor.by_name("equation").get(self.name), self._flows()
        shortened = self.fontMetrics().elidedText(self.name, Qt.TextElideMode.ElideMiddle, 110)
        self.left_side.setText(f"{shortened}′ =")
        self.rate.show_text(equation.formula.text if equation else "")
        self.rate.setPlaceholderText("its flows, plus anything typed here" if flows else "rate")
        self.rate.setAccessibleName(f"Equation of {self.name}")
        self.preview.setAccessibleName(f"Typeset equation of {self.name}")
        terms = [(equation.formula.text, False)] if equation else []
        terms += [(flow.formula.text, flow.name == self.name) for flow in flows]
        model = self.editor.document.model or Model(())
        subject = (self.name, terms, self.editor.names, model.derivative)
        if subject != self._previewed:
            self._previewed = subject
            # While a formula is half typed, the last one that made sense stays, dimmed.
            # Were it to go, the flows below would jump under the cursor.
            math = self._typeset(model, terms)
            self.preview.setEnabled(math is not None)
            if math or self.name != before:
                self.preview.set_math(math)

    def reset(self) -> None:
        self.name, self._previewed = "", None
        self.refresh()

    def _typeset(self, model: Model, terms: list[tuple[str, bool]]) -> Math | None:
        """Names that are not yet declared are shown too: people type the equations first."""
        names = self.editor.names
        for _ in range(MOST_NAMES_OFFERED):
            try:
                rates = [
                    (parse_expression(text, names, reads_starts=True), out) for text, out in terms
                ]
            except UndeclaredNameError as problem:
                names |= {problem.name}
            except InputError:
                break
            else:
                total = add(negate(rate) if leaves else rate for rate, leaves in rates)
                return row(derivative_math(model, self.name), EQUALS, math_of(total))
        return None

    def field_for(self, statement: Row) -> Field | None:
        return self.rate if (statement.kind, statement.name) == ("equation", self.name) else None

    @Slot(str, object)
    def _set_rate(self, formula: str, visit: object) -> None:
        text = with_equation(self.editor.text, self.name, formula)
        if not formula.strip() and self._flows():
            equation = self.editor.by_name("equation").get(self.name)
            text = without_rows(self.editor.text, [equation] if equation else [])
        self.editor.write(f"Change {self.name}′", text, visit)
