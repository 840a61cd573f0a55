"""The three panes: the model at the left, results above, and formulas below."""

from typing import Any

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QSplitter, QTabWidget

from ..bench import Bench
from ..controls.choosing import options_in_use
from ..model.panel import ModelPanel
from .home import Home
from .tabs import LazyPage, Tabs

RESULTS = {
    "Trajectories": "ui.plots.trajectories_tab:TrajectoriesTab",
    "Errors": "ui.plots.errors_tab:ErrorsTab",
    "Compare": "ui.compare.panel:ComparePanel",
    "Analysis": "ui.analysis.panel:AnalysisPanel",
    "Data": "ui.data.panel:DataPanel",
}
FORMULAS = {
    "Iterates": "ui.formulas.iterates_panel:IteratesPanel",
    "Derivation": "ui.formulas.derivation_panel:DerivationPanel",
}


class Workspace(QSplitter):
    def __init__(self, bench: Bench, home: Home) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._document, self._home = bench.document, home
        self.model = ModelPanel(bench)
        self.options = LazyPage("ui.controls.options_panel:OptionsPanel", bench)
        self.model.tabs.addTab(self.options, "Options")
        self.results = Tabs("Results", RESULTS, bench)
        self.formulas = Tabs("Formulas", FORMULAS, bench)
        self._right = QSplitter(Qt.Orientation.Vertical)
        self._right.addWidget(self.results)
        self._right.addWidget(self.formulas)
        self.addWidget(self.model)
        self.addWidget(self._right)
        self.setStretchFactor(1, 1)
        self._splitters = {"across": self, "down": self._right}
        for (name, splitter), sizes in zip(
            self._splitters.items(), ([400, 960], [570, 430]), strict=True
        ):
            splitter.setSizes(sizes)
            splitter.restoreState(home.layout(name))
            splitter.setChildrenCollapsible(False)
        self._follow()

        look = self._document.look
        self.results.currentChanged.connect(lambda: look(tab=self.results.title))
        self.formulas.currentChanged.connect(lambda: look(formula_tab=self.formulas.title))
        self._document.changed.connect(self._follow)

    @property
    def trajectories(self) -> Any:
        return self.results.panel("Trajectories")

    def pages(self) -> list[tuple[QTabWidget, int]]:
        """Every tab of every pane."""
        panes = (self.results, self.formulas, self.model.tabs)
        return [(tabs, index) for tabs in panes for index in range(tabs.count())]

    def turn_to(self, tabs: QTabWidget, index: int) -> None:
        if tabs is self.formulas:
            self.results.turn_to("Trajectories")
        tabs.setCurrentIndex(index)
        tabs.tabBar().setFocus()

    def data_panel(self) -> Any:
        """Brought to the front."""
        self.results.turn_to("Data")
        return self.results.panel("Data")

    def picture(self) -> QImage:
        """The plots of the Errors tab if that is in front, else the trajectories."""
        if self.results.title != "Errors":
            self.results.turn_to("Trajectories")
        return self.results.panel(self.results.title).picture()

    def keep_layout(self) -> None:
        for name, splitter in self._splitters.items():
            self._home.keep(name, splitter.saveState())

    @Slot()
    def _follow(self) -> None:
        session = self._document.session
        self.results.turn_to(session.view.tab)
        self.formulas.turn_to(session.view.formula_tab)
        # The other tabs need the whole height, and an empty model has no formulas.
        has_formulas = self.results.title == "Trajectories" and self._document.model is not None
        self.formulas.setVisible(has_formulas)
        count = options_in_use(session.settings)
        title = f"Options ({count} in use)" if count else "Options"
        tabs = self.model.tabs
        if title != tabs.tabText(tabs.indexOf(self.options)):
            tabs.setTabText(tabs.indexOf(self.options), title)
