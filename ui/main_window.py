"""The main window. It only assembles its parts."""

from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer, Slot
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMainWindow, QVBoxLayout, QWidget

from .bench import Bench
from .controls.method_bar import MethodBar
from .controls.stepper import Stepper
from .shell.faults import Faults
from .shell.filing import Filing
from .shell.home import Home
from .shell.menus import Menus
from .shell.recovery import Recovery
from .shell.status import StatusBar
from .shell.tab_order import move_focus
from .shell.workspace import Workspace
from .widgets.notice import Notice
from .widgets.pausing_field import PausingField

DATA_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


class MainWindow(QMainWindow):
    def __init__(self, bench: Bench, home: Home, name: str = "Untitled") -> None:
        super().__init__()
        self.bench, self._home = bench, home
        self.faults = Faults(home.log_file, self)
        self.filing = Filing(bench, home, self, name)
        self.recovery = Recovery(bench.document, self.filing, home.recovery_folder)
        self.method_bar = MethodBar(bench)
        self.stepper = Stepper(bench)
        self.complaint = Notice("Mistake in a setting")
        self.workspace = Workspace(bench, home)
        self.status = StatusBar(bench)
        menus = Menus(self, bench, home, self.filing, self.workspace)
        menus.fill(self.stepper, self.status.stop)
        self._lay_out()

        self.workspace.results.pages["Trajectories"].filled.connect(menus.offer_ways_to_start)
        self.method_bar.complained.connect(lambda text: self.complaint.say(text, "problem"))
        self.filing.changed.connect(self._show_title)
        self.filing.flushing.connect(self._flush_fields)
        self.filing.replaced.connect(self._reset_fields)
        bench.workers.faulted.connect(self.faults.report)
        self.setAcceptDrops(True)
        self.stepper.slider.setFocus()
        self._show_title()

    def open(self, path: Path) -> None:
        if path.suffix.lower() in DATA_SUFFIXES:
            self.workspace.data_panel().open_file(path)
        else:
            self.filing.open(path)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.stepper.take_key(event):
            super().keyPressEvent(event)

    def focusNextPrevChild(self, next: bool) -> bool:
        space, top = self.workspace, (self.method_bar, self.stepper, self.recovery.notice)
        panes = (*top, space.model, space.results, space.formulas, self.status)
        return move_focus(self, panes, next) or super().focusNextPrevChild(next)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(_files_in(event.mimeData())))

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _files_in(event.mimeData())
        event.setAccepted(bool(paths))
        # The program that the files came from waits for this event, so no dialog opens in it.
        QTimer.singleShot(0, self, lambda: self._open_dropped(paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.filing.may_discard())
        if event.isAccepted():
            self._home.keep("geometry", self.saveGeometry())
            self.workspace.keep_layout()
            self.recovery.close()

    def _open_dropped(self, paths: list[Path]) -> None:
        """One model, and then one table of data for it."""
        for is_data in (False, True):
            for path in [p for p in paths if (p.suffix.lower() in DATA_SUFFIXES) == is_data][:1]:
                self.open(path)

    def _lay_out(self) -> None:
        toolbar = QHBoxLayout()
        toolbar.setContentsMargins(4, 5, 4, 5)
        toolbar.addWidget(self.method_bar, 1)
        toolbar.addWidget(self.stepper)
        centre = QWidget()
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(toolbar)
        column.addWidget(self.complaint)
        column.addWidget(self.recovery.notice)
        column.addWidget(self.workspace, 1)
        self.setCentralWidget(centre)
        self.setStatusBar(self.status)
        if not self.restoreGeometry(self._home.layout("geometry")):
            room = QApplication.primaryScreen().availableGeometry()
            self.resize(min(1500, room.width() - 6), min(940, room.height() - 34))

    @Slot()
    def _show_title(self) -> None:
        # Qt takes the first [*] for the place of the modified mark.
        self.setWindowTitle(f"{self.filing.name.replace('[*]', '[*][*]')}[*] – Epiterate")
        self.setWindowModified(self.filing.is_modified)

    @Slot()
    def _flush_fields(self) -> None:
        self.workspace.model.commit()
        self.method_bar.iterations.interpretText()
        for field in self.findChildren(PausingField):
            field.commit()

    @Slot()
    def _reset_fields(self) -> None:
        self.workspace.model.forms.reset()
        for field in self.findChildren(PausingField):
            field.reset()


def _files_in(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
