"""The Iterates tab: the formulas of the iterate and stage that the plot shows."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QSizePolicy, QToolButton

from solver.algebra.formula import Iterate
from solver.export.formats import FORMATS
from solver.methods.registry import METHODS
from solver.problems import LimitError
from solver.progress import Progress

from ..bench import Bench
from ..solving.wording import iterate_title
from ..typeset.sheet import Command, Sheet
from ..widgets.basics import plain_label
from ..widgets.notice import Tone
from .change_key import ChangeKey
from .copying import Copier, fill_copy_model_menu
from .formula_tab import FormulaTab, Request
from .iterate_strips import FormulaStrips, remark_strips
from .requests import Step
from .symbols_button import SymbolsButton

_ALL = "All compartments"


class IteratesPanel(FormulaTab):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.copier = Copier(bench, self)
        # The steps that have come, and the request that they answer.
        self._steps: dict[int, Step] = {}
        self._answered: Request | None = None
        self._shown: Step | None = None
        self._drawn: object = None
        self.sheet = Sheet()
        self.sheet.setAccessibleName("Formulas of the iterate")
        self.sheet.setFrameShape(Sheet.Shape.NoFrame)
        self.column.insertLayout(0, self._build_bar())
        self.column.addWidget(self.sheet, 1)
        self.job.progressed.connect(self._take_step)
        self.job.finished.connect(self.refresh)

    @property
    def iterate(self) -> Iterate | None:
        """The iterate on show, if it is the current one."""
        step = self._current_step()
        return step.iterate if step else None

    def request(self) -> Request | None:
        request = super().request()
        return request if request and METHODS[request.settings.method].has_formulas else None

    def ask(self, request: Request) -> None:
        target = "ui.formulas.requests:send_steps"
        self.job.start(target, request.model, request.settings, request.stage)

    def message(self) -> tuple[str, Tone]:
        method = METHODS.get(self.bench.document.session.settings.method)
        if method and not method.has_formulas:
            able = ", ".join(each.label for each in METHODS.values() if each.has_formulas)
            return f"{method.label} gives curves but no formulas. These have both: {able}.", "note"
        if self._current_step():
            return "", "note"
        text, tone = super().message()
        if isinstance(self.problem, LimitError) and not self.bench.solution.problem:
            last = max(self._steps, default=None) if self._answered == self.wanted else None
            text += "" if last is None else f" Step back to n = {last} for the last formulas."
            text += "" if "Curves" in text else " Curves have no such limit."
        return text, tone

    def draw(self) -> None:
        session, model = self.bench.document.session, self.bench.document.model
        names, step = model.names if model else (), self._current_step()
        method = METHODS.get(session.settings.method)
        has_none = self.problem is not None or not (method and method.has_formulas)
        if step or has_none or (self._shown and tuple(self._shown.iterate.formulas) != names):
            self._shown = step
        self._draw_bar(names, step)
        self.sheet.set_dimmed(step is None)
        colours = session.appearance.colours_of(names)
        state = (self._shown, session.view.decimal, self.compartments.currentText(), colours)
        if state != self._drawn:
            self._drawn = state
            self._draw_sheet(colours, session.view.decimal)

    def _build_bar(self) -> QHBoxLayout:
        self.title = plain_label()
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.key = ChangeKey()
        self.compartments = QComboBox()
        self.compartments.setAccessibleName("Compartments to show and copy")
        self.compartments.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.compartments.setMaximumWidth(180)
        self.compartments.currentIndexChanged.connect(self._change_compartment)
        self.form = QComboBox()
        self.form.setAccessibleName("Exact or decimal")
        self.form.addItems(["Exact", "Decimal"])
        self.form.activated.connect(lambda index: self.bench.document.look(decimal=bool(index)))
        self.symbols = SymbolsButton(self.bench.document)
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 4, 6, 4)
        bar.setSpacing(6)
        bar.addWidget(self.title, 1)
        for widget in (self.key, self.compartments, self.symbols, self.form, self._copy_button()):
            bar.addWidget(widget)
        return bar

    def _copy_button(self) -> QToolButton:
        self.copy_menu = QMenu(self)
        self._copy_actions = [
            self.copy_menu.addAction(format.label, partial(self._copy, name, None))
            for name, format in FORMATS.items()
        ]
        self.copy_menu.addSeparator()
        fill_copy_model_menu(self.copy_menu.addMenu("The model as"), self.bench)
        button = QToolButton()
        button.setText("Copy as  ")
        button.setAccessibleName("Copy as")
        button.setMenu(self.copy_menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return button

    def _current_step(self) -> Step | None:
        if self.wanted is None or self._answered != self.wanted:
            return None
        n = self.bench.solution.step
        if self.wanted.settings.tolerance and not (
            self.job.busy or self.problem or self.is_stopped
        ):
            # With a tolerance, a stage may have needed fewer iterations than another.
            n = min(n, max(self._steps))
        return self._steps.get(n)

    def _draw_bar(self, names: tuple[str, ...], step: Step | None) -> None:
        settings, box = self.bench.document.session.settings, self.compartments
        if [box.itemText(index) for index in range(box.count())] != [_ALL, *names]:
            box.blockSignals(True)
            box.clear()
            box.addItems([_ALL, *names])
            box.blockSignals(False)
        self.form.setCurrentIndex(int(self.bench.document.session.view.decimal))
        method = METHODS.get(settings.method)
        for widget in (box, self.form, self.symbols):
            widget.setVisible(bool(method and method.has_formulas))
        names_counted = self._chosen(step.iterate) if step and step.iterate.n else []
        self.key.count(b"".join(step.changes[name] for name in names_counted) if step else b"")
        for action in self._copy_actions:
            action.setEnabled(step is not None)
        self.title.setText(self._title(step))
        self.title.setToolTip(self.title.text())

    def _title(self, step: Step | None) -> str:
        solution, settings = self.bench.solution, self.bench.document.session.settings
        if step is None and solution.question is None:
            return "Formulas from before the mistake" if self._shown else "No formulas"
        if step is None:
            title = iterate_title(settings, solution.step)
            return title if self.is_settled else f"Working out {title}…"
        iterate = step.iterate
        title = iterate_title(settings, iterate.n)
        if solution.stage_count > 1:
            span = f"{float(iterate.start):.6g} ≤ t ≤ {float(iterate.end or 0):.6g}"
            title += f", stage {iterate.stage}: {span}"
        return title

    def _draw_sheet(self, colours: dict[str, str], is_decimal: bool) -> None:
        strips = []
        if step := self._shown:
            iterate = step.iterate
            strips = remark_strips(iterate)
            for name in self._chosen(iterate):
                strips += FormulaStrips(
                    *(name, iterate.n, iterate.formulas[name], step.changes[name]),
                    *(is_decimal, colours[name], self._commands(name)),
                ).strips()
        self.sheet.set_strips(strips)

    def _commands(self, compartment: str) -> list[Command]:
        return [
            (f"Copy {compartment} as {format.label}", partial(self._copy, name, compartment))
            for name, format in FORMATS.items()
        ]

    def _chosen(self, iterate: Iterate) -> list[str]:
        choice = self.compartments.currentText()
        return [choice] if choice in iterate.formulas else list(iterate.formulas)

    def _copy(self, format: str, compartment: str | None) -> None:
        if iterate := self.iterate:
            names = [compartment] if compartment else self._chosen(iterate)
            chosen = replace(iterate, formulas={name: iterate.formulas[name] for name in names})
            self.copier.copy_iterate(chosen, format, self.bench.document.session.view.decimal)

    @Slot()
    def _change_compartment(self) -> None:
        self.sheet.verticalScrollBar().setValue(0)
        self.draw()

    @Slot(object)
    def _take_step(self, progress: Progress) -> None:
        if isinstance(step := progress.partial, Step):
            if self._answered != self.wanted:
                self._steps, self._answered = {}, self.wanted
            self._steps[step.iterate.n] = step
            self.refresh()
