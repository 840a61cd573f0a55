"""The row of controls above each page that has any."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from solver import limits
from solver.analysis.page import Page
from solver.model.model import Model
from solver.model.resolving import system_of
from solver.session.analysis import AnalysisChoices, Sweep

from ..document import Document
from ..widgets.basics import Widget, named, plain_label
from .controls import NameBox, NumberField


class Form(QWidget):
    """`follow` shows the choices, or for any that is open the one that `page` was made with."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        # A column beside the page, for a form that needs lists.
        self.side: QWidget | None = None
        self.page = Page()
        self._followers: list[Callable[[Model], None]] = []
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self.build()
        self._row.addStretch()

    def build(self) -> None:
        """Add the controls."""

    @property
    def choices(self) -> AnalysisChoices:
        return self.document.session.analysis

    def follow(self, model: Model, page: Page) -> None:
        self.page = page
        for follower in self._followers:
            follower(model)

    def add(self, text: str, widget: Widget) -> Widget:
        if text:
            label = plain_label(text)
            label.setBuddy(widget)
            self._row.addWidget(label)
        self._row.addWidget(widget)
        return widget

    def add_compartment(self) -> NameBox:
        def pick(name: str) -> None:
            self.document.change("analysis", "Show another compartment", shown=name)

        def follow(model: Model) -> None:
            chosen = self.choices.shown
            box.show_names(model.names, chosen if chosen in model.names else self.page.used.shown)

        box = self.add("Show", NameBox("Compartment on show", pick))
        self._followers.append(follow)
        return box

    def add_sweep(self, key: str, text: str) -> NameBox:
        def current(model: Model) -> Sweep:
            chosen = getattr(self.choices, key)
            is_known = chosen.parameter in system_of(model).parameters
            return chosen if is_known else Sweep(getattr(self.page.used, key).parameter)

        def end(name: str, word: str) -> NumberField:
            def write(value: float | None) -> dict[str, Sweep]:
                sweep = current(self.document.model) if self.document.model else Sweep()
                return {key: replace(sweep, **{name: value})}  # type: ignore[arg-type]

            field = NumberField(
                self.document, f"{text} {word}", lambda c: getattr(getattr(c, key), name), write
            )
            return self.add(word, field)

        def follow(model: Model) -> None:
            box.show_names(system_of(model).parameters, current(model).parameter)
            show_default(low, high, getattr(self.page.used, key))

        def pick(name: str) -> None:
            self.document.change("analysis", "Vary another parameter", None, **{key: Sweep(name)})

        box = self.add(text, NameBox(f"{text} parameter", pick))
        low, high = end("low", "from"), end("high", "to")
        self._followers.append(follow)
        return box

    def add_count(self, key: str, text: str, lowest: int, highest: int) -> NumberField:
        field = NumberField(
            self.document, text, lambda c: getattr(c, key), lambda n: {key: n}, (lowest, highest)
        )
        return self.add(text, field)


def show_default(low: NumberField, high: NumberField, sweep: Sweep) -> None:
    for field, value in ((low, sweep.low), (high, sweep.high)):
        field.setPlaceholderText("" if value is None else f"{value:.4g}")


class BifurcationForm(Form):
    def build(self) -> None:
        self.parameter = self.add_sweep("bifurcation", "Vary")
        self.compartment = self.add_compartment()


class MapForm(Form):
    def build(self) -> None:
        self.across = self.add_sweep("map_x", "Across")
        self.up = self.add_sweep("map_y", "Up")


class PlaneForm(Form):
    def build(self) -> None:
        self.boxes = [
            self.add(text, NameBox(f"Compartment {text.lower()}", self._pick))
            for text in ("Across", "Up")
        ]

    def follow(self, model: Model, page: Page) -> None:
        for box, chosen, used in zip(self.boxes, self.choices.plane, page.used.plane, strict=True):
            box.show_names(model.names, chosen if chosen in model.names else used)

    def _pick(self, _: str) -> None:
        self.document.change(
            "analysis",
            "Change the phase plane",
            plane=tuple(b.currentText() for b in self.boxes),
        )


class FamilyForm(Form):
    def build(self) -> None:
        self.parameter = self.add_sweep("family", "Vary")
        self.count = self.add_count("family_size", "Curves", 2, limits.FAMILY_CURVES)
        self.compartment = self.add_compartment()
        self.everything = self.add("", named(QCheckBox("All"), "Show all compartments"))
        self.everything.clicked.connect(self._show_all)

    def follow(self, model: Model, page: Page) -> None:
        super().follow(model, page)
        self.everything.setChecked(self.choices.family_of_all)
        self.compartment.setEnabled(not self.choices.family_of_all)

    def _show_all(self, is_ticked: bool) -> None:
        self.document.change("analysis", "Change the plots of the family", family_of_all=is_ticked)
