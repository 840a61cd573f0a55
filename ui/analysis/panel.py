"""The Analysis tab: a list of pages, each built when it is first opened."""

from PySide6.QtCore import QSignalBlocker, Slot
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from solver.notation.figures import Figure
from solver.session.analysis import Sweep

from ..bench import Bench
from ..diagram.panel import DiagramPanel
from ..panel import Panel
from ..widgets.basics import named
from .forms import BifurcationForm, FamilyForm, MapForm, PlaneForm
from .page_view import Layout, PageView
from .side_forms import InfectionForm, UncertaintyForm

DIAGRAM = "Diagram"
# The titles are those of `solver.analysis.pages.SECTIONS`.
LAYOUTS = {
    "Region": Layout(),
    "R0": Layout(InfectionForm),
    "Equilibria": Layout(),
    "Bifurcation": Layout(BifurcationForm, 0.78, is_stacked=True),
    "Phase plane": Layout(PlaneForm, 0.88, is_stacked=True),
    "Outbreak": Layout(figure_share=0.5),
    "Sensitivity": Layout(figure_share=0.5),
    "Family": Layout(FamilyForm, 0.88, is_stacked=True),
    "R0 map": Layout(MapForm, 0.86, is_stacked=True),
    "Uncertainty": Layout(UncertaintyForm, 0.58, is_stacked=True),
}
TITLES = (DIAGRAM, *LAYOUTS)


class AnalysisPanel(Panel):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self._pages: dict[str, QWidget] = {}
        self._stack = QStackedWidget()
        self.titles = named(QListWidget(), "Pages of the analysis")
        self.titles.addItems(TITLES)
        self.titles.setSpacing(2)
        self.titles.setFixedWidth(self.titles.sizeHintForColumn(0) + 24)
        self.orders = named(QPushButton("One curve\nper order"), "One curve per order")
        self.orders.setToolTip("Plot every compartment for several orders of the derivative")
        left = QVBoxLayout()
        left.addWidget(self.titles)
        left.addWidget(self.orders)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 6, 6, 6)
        row.addLayout(left)
        row.addWidget(self._stack, 1)
        self.titles.currentTextChanged.connect(self._turn_to)
        self.orders.clicked.connect(self._sweep_order)

    @property
    def page(self) -> QWidget | None:
        return self._stack.currentWidget()

    def current_figure(self) -> Figure | None:
        page = self.page
        return page.current_figure() if isinstance(page, PageView) else None

    @Slot(str)
    def _turn_to(self, title: str) -> None:
        self.document.look(analysis_page=title)

    def catch_up(self) -> None:
        model, title = self.document.model, self.document.session.view.analysis_page
        title = title if title in TITLES else DIAGRAM
        if title not in self._pages:
            self._pages[title] = self._new_page(title)
            self._stack.addWidget(self._pages[title])
        self._stack.setCurrentWidget(self._pages[title])
        with QSignalBlocker(self.titles):
            self.titles.setCurrentRow(TITLES.index(title))
        self.orders.setVisible(model is not None and model.is_fractional)

    def _new_page(self, title: str) -> QWidget:
        if title == DIAGRAM:
            return DiagramPanel(self.bench)
        return PageView(self.bench, title, LAYOUTS[title])

    @Slot()
    def _sweep_order(self) -> None:
        if model := self.document.model:
            family = Sweep(model.derivative.order)
            self.document.change(
                "analysis", "Plot one curve per order", family=family, family_of_all=True
            )
            self._turn_to("Family")
