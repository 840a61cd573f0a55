"""The flow diagram of the open model. Whatever is drawn in it is an undoable edit."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QHBoxLayout, QStackedLayout, QVBoxLayout, QWidget

from solver.analysis.diagram.diagram import Diagram, diagram_of
from solver.analysis.diagram.editing import with_arrow, without_arrow, without_box
from solver.analysis.diagram.places import Point
from solver.model.editing import with_compartment, with_new_statement
from solver.model.expression import names_in, terms_of
from solver.model.juxtaposition import UndeclaredNameError
from solver.model.model import Flow
from solver.model.renaming import check_new_name
from solver.model.spelling import canonical
from solver.model.starts import typed_text
from solver.notation.blocks import Display
from solver.problems import InputError
from solver.session.session import Session

from ..bench import Bench
from ..panel import Panel
from ..typeset.blocks_view import BlocksView
from ..widgets.basics import button, plain_label
from ..widgets.notice import Notice
from .forms import FlowForm, Form, NameForm
from .items import ArrowItem, BoxItem, measure
from .rewriting import DroppingPage, RewritingPage, ScalingPage
from .view import DiagramView, Item

_HINT = (
    "Drag a box to move it, or its dot to draw a flow. Double-click an arrow to change it. "
    "Keys: Space chooses, arrows move, Enter edits, Delete removes, + − 0 zoom."
)
_FIRST_VALUE = "0.1"
# A model with more terms than this is laid out in a solver process.
_DRAWN_AT_ONCE = 150


class DiagramPanel(Panel):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._job = bench.job("tasks")
        bench.retried.connect(self._redraw)
        self.diagram: Diagram | None = None
        self._drawn_from: object = None
        # The flow that the form changes, where a new box goes, and parameters to be added.
        self._edited: Flow | None = None
        self._new_place: Point | None = None
        self._new_parameters: list[str] = []
        self._undeclared = ""
        self.view = DiagramView()
        self.legend = BlocksView()
        self.legend.setAccessibleName("Long rates")
        self.name_form, self.flow_form = NameForm(), FlowForm()
        self.scaling, self.dropping = ScalingPage(self.document), DroppingPage(self.document)
        self._hint = plain_label(_HINT, wraps=True, quiet=True)
        self.message = Notice("Diagram message")
        self.declare = self.message.add_button("Add the parameter", self._declare)
        self.buttons = {
            text: button(text, action, tip)
            for text, action, tip in (
                ("Add compartment", self._ask_name, "Or double-click the sheet"),
                ("Add flow", self._ask_flow, "Or drag from a box's dot, or Shift-drag"),
                ("Arrange", self._arrange, "Put the boxes back in their automatic places"),
                ("Fit", self.view.fit, "Show the whole diagram"),
                ("Scale…", lambda: self._rewrite(self.scaling), "Rewrite in fractions"),
                ("Drop…", lambda: self._rewrite(self.dropping), "Leave out a compartment"),
            )
        }
        self._pages = QStackedLayout(self)
        for page in (self._drawing_page(), self.scaling, self.dropping):
            self._pages.addWidget(page)
        self._connect()
        self._rest()

    def _drawing_page(self) -> QWidget:
        tools = QHBoxLayout()
        for tool in self.buttons.values():
            tools.addWidget(tool)
        tools.insertStretch(4)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(tools)
        column.addWidget(self.view, stretch=4)
        column.addWidget(self.legend, stretch=1)
        column.addWidget(self.name_form)
        column.addWidget(self.flow_form)
        column.addWidget(self.message)
        column.addWidget(self._hint)
        return page

    def _connect(self) -> None:
        self._job.finished.connect(self._show)
        self._job.failed.connect(self._fail)
        self.view.moved.connect(self._move)
        self.view.drawn.connect(self._ask_flow)
        self.view.opened.connect(self._open)
        self.view.deleted.connect(self._delete)
        self.name_form.accepted.connect(self._add_compartment)
        self.flow_form.accepted.connect(self._set_flow)
        for form in (self.name_form, self.flow_form):
            form.cancelled.connect(self._finish)
        for page in (self.scaling, self.dropping):
            page.closed.connect(self._finish)

    def current_figure(self) -> Diagram | None:
        return self.diagram

    def catch_up(self) -> None:
        model, appearance = self.document.model, self.document.session.appearance
        is_sound = self.document.sound_model is not None
        self.view.setEnabled(is_sound)
        for text, tool in self.buttons.items():
            tool.setEnabled(is_sound or text == "Add compartment")
        if isinstance(page := self._pages.currentWidget(), RewritingPage):
            page.refresh()
        # A parameter's value is not in the picture, so a slider does not redraw it.
        derived = model and [d for d in model.definitions if names_in(d.formula)]
        drawn_from = model and (model.names, model.equations, model.flows, derived, appearance)
        if drawn_from == self._drawn_from and model:
            return
        self._drawn_from = drawn_from
        self._job.stop()
        if model and sum(len(terms_of(r)) for r in model.rates().values()) > _DRAWN_AT_ONCE:
            self._job.start("solver.analysis.diagram.diagram:diagram_of", model, appearance.places)
        else:
            self._show(diagram_of(model, appearance.places, measure) if model else None)

    @Slot(object)
    def _show(self, diagram: Diagram | None) -> None:
        self.diagram = diagram
        legend = diagram.legend if diagram else ()
        self.legend.set_blocks([Display(entry) for entry in legend])
        self.legend.setVisible(bool(legend))
        names = tuple(box.name for box in diagram.boxes) if diagram else ()
        self.view.show_diagram(diagram, self.document.session.appearance.colours_of(names))

    @Slot(object)
    def _fail(self, problem: InputError) -> None:
        self._show(None)
        self._say(problem.advice)

    @Slot()
    def _redraw(self) -> None:
        self._drawn_from = None
        self.follow()

    def _rest(self, form: Form | None = None) -> None:
        """Show the diagram with its hint, and with `form` alone under it."""
        self._pages.setCurrentIndex(0)
        self._new_parameters = []
        for each in (self.name_form, self.flow_form):
            each.setVisible(each is form)
        self._hint.setVisible(not form)
        self._say("")
        if form:
            form.setFocus()

    @Slot()
    def _finish(self) -> None:
        self._rest()
        self.view.setFocus()

    def _say(self, problem: str) -> None:
        self.message.say(problem, "problem")
        self.declare.hide()

    def _edit(
        self, label: str, change: Callable[[str], str], places: dict[str, Point] | None = None
    ) -> None:
        """Change the text, or say why not and leave the form as it was typed."""
        session = self.document.session
        try:
            text = change(session.text)
        except InputError as problem:
            self._say(problem.advice)
            if isinstance(problem, UndeclaredNameError) and problem.name:
                self._undeclared = problem.name
                self.declare.setText(f"Add {problem.name[:30]} = {_FIRST_VALUE}")
                self.declare.show()
            return
        session = self._placed(places or {}) if places or session.appearance.places else session
        self.document.edit(label, replace(session, text=text))
        self._finish()

    def _placed(self, places: dict[str, Point]) -> Session:
        """Once one box has a place of its own, all keep theirs, so that none moves unasked."""
        session = self.document.session
        kept = {box.name: (box.x, box.y) for box in (self.diagram.boxes if self.diagram else ())}
        kept |= {name: place for name, place in session.appearance.places if name in kept}
        rounded = ((name, (round(x, 2), round(y, 2))) for name, (x, y) in (kept | places).items())
        return replace(session, appearance=replace(session.appearance, places=tuple(rounded)))

    def _move(self, name: str, x: float, y: float, is_by_key: bool) -> None:
        gesture = ("move", name) if is_by_key else None
        self.document.edit(f"Move {name}", self._placed({name: (x, y)}), gesture)

    def _arrange(self) -> None:
        self.document.change("appearance", "Arrange the diagram", places=())
        self.view.fit()

    def _open(self, subject: Item | Point) -> None:
        if isinstance(subject, ArrowItem):
            self._ask_flow(subject.arrow.source, subject.arrow.target, _flow_of(subject))
        elif isinstance(subject, BoxItem):
            self._ask_flow(subject.box.name)
        else:
            self._ask_name(subject)

    def _ask_name(self, place: Point | None = None) -> None:
        self._new_place = place
        self.name_form.name.clear()
        self._rest(self.name_form)

    def _add_compartment(self) -> None:
        typed = self.name_form.name.text().strip()

        def change(text: str) -> str:
            check_new_name(text, typed)
            return with_compartment(text, typed)

        places = {canonical(typed): self._new_place} if self._new_place else None
        self._edit(f"Add {typed}", change, places)

    def _ask_flow(
        self, source: str | None = None, target: str | None = None, flow: Flow | None = None
    ) -> None:
        self._edited = flow
        model = self.document.model
        rate = typed_text(model, flow.rate) if flow and model else ""
        self.flow_form.fill(list(self.view.boxes), source, target, rate)
        self._rest(self.flow_form)
        if source is None and target is None:
            self.flow_form.source.setFocus()

    def _set_flow(self) -> None:
        form = self.flow_form
        ends = form.source.currentData(), form.target.currentData()

        def change(text: str) -> str:
            for name in self._new_parameters:
                text = with_new_statement(text, f"{name} = {_FIRST_VALUE}")
            return with_arrow(text, *ends, form.rate.text(), self._edited)

        self._edit("Change a flow" if self._edited else "Add a flow", change)

    def _declare(self) -> None:
        self._new_parameters.append(self._undeclared)
        self._set_flow()

    def _delete(self, item: Item) -> None:
        if isinstance(item, BoxItem):
            self._edit(f"Remove {item.box.name}", lambda text: without_box(text, item.box.name))
        else:
            self._edit("Remove a flow", lambda text: without_arrow(text, _flow_of(item)))

    def _rewrite(self, page: RewritingPage) -> None:
        if self.document.model:
            page.begin(self.document.model)
            self._pages.setCurrentWidget(page)
            page.setFocus()


def _flow_of(item: ArrowItem) -> Flow:
    return Flow(item.arrow.source, item.arrow.target, item.arrow.rate)
