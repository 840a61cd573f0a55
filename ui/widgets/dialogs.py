"""The small dialogs that several parts of the window need."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from solver.problems import InputError

Button = QMessageBox.StandardButton

_export_folders = [Path.home()]


def ask(parent: QWidget, question: str, buttons: Button = Button.Ok) -> Button:
    """The first of Save, Cancel and OK among `buttons` is the default."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Epiterate", question, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setDefaultButton(next(b for b in (Button.Save, Button.Cancel, Button.Ok) if b & buttons))
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def show_problem(parent: QWidget, headline: str, problem: InputError) -> None:
    ask(parent, f"{headline}\n\n{problem}")


def ask_path_to_open(parent: QWidget, title: str, folder: Path, kinds: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(folder), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def ask_path_to_save(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    """A name typed without a suffix gets that of `suggestion`."""
    dialog = QFileDialog(parent, title, str(suggestion.parent), f"{kind} (*{suggestion.suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.selectFile(suggestion.name)
    return _chosen(dialog)


def ask_path_to_export(parent: QWidget, title: str, name: str, kind: str) -> Path | None:
    """Starts in the folder of the export before, since a manuscript's files belong together."""
    path = ask_path_to_save(parent, title, _export_folders[-1] / name, kind)
    if path:
        _export_folders[-1] = path.parent
    return path


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path
