"""The forms with lists to tick beside the page: what is infected, and what is sampled."""

from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QPushButton, QVBoxLayout, QWidget

from solver import limits
from solver.analysis.page import Page
from solver.model.model import Model
from solver.model.resolving import system_of
from solver.session.analysis import AnalysisChoices, Sweep

from ..widgets.basics import named, plain_label
from .controls import CheckList, NumberField
from .forms import Form, show_default


def _column(characters: int) -> tuple[QWidget, QVBoxLayout]:
    side = QWidget()
    side.setFixedWidth(side.fontMetrics().horizontalAdvance("0" * characters))
    layout = QVBoxLayout(side)
    layout.setContentsMargins(0, 0, 0, 0)
    return side, layout


class InfectionForm(Form):
    def build(self) -> None:
        self.infected = CheckList("Infected compartments")
        self.terms = CheckList("Terms that are new infections")
        self.automatic = named(QPushButton("Choose automatically"), "Choose automatically")
        self.side, column = _column(24)
        for text, rows in (("Infected", self.infected), ("New infections, in F", self.terms)):
            column.addWidget(plain_label(text))
            column.addWidget(rows, 1)
        column.addWidget(self.automatic)
        self.infected.ticked.connect(self._choose_infected)
        self.terms.ticked.connect(self._move_term)
        self.automatic.clicked.connect(self._forget)

    def follow(self, model: Model, page: Page) -> None:
        self.page, choices = page, self.choices
        infected = set(choices.infected) & set(model.names) or page.used.infected
        self.infected.show_rows([(name, name in infected) for name in model.names])
        moved = dict.fromkeys(choices.new_infections, True) | dict.fromkeys(
            choices.transitions, False
        )
        self.terms.show_rows(
            [
                (f"{t.compartment}′: {t.text}", moved.get((t.compartment, t.text), t.is_new))
                for t in page.terms
            ]
        )
        self.automatic.setEnabled(bool(choices.infected or moved))

    def _choose_infected(self) -> None:
        self.document.change(
            "analysis", "Choose the infected", infected=self.infected.ticked_texts()
        )
        if self.document.model:
            # Unticking the last one goes back to those that are found.
            self.follow(self.document.model, self.page)

    def _move_term(self, row: int, is_new: bool) -> None:
        key = (self.page.terms[row].compartment, self.page.terms[row].text)
        new, other = (
            tuple(k for k in keys if k != key) + (key,) * is_there
            for keys, is_there in (
                (self.choices.new_infections, is_new),
                (self.choices.transitions, not is_new),
            )
        )
        self.document.change(
            "analysis", "Choose the new infections", new_infections=new, transitions=other
        )

    def _forget(self) -> None:
        self.document.change(
            "analysis",
            "Choose the infected automatically",
            infected=(),
            new_infections=(),
            transitions=(),
        )


class UncertaintyForm(Form):
    def build(self) -> None:
        self.add_count("samples", "Samples", 20, limits.SAMPLES)
        spread = NumberField(
            self.document,
            "Spread in %",
            lambda c: round(100 * c.spread),
            lambda n: {"spread": n / 100},
            (1, 100),
        )
        self.spread = self.add("Spread ± %", spread)
        self.seed = self.add_count("seed", "Seed", 0, 9999)
        self.compartment = self.add_compartment()
        self.sampled = CheckList("Sampled parameters")
        self.low, self.high = self._end("low", "From"), self._end("high", "To")
        self.side, column = _column(16)
        ends = QFormLayout()
        ends.addRow("From", self.low)
        ends.addRow("To", self.high)
        column.addWidget(plain_label("Sampled"))
        column.addWidget(self.sampled, 1)
        column.addLayout(ends)
        self.sampled.ticked.connect(self._tick)
        self.sampled.currentRowChanged.connect(self._show_range)

    def follow(self, model: Model, page: Page) -> None:
        super().follow(model, page)
        names = {sweep.parameter for sweep in self._sweeps()}
        self.sampled.show_rows([(name, name in names) for name in system_of(model).parameters])
        if self.sampled.currentRow() < 0:
            self.sampled.setCurrentRow(0)
        self._show_range()

    def _sweeps(self) -> tuple[Sweep, ...]:
        return self.choices.uncertain or tuple(Sweep(s.parameter) for s in self.page.used.uncertain)

    def _selected(self, choices: AnalysisChoices) -> Sweep:
        item = self.sampled.currentItem()
        name = item.text() if item else ""
        return next((s for s in choices.uncertain if s.parameter == name), Sweep(name))

    def _end(self, name: str, label: str) -> NumberField:
        def write(value: float | None) -> dict[str, tuple[Sweep, ...]]:
            changed = replace(self._selected(self.choices), **{name: value})  # type: ignore[arg-type]
            sweeps = {sweep.parameter: sweep for sweep in (*self._sweeps(), changed)}
            return {"uncertain": tuple(sweeps.values())}

        return NumberField(
            self.document,
            f"Sampled {label.lower()}",
            lambda c: getattr(self._selected(c), name),
            write,
        )

    def _show_range(self) -> None:
        self.low.follow()
        self.high.follow()
        show_default(self.low, self.high, self._selected(self.page.used))

    def _tick(self) -> None:
        known = {sweep.parameter: sweep for sweep in self._sweeps()}
        sweeps = tuple(known.get(name, Sweep(name)) for name in self.sampled.ticked_texts())
        self.document.change("analysis", "Choose the sampled parameters", uncertain=sweeps)
        if self.document.model:
            self.follow(self.document.model, self.page)
