"""Scaling a model, or dropping a compartment, with the new equations shown first."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from solver.analysis.diagram.scaling import droppable, scaled, suggested_sizes, without
from solver.model.model import Model
from solver.model.parsing import parse_expression
from solver.model.reading import parse_model
from solver.model.writing import expression_text, model_text
from solver.notation.blocks import Block, Display, Working, paragraph
from solver.notation.typesetting import givens_math, model_math
from solver.problems import InputError

from ..document import Document
from ..typeset.blocks_view import BlocksView
from .forms import Form


class RewritingPage(QWidget):
    """Subclasses say what can be chosen, and what each choice makes of the model."""

    closed = Signal()
    undo_label = ""

    def __init__(self, document: Document, title: str, is_typed: bool) -> None:
        super().__init__()
        self._document = document
        self._text = ""
        self.choice = QComboBox(editable=is_typed)
        self.choice.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.form = Form((title, self.choice))
        self.preview = BlocksView()
        self.preview.setAccessibleName("The rewritten model")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.form)
        column.addWidget(self.preview, stretch=1)
        self.setFocusProxy(self.choice)
        self.choice.currentTextChanged.connect(self.refresh)
        self.form.accepted.connect(self._apply)
        self.form.cancelled.connect(self.closed)

    def choices(self, model: Model) -> list[str]:
        raise NotImplementedError

    def rewritten(self, model: Model, choice: str) -> tuple[Model, str]:
        """The new model, and a sentence on what it means."""
        raise NotImplementedError

    def begin(self, model: Model) -> None:
        self.choice.clear()
        self.choice.addItems(self.choices(model))
        self.refresh()

    def refresh(self) -> None:
        self._text = ""
        blocks: list[Block]
        try:
            present = parse_model(self._document.session.text)
            model, meaning = self.rewritten(present, self.choice.currentText())
            text = model_text(model)
            parse_model(text)
        except InputError as problem:
            blocks = [paragraph(problem.advice, warning=True)]
        else:
            self._text = text
            givens = Working("Start values and parameters", tuple(map(Display, givens_math(model))))
            blocks = [paragraph(meaning), *map(Display, model_math(model)), givens]
        self.preview.set_blocks(blocks)
        self.form.apply.setEnabled(bool(self._text))

    def _apply(self) -> None:
        if not self._text:
            return
        session = self._document.session
        kept = parse_model(self._text).names
        settings = replace(
            session.settings,
            linear_rates=tuple(pair for pair in session.settings.linear_rates if pair[0] in kept),
            first_guess=tuple(pair for pair in session.settings.first_guess if pair[0] in kept),
        )
        after = replace(session, text=self._text, settings=settings)
        self.closed.emit()
        self._document.edit(self.undo_label, after)


class ScalingPage(RewritingPage):
    undo_label = "Scale the model"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Population size", is_typed=True)

    def choices(self, model: Model) -> list[str]:
        return [expression_text(size) for size in suggested_sizes(model)]

    def rewritten(self, model: Model, choice: str) -> tuple[Model, str]:
        size = parse_expression(choice, model.declared_names)
        return scaled(model, size), (
            "Each compartment keeps its name, and becomes its share of this size. "
            "Data and first guesses are not rescaled."
        )


class DroppingPage(RewritingPage):
    undo_label = "Drop a compartment"

    def __init__(self, document: Document) -> None:
        super().__init__(document, "Compartment to drop", is_typed=False)

    def choices(self, model: Model) -> list[str]:
        return list(droppable(model))

    def rewritten(self, model: Model, choice: str) -> tuple[Model, str]:
        if not choice:
            raise InputError("Each compartment appears in another's equation, so none can go.")
        return without(model, choice), f"No other equation reads {choice}, so their curves stay."
