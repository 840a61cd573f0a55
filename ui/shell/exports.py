"""The plot, the curves, the errors and the model text, each to a file of its own."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QObject, Slot
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QWidget

from solver.files.atomic import write_atomically
from solver.files.session_file import refuse_to_replace_newer
from solver.problems import InputError

from ..bench import Bench
from ..widgets import dialogs
from .filing import Filing


class Exports(QObject):
    def __init__(self, bench: Bench, filing: Filing, window: QWidget) -> None:
        super().__init__(window)
        self._bench, self._filing, self._window = bench, filing, window

    def plot(self, picture: Callable[[], QImage]) -> None:
        if path := self._ask("Export the plot", ".png", "PNG image"):
            buffer = QBuffer()
            picture().save(buffer, "PNG")  # type: ignore[call-overload]
            self._write(path, bytes(buffer.data().data()))

    def curves(self) -> None:
        solution = self._bench.solution
        question, step = solution.question, solution.step
        if question and (path := self._ask("Export the curves", "-curves.csv", "CSV table")):
            row = None if step == solution.last_step else step
            target = "ui.solving.exporting:write_curves"
            # A job of its own, so that a second export does not supersede the first.
            writer = self._bench.job("tasks")
            writer.finished.connect(self._confirm)
            writer.failed.connect(self._refuse)
            writer.start(target, question.model, question.settings, row, path)

    def errors(self) -> None:
        from solver.notation.tables import table_csv

        from ..solving.tables import every_error

        text = table_csv(every_error(self._bench.solution))
        if path := self._ask("Export the errors", "-errors.csv", "CSV table"):
            self._write(path, text.encode())

    def model_text(self) -> None:
        self._filing.flushing.emit()
        if path := self._ask("Export the model text", ".txt", "Model text"):
            self._write(path, self._bench.document.session.text.encode(errors="replace"))

    def _ask(self, title: str, ending: str, kind: str) -> Path | None:
        path = dialogs.ask_path_to_save(self._window, title, self._filing.suggestion(ending), kind)
        try:
            if path:
                refuse_to_replace_newer(path)
        except InputError as problem:
            self._refuse(problem)
            return None
        return path

    def _write(self, path: Path, data: bytes) -> None:
        try:
            write_atomically(path, data)
        except InputError as problem:
            self._refuse(problem)
        else:
            self._confirm(path)

    @Slot(object)
    def _confirm(self, path: Path) -> None:
        self._bench.announced.emit(f"Wrote {path.name}")

    @Slot(object)
    def _refuse(self, problem: InputError) -> None:
        dialogs.show_problem(self._window, "Nothing was exported.", problem)
