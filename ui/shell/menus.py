"""The menu bar. A dialog is imported when it is first asked for."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import platformdirs
from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from solver.files.examples import examples
from solver.problems import InputError

from ..bench import Bench
from ..controls.stepper import Stepper
from ..solving.zoom import scaled
from ..theme import THEMES, apply_theme
from ..widgets import dialogs
from .exports import Exports
from .filing import Filing
from .home import Home
from .tabs import imported
from .workspace import Workspace

Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(
        self, window: QMainWindow, bench: Bench, home: Home, filing: Filing, workspace: Workspace
    ) -> None:
        super().__init__(window)
        self._window, self._bench, self._home = window, bench, home
        self._filing, self._workspace = filing, workspace
        self._document, self._solution = bench.document, bench.solution
        self._manual: Any = None
        # What must hold for an action to be enabled, or to be checked.
        self._needs: dict[QAction, Callable[[], object]] = {}
        self._checks: dict[QAction, Callable[[], bool]] = {}
        self._ways_to_start: list[QAction | QMenu] = []
        self._document.changed.connect(self._follow)
        self._solution.changed.connect(self._follow)

    def fill(self, stepper: Stepper, stop: QAction) -> None:
        bar = self._window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._fill_edit(bar.addMenu("&Edit"))
        self._fill_view(bar.addMenu("&View"))
        self._fill_solve(bar.addMenu("&Solve"), stepper, stop)
        self._ways_to_start.append(self._lazy(bar.addMenu("E&xamples"), self._fill_examples))
        self._fill_help(bar.addMenu("&Help"))
        self._follow()

    @Slot(QWidget)
    def offer_ways_to_start(self, trajectories: Any) -> None:
        for way in self._ways_to_start:
            trajectories.empty.offer(way)

    def _fill_file(self, menu: QMenu) -> None:
        filing = self._filing
        self._add(menu, "&New", filing.new, Key.New)
        self._ways_to_start.append(self._add(menu, "&Open…", filing.choose_and_open, Key.Open))
        self._lazy(menu.addMenu("Open &recent"), self._fill_recent)
        self._add(menu, "Open &data…", lambda: self._workspace.data_panel().choose_file())
        menu.addSeparator()
        self._add(menu, "&Save", filing.save, Key.Save)
        self._add(menu, "Save &as…", filing.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        self._fill_export(menu.addMenu("&Export"))
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q")

    def _fill_export(self, menu: QMenu) -> None:
        exports, solution = Exports(self._bench, self._filing, self._window), self._solution
        self._add_dialog(menu, "&Report…", "ui.publishing.report_dialog:export_report", "Ctrl+R")
        self._add_dialog(menu, "&Figure…", "ui.publishing.figure_dialog:export_figure", "Ctrl+E")
        menu.addSeparator()
        plot = self._add(menu, "&Plot as PNG…", lambda: exports.plot(self._workspace.picture))
        curves = self._add(menu, "&Curves as CSV…", exports.curves)
        errors = self._add(menu, "&Errors as CSV…", exports.errors)
        self._needs[plot] = lambda: solution.is_current and solution.is_settled
        self._needs[curves] = lambda: solution.is_current
        self._needs[errors] = lambda: solution.is_measured
        menu.addSeparator()
        text = self._add(menu, "Model as &text…", exports.model_text)
        self._needs[text] = lambda: self._document.session.text
        self._add_dialog(menu, "Model as &SBML…", "ui.importing.sbml_export:export_sbml")

    def _fill_edit(self, menu: QMenu) -> None:
        history = self._document.history
        undo, redo = (
            history.createUndoAction(menu, "&Undo"),
            history.createRedoAction(menu, "&Redo"),
        )
        undo.setShortcut(Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        menu.addActions([undo, redo])
        menu.addSeparator()
        target = "ui.importing.paste_dialog:paste_equations"
        paste = self._add(menu, "&Paste equations…", partial(self._open, target), "Ctrl+Shift+V")
        self._ways_to_start.append(paste)
        copy = menu.addMenu("&Copy model as")
        copy.aboutToShow.connect(partial(self._fill_copy, copy))
        self._needs[copy.menuAction()] = lambda: self._solution.question

    def _fill_view(self, menu: QMenu) -> None:
        for number, (tabs, index) in enumerate(self._workspace.pages(), 1):
            turn = partial(self._workspace.turn_to, tabs, index)
            key = f"Ctrl+{number}" if number < 10 else "Ctrl+,"
            self._add(menu, tabs.tabText(index).partition(" (")[0], turn, key)
        menu.addSeparator()
        self._add_switch(menu, "&Separate plots", "separate", "Ctrl+G")
        self._add_switch(menu, "&Logarithmic scale", "logarithmic", "Ctrl+L")
        zoom_in = self._add(menu, "Zoom &in", partial(self._zoom, 0.5))
        zoom_in.setShortcuts([QKeySequence("Ctrl++"), QKeySequence("Ctrl+=")])
        self._add(menu, "Zoom &out", partial(self._zoom, 2), "Ctrl+-")
        self._add(menu, "Move &earlier", partial(self._zoom, 1, -0.4), "Ctrl+[")
        self._add(menu, "Move late&r", partial(self._zoom, 1, 0.4), "Ctrl+]")
        fit = partial(self._document.look, time_range=None, value_range=None)
        self._add(menu, "&Fit the plot", fit, "Ctrl+0")
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(menu)
        for theme in THEMES:
            action = self._add(themes, f"&{theme.title()}", partial(self._choose_theme, theme))
            action.setCheckable(True)
            action.setChecked(theme == self._home.theme)
            group.addAction(action)

    def _fill_solve(self, menu: QMenu, stepper: Stepper, stop: QAction) -> None:
        menu.addActions([stepper.first, stepper.back, stepper.forward, stepper.last, stepper.play])
        menu.addSeparator()
        menu.addActions([stepper.earlier, stepper.later])
        menu.addSeparator()
        menu.addAction(stop)
        self._add(menu, "Solve &again", self._bench.retried.emit, "F5")
        menu.addSeparator()
        self._add_dialog(
            menu, "&Check a printed series…", "ui.checking.dialog:check_series", "Ctrl+K"
        )

    def _fill_help(self, menu: QMenu) -> None:
        self._add(menu, "&Manual", partial(self._show_manual, "README.md"), "F1")
        self._add(menu, "&Keys", partial(self._show_manual, "window.md", "keys"))
        menu.addSeparator()
        if sys.platform == "linux":
            self._add(menu, "Add to the applications &list", self._install_entry)
        self._add(menu, "&About Epiterate", self._show_about)

    def _fill_examples(self, menu: QMenu) -> None:
        menu.setToolTipsVisible(True)
        for example in examples():
            action = self._add(
                menu, _literal(example.title), partial(self._filing.open_example, example)
            )
            action.setToolTip(example.source)
            action.setStatusTip(f"Source: {example.source}")

    def _fill_recent(self, menu: QMenu) -> None:
        for path in self._home.recent_files:
            self._add(
                menu, _literal(f"{path.name}  ({path.parent})"), partial(self._filing.open, path)
            )
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    def _fill_copy(self, menu: QMenu) -> None:
        from ..formulas.copying import fill_copy_model_menu

        if menu.isEmpty():
            fill_copy_model_menu(menu, self._bench)

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], key: Key | str = ""
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcut(QKeySequence(key))
        action.triggered.connect(lambda: act())
        return action

    def _add_dialog(self, menu: QMenu, text: str, target: str, key: str = "") -> None:
        action = self._add(menu, text, partial(self._open, target), key)
        self._needs[action] = lambda: self._solution.question

    def _add_switch(self, menu: QMenu, text: str, field: str, key: str) -> None:
        def is_on() -> bool:
            return bool(getattr(self._document.session.view, field))

        def switch() -> None:
            self._document.look(value_range=None, **{field: not is_on()})

        action = self._add(menu, text, switch, key)
        action.setCheckable(True)
        self._checks[action] = is_on

    def _lazy(self, menu: QMenu, fill: Callable[[QMenu], None]) -> QMenu:
        def refill() -> None:
            menu.clear()
            fill(menu)

        menu.aboutToShow.connect(refill)
        return menu

    @Slot()
    def _follow(self) -> None:
        for action, need in self._needs.items():
            action.setEnabled(bool(need()))
        for action, is_on in self._checks.items():
            action.setChecked(is_on())

    def _open(self, target: str) -> None:
        self._filing.flushing.emit()
        imported(target)(self._bench, self._window)

    def _zoom(self, factor: float, shift: float = 0) -> None:
        session = self._document.session
        times = scaled(session.view, float(session.settings.until), factor, shift)
        self._document.look(time_range=times, value_range=None)

    def _choose_theme(self, theme: str) -> None:
        self._home.keep("theme", theme)
        apply_theme(theme)

    def _show_manual(self, page: str, heading: str = "") -> None:
        from .manual import Manual

        self._manual = self._manual or Manual(self._window)
        self._manual.show()
        self._manual.activateWindow()
        self._manual.turn_to(page, heading)

    def _show_about(self) -> None:
        from .about import AboutBox

        AboutBox(self._document.session.settings.method, self._window).open()

    def _install_entry(self) -> None:
        from .desktop import install_entry

        try:
            self._bench.announced.emit(f"Wrote {install_entry(platformdirs.user_data_path())}")
        except InputError as problem:
            dialogs.show_problem(self._window, "Epiterate was not added.", problem)


def _literal(text: str) -> str:
    """A menu reads & as the mark of a shortcut letter."""
    return text.replace("&", "&&")
