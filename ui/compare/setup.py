"""The controls that choose a table or figure, and set it up."""

from fractions import Fraction
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QPushButton, QWidget

from solver.compare.studies import STUDIES

from ..document import Document
from ..widgets.basics import choice_of
from .numbers_field import NumbersField

# The label and the placeholder of each list in `Comparison`.
_LISTS = {
    "times": ("Times", "round ones, or such as 0:0.5:2"),
    "ends": ("Intervals end at", "the whole, or such as 1, 2, 3"),
    "stages": ("Stage lengths", "automatic, or such as 3, 2, 1"),
}
# The same of each step in `Settings`.
_STEPS = {
    "reference_step": ("RK4 reference step", "none: adaptive"),
    "every": ("Grid step", "600 steps"),
}


def study_on_show(document: Document) -> str:
    name = document.session.view.study
    return name if name in STUDIES else next(iter(STUDIES))


class Setup(QWidget):
    """Its row holds the choice and its list; the tab places `steps` and `compartments`."""

    # `mistake` changed.
    judged = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        titles = {name: study.title for name, study in STUDIES.items()}
        self.study = choice_of("Table or figure to show", titles)
        self.study.activated.connect(self._choose_study)
        self.lists = {
            name: NumbersField(*words, may_be_zero=name == "times")
            for name, words in _LISTS.items()
        }
        self.steps = {name: NumbersField(*words, is_single=True) for name, words in _STEPS.items()}
        self.compartments = QPushButton("Compartments")
        self.compartments.setAccessibleName("Compartments to compare")
        self._menu = QMenu(self.compartments)
        self._menu.aboutToShow.connect(self._list_compartments)
        self.compartments.setMenu(self._menu)
        self._list_label = QLabel()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.study)
        row.addWidget(self._list_label)
        for name, field in self.lists.items():
            row.addWidget(field, 1)
            field.entered.connect(partial(self._set_list, name))
        row.addStretch()
        for name, field in self.steps.items():
            field.entered.connect(partial(self._set_step, name))
        for field in (*self.lists.values(), *self.steps.values()):
            field.judged.connect(self.judged)

    @property
    def mistake(self) -> str:
        fields = (*self.lists.values(), *self.steps.values())
        return " ".join(field.mistake for field in fields if field.mistake and not field.isHidden())

    def refresh(self) -> None:
        session, shown = self._document.session, study_on_show(self._document)
        self.study.setCurrentIndex(self.study.findData(shown))
        wanted = STUDIES[shown].numbers
        self._list_label.setText(_LISTS[wanted][0] if wanted else "")
        for name, field in self.lists.items():
            field.setVisible(name == wanted)
            field.show_numbers(getattr(session.comparison, name))
        for name, field in self.steps.items():
            step = getattr(session.settings, name)
            field.show_numbers((step,) if step else ())

    def _choose_study(self) -> None:
        self._document.look(study=self.study.currentData())

    def _set_list(self, name: str, numbers: tuple) -> None:
        self._document.change("comparison", "Set up the comparison", **{name: numbers})

    def _set_step(self, name: str, numbers: tuple[Fraction, ...]) -> None:
        step = numbers[0] if numbers else None
        self._document.change("settings", f"Set the {_STEPS[name][0]}", **{name: step})

    def _list_compartments(self) -> None:
        self._menu.clear()
        names = self._document.model.names if self._document.model else ()
        chosen = [name for name in names if name in self._document.session.comparison.compartments]
        self._offer("All", not chosen, ())
        self._menu.addSeparator()
        for name in names:
            toggled = tuple(each for each in names if (each in chosen) != (each == name))
            self._offer(name, name in chosen, toggled)

    def _offer(self, text: str, is_checked: bool, compartments: tuple[str, ...]) -> None:
        action = self._menu.addAction(text)
        action.setCheckable(True)
        action.setChecked(is_checked)
        action.triggered.connect(lambda: self._set_list("compartments", compartments))
