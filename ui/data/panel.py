"""The Data tab: observations over the model's curves, and the fit of one to the other."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt, Slot
from PySide6.QtGui import QAction, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QGridLayout,
    QHBoxLayout,
    QProgressBar,
    QSizePolicy,
    QSplitter,
    QStackedLayout,
    QWidget,
)

from solver.files.encoding import read_bytes
from solver.fitting.choices import with_data
from solver.fitting.points import data_points, time_label
from solver.fitting.summary import fit_blocks, fit_figure
from solver.notation.blocks import paragraph
from solver.notation.figures import Figure
from solver.problems import InputError
from solver.session.appearance import PALETTE
from solver.session.observations import Observations

from ..bench import Bench
from ..typeset.blocks_view import BlocksView
from ..widgets.basics import button, plain_label
from ..widgets.dialogs import ask_path_to_open, show_problem
from ..widgets.empty_state import EmptyState
from ..widgets.notice import Notice
from .fit_plot import FitPlot
from .fitter import Fitter
from .setup import FitSetup
from .table_dialog import TableDialog

_FILES = "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm);;All files (*)"
_SETUP_WIDTH = 330
_BEFORE_FIT = "Say what each series observes, tick the values to estimate, and press Fit."


class DataPanel(QWidget):
    def __init__(self, bench: Bench) -> None:
        super().__init__()
        self._bench, self._document = bench, bench.document
        self._drawn_from: object = None
        self._folder = Path.cwd()
        self._colours: list[str] = []
        self.dialog: TableDialog | None = None
        self.fitter = Fitter(bench)
        self.source = plain_label(quiet=True)
        self.setup = FitSetup(bench.document)
        self.plot = FitPlot()
        self.results = BlocksView()
        self.results.setAccessibleName("Estimates")
        self.notice = Notice("Data message")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumHeight(6)
        self.progress.setAccessibleName("Progress of the fit")
        self.fit_button = button("Fit", self._fit_or_stop)
        self.apply_button = button("Apply", self.fitter.apply, "Put the estimates into the model")
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self._empty_page())
        self._pages.addWidget(self._fitting_page())
        self._document.changed.connect(self._refresh)
        self.fitter.changed.connect(self._show_fit)
        self.fitter.job.changed.connect(self._show_progress)
        self.setup.free.judged.connect(self._show_fit)

    def _empty_page(self) -> QWidget:
        page = EmptyState()
        opening, pasting = QAction("Open a table…", self), QAction("Paste cells", self)
        opening.triggered.connect(self.choose_file)
        pasting.triggered.connect(self.paste_cells)
        pasting.setShortcut(QKeySequence.StandardKey.Paste)
        pasting.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.addAction(pasting)
        page.offer(opening)
        page.offer(pasting)
        advice = "Open a CSV, TSV or XLSX file of counts, or paste cells from a spreadsheet."
        page.say("Fit the model to your data", advice, with_offers=True)
        return page

    def _fitting_page(self) -> QWidget:
        tools = QHBoxLayout()
        tools.addWidget(button("Open a table…", self.choose_file))
        tools.addWidget(button("Paste cells", self.paste_cells))
        tools.addWidget(button("Remove data", self._remove))
        tools.addWidget(self.source, 1)
        self.source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setup.setFixedWidth(_SETUP_WIDTH)
        self.setup.buttons.addWidget(self.fit_button)
        self.setup.buttons.addWidget(self.apply_button)
        findings = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        findings.addWidget(self.plot)
        findings.addWidget(self.results)
        findings.setSizes([360, 200])
        page = QWidget()
        grid = QGridLayout(page)
        grid.addLayout(tools, 0, 0, 1, 2)
        # What comes and goes is on the right, so that Fit and Stop stay under the pointer.
        grid.addWidget(self.setup, 1, 0, 3, 1)
        grid.addWidget(findings, 1, 1)
        grid.addWidget(self.progress, 2, 1)
        grid.addWidget(self.notice, 3, 1)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(1, 1)
        return page

    @Slot()
    def choose_file(self) -> None:
        if path := ask_path_to_open(self, "Open a table", self._folder, _FILES):
            self.open_file(path)

    def open_file(self, path: str | Path) -> None:
        self._folder = Path(path).parent
        try:
            self._preview(read_bytes(path), Path(path).name)
        except InputError as problem:
            show_problem(self, "The table cannot be opened.", problem)

    @Slot()
    def paste_cells(self) -> None:
        if text := QApplication.clipboard().text():
            self._preview(text.encode(errors="replace"), "pasted cells")
        else:
            problem = InputError("The clipboard holds no text.", "Copy the cells first.")
            show_problem(self, "There is nothing to paste.", problem)

    def current_figure(self) -> Figure | None:
        tracks = self.fitter.tracks
        label = time_label(self._document.session.observations)
        colours = dict(zip((p.series for p in self.plot.points), self._colours, strict=True))
        return fit_figure(tracks, colours, label) if tracks else None

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()
        self._show_fit()

    def _preview(self, content: bytes, source: str) -> None:
        if self.dialog:
            self.dialog.reject()
        self.dialog = TableDialog(self._bench, content, source, self)
        self.dialog.finished.connect(self._take_table)
        self.dialog.open()

    @Slot(int)
    def _take_table(self, is_accepted: int) -> None:
        dialog, self.dialog = self.dialog, None
        assert dialog
        dialog.deleteLater()
        if is_accepted:
            session = self._document.session
            observations = with_data(
                session.observations, dialog.reading.data, self._document.model
            )
            self._document.edit("Open data", replace(session, observations=observations))

    def _remove(self) -> None:
        self._document.edit(
            "Remove data", replace(self._document.session, observations=Observations())
        )

    def _fit_or_stop(self) -> None:
        if self.fitter.job.busy:
            self.fitter.stop()
        else:
            self.fitter.start()

    @Slot()
    def _refresh(self) -> None:
        # A fit goes on behind another tab, but not once its model has changed.
        if not self.isVisible() and not self.fitter.job.busy:
            return
        session, model = self._document.session, self._document.model
        inputs = (model, self._document.problem, session.observations, session.appearance)
        if inputs != self._drawn_from:
            self._drawn_from = inputs
            self._show_observations(session.observations)
        self.fitter.follow()

    def _show_observations(self, observations: Observations) -> None:
        data, model = observations.data, self._document.model
        self._pages.setCurrentIndex(int(bool(data.series)))
        self.source.setText(f"{data.source}: {len(data.series)} series")
        self.setup.refresh()
        points = data_points(observations)
        own = self._document.session.appearance.colours_of(model.names if model else ())
        colours = [
            own.get(each.quantity.removeprefix("new(").rstrip(")"), PALETTE[-1 - i % len(PALETTE)])
            for i, each in enumerate(points)
        ]
        self._colours = colours
        self.plot.show_points(points, colours, time_label(observations))
        self._show_message()

    @Slot()
    def _show_fit(self) -> None:
        fitter = self.fitter
        if fitter.tracks is not self.plot.tracks:
            self.plot.show_tracks(fitter.tracks)
        self.results.set_blocks(
            fit_blocks(fitter.result) if fitter.result else [paragraph(_BEFORE_FIT)]
        )
        self.results.set_dimmed(bool(fitter.result) and not fitter.is_current)
        self.fit_button.setEnabled(fitter.can_fit and not self.setup.free.problem)
        self.apply_button.setEnabled(fitter.can_apply)
        self._show_progress()
        self._show_message()

    @Slot()
    def _show_progress(self) -> None:
        job = self.fitter.job
        self.fit_button.setText("Stop" if job.busy else "Fit")
        self.fit_button.setAccessibleName(self.fit_button.text())
        self.progress.setVisible(job.busy)
        self.progress.setMaximum(round(job.progress.total) if job.progress else 0)
        self.progress.setValue(round(job.progress.done) if job.progress else 0)

    def _show_message(self) -> None:
        has_data = bool(self._document.session.observations.data.series)
        if problem := has_data and (self.setup.free.problem or self.fitter.problem):
            self.notice.say(problem, "problem")
        elif has_data and self._document.problem:
            self.notice.say("The model has a mistake, so there is no curve.", "warning")
        else:
            self.notice.say("Stopped." if self.fitter.is_stopped else "")
