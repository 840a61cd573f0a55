"""A typed formula for each compartment: IVIM's a_i, or the first guess."""

from dataclasses import replace
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from solver.algebra.schemes import Scheme
from solver.algebra.splitting import first_guesses, linear_rates
from solver.methods.registry import method_named
from solver.model.resolving import system_of
from solver.model.writing import expression_text
from solver.problems import InputError
from solver.settings import Settings

from ..document import Document
from ..widgets.basics import plain_label
from ..widgets.pausing_field import PausingField
from .fields import change_settings

Key = Literal["linear_rates", "first_guess"]

_WORDS = {"linear_rates": "linear rate", "first_guess": "first guess"}
# Finding the a_i expands every rate, which takes too long for the window in a larger model.
_MOST_HINTS = 30


def _scheme(document: Document) -> Scheme:
    return method_named(document.session.settings.method).scheme


class _FormulaField(PausingField):
    def __init__(self, document: Document, key: Key, name: str) -> None:
        super().__init__(document, f"{_WORDS[key].capitalize()} of {name}")
        self._key, self._name = key, name
        self.reset()

    def stored_text(self) -> str:
        return dict(getattr(self.document.session.settings, self._key)).get(self._name, "")

    def store(self, text: str, gesture: object) -> None:
        # A formula is kept even when it is wrong: the solver then names the mistake.
        pairs = dict(getattr(self.document.session.settings, self._key)) | {self._name: text}
        typed = tuple((name, formula) for name, formula in pairs.items() if formula.strip())
        change_settings(self.document, _WORDS[self._key], gesture, **{self._key: typed})
        if self.document.model:
            own = ((self._name, text),)
            system, blank = system_of(self.document.model), Settings()
            if self._key == "first_guess":
                first_guesses(system, replace(blank, first_guess=own))
            else:
                linear_rates(system, _scheme(self.document), replace(blank, linear_rates=own))


class FormulaFields(QWidget):
    judged = Signal()

    def __init__(self, document: Document, key: Key) -> None:
        super().__init__()
        self._document, self._key = document, key
        self._hinted: object = None
        self.fields: dict[str, PausingField] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)

    def refresh(self) -> None:
        model = self._document.model
        # A name that is no longer a compartment keeps its field, so that it can be cleared.
        typed = dict(getattr(self._document.session.settings, self._key))
        names = list(dict.fromkeys([*(model.names if model else ()), *typed]))
        if names != list(self.fields):
            self._rebuild(names)
        if (model, _scheme(self._document)) != self._hinted:
            self._hinted = (model, _scheme(self._document))
            hints = self._hints()
            for name, field in self.fields.items():
                field.setPlaceholderText(hints.get(name, "from the equation"))

    def _rebuild(self, names: list[str]) -> None:
        while self._form.rowCount():
            row = self._form.takeRow(0)
            for item in (row.labelItem, row.fieldItem):
                if widget := item.widget():
                    # It may be in the middle of the edit that brought us here.
                    widget.hide()
                    widget.deleteLater()
        self._hinted = None
        self.fields = {name: _FormulaField(self._document, self._key, name) for name in names}
        for name, field in self.fields.items():
            field.judged.connect(self.judged)
            self._form.addRow(plain_label(name), field)

    def _hints(self) -> dict[str, str]:
        model = self._document.model
        if model and self._key == "first_guess":
            return {c.name: expression_text(c.start) for c in model.compartments}
        if model is None or len(model.names) > _MOST_HINTS:
            return {}
        try:
            rates = linear_rates(system_of(model), _scheme(self._document), Settings())
        except InputError:
            return {}
        return dict(zip(model.names, map(expression_text, rates), strict=True))
