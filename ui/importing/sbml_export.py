"""File → Export → SBML."""

from typing import cast

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QWidget

from solver.files.atomic import write_atomically
from solver.problems import InputError

from ..bench import Bench
from ..widgets.dialogs import ask_path_to_export, show_problem


def export_sbml(bench: Bench, parent: QWidget) -> None:
    _Export(bench, parent).start()


class _Export(QObject):
    """Asks for a file only once the model has proved fit for SBML."""

    def __init__(self, bench: Bench, parent: QWidget) -> None:
        super().__init__(parent)
        self._bench = bench
        self._job = bench.job("tasks")
        self._job.finished.connect(self._save)
        self._job.failed.connect(self._refuse)
        self._job.stopped.connect(self.deleteLater)

    @property
    def _window(self) -> QWidget:
        # Not stored: if this object held the last reference to its parent, deleting it would crash.
        return cast(QWidget, self.parent())

    def start(self) -> None:
        document = self._bench.document
        if document.problem:
            self._refuse(document.problem)
        else:
            self._job.start("solver.files.sbml.writing:sbml_text", document.model)

    @Slot(object)
    def _save(self, text: str) -> None:
        try:
            if path := ask_path_to_export(self._window, "Export as SBML", "model.xml", "SBML"):
                write_atomically(path, text.encode())
                self._bench.announced.emit(f"Exported {path.name}")
        except InputError as problem:
            self._refuse(problem)
        self.deleteLater()

    @Slot(object)
    def _refuse(self, problem: InputError) -> None:
        show_problem(self._window, "The model was not exported.", problem)
        self.deleteLater()
