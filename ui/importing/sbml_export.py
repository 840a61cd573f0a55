"""File → Export → SBML."""

from PySide6.QtCore import QObject, Qt, Slot
from PySide6.QtWidgets import QMessageBox, QWidget

from solver.files.atomic import write_atomically
from solver.problems import InputError

from ..bench import Bench
from ..publishing.exporting import ask_for_path


def export_sbml(bench: Bench, parent: QWidget) -> None:
    _Export(bench, parent).start()


class _Export(QObject):
    """Asks for a file only once the model has proved fit for SBML."""

    def __init__(self, bench: Bench, parent: QWidget) -> None:
        super().__init__(parent)
        self._bench = bench
        self._window = parent
        self._job = bench.job("tasks")
        self._job.finished.connect(self._save)
        self._job.failed.connect(self._refuse)
        self._job.stopped.connect(self.deleteLater)

    def start(self) -> None:
        document = self._bench.document
        if document.problem or document.model is None:
            self._refuse(InputError("The model has a mistake.", str(document.problem or "")))
        else:
            self._job.start("solver.files.sbml.writing:sbml_text", document.model)

    @Slot(object)
    def _save(self, text: str) -> None:
        try:
            if path := ask_for_path(self._window, "model.xml", "SBML"):
                write_atomically(path, text.encode())
                self._bench.announced.emit(f"Exported {path.name}")
        except InputError as problem:
            self._refuse(problem)
        self.deleteLater()

    @Slot(object)
    def _refuse(self, problem: InputError) -> None:
        box = QMessageBox(QMessageBox.Icon.Warning, "Export SBML", "", parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(problem.advice)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()
        self.deleteLater()
