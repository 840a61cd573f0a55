"""Which file the document belongs to: new, open, save, and the question before losing work."""

from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from solver.files.examples import Example
from solver.files.opening import FileKind, open_file
from solver.files.session_file import save_session
from solver.problems import InputError
from solver.session.session import Session
from solver.session.view import View
from solver.settings import Settings

from ..bench import Bench
from ..widgets import dialogs
from ..widgets.dialogs import Button
from .home import Home

KINDS = "Sessions and models (*.epiterate *.txt *.xml *.sbml);;All files (*)"
QUICK_BYTES = 200_000
# SBML names no interval. Its models mostly run for months, in numbers of many digits, and with
# one compartment so large that the others would lie flat beside it.
_SBML_SETTINGS = Settings("jvim", until=Fraction(100), tolerance=1e-6)
_SBML_VIEW = View(decimal=True, separate=True)


class Filing(QObject):
    # The name, the file or the modified mark changed.
    changed = Signal()
    # Fields should hand over what is half typed.
    flushing = Signal()
    # Another session took the place of the old one.
    replaced = Signal()

    def __init__(self, bench: Bench, home: Home, window: QWidget, name: str) -> None:
        super().__init__(window)
        self.name = name
        # Only ever a session file: model text and SBML cannot hold what Save writes.
        self.path: Path | None = None
        self.is_modified = False
        self._bench, self._document = bench, bench.document
        self._home, self._window = home, window
        self._saved: Session | None = bench.document.session
        self._stamp: int | None = None
        self._opening: tuple[Path, Session] | None = None
        self._reader = bench.job("tasks")
        self._reader.finished.connect(self._take_read)
        self._reader.failed.connect(self._refuse)
        self._document.changed.connect(self._compare)

    @property
    def folder(self) -> Path:
        recent = [self.path] if self.path else self._home.recent_files
        return recent[0].parent if recent and recent[0].parent.is_dir() else Path.home()

    def suggestion(self, ending: str) -> Path:
        return self.folder / f"{self.name}{ending}"

    def new(self) -> None:
        if self.may_discard():
            self.adopt(Session(), "Untitled")

    def open_example(self, example: Example) -> None:
        if self.may_discard():
            self.adopt(example.session(), example.path.stem)

    def choose_and_open(self) -> None:
        if path := dialogs.ask_path_to_open(self._window, "Open", self.folder, KINDS):
            self.open(path)

    def open(self, path: Path) -> None:
        if not self.may_discard():
            return
        self._opening = (path.absolute(), self._document.session)
        if _is_slow_to_read(path):
            self._reader.start("ui.shell.reading:read_file", path.absolute())
            return
        try:
            self._take_read(open_file(path))
        except InputError as problem:
            self._refuse(problem)

    def adopt(
        self, session: Session, name: str, path: Path | None = None, is_saved: bool = True
    ) -> None:
        self._reader.stop()
        self.name, self.path = name, path
        self._saved = session if is_saved else None
        # Recovered work has no stamp, so Save asks before it replaces a file changed since.
        self._stamp = _stamp_of(path) if is_saved else None
        self._bench.solution.forget()
        self._document.open(session)
        self.replaced.emit()
        self.changed.emit()

    def save(self) -> bool:
        if self.path is None:
            return self.save_as()
        if _stamp_of(self.path) not in (self._stamp, None):
            question = f"{self.path.name} may have been changed elsewhere. Replace it?"
            if dialogs.ask(self._window, question, Button.Yes | Button.Cancel) != Button.Yes:
                return False
        return self.save_to(self.path)

    def save_as(self) -> bool:
        suggestion = self.suggestion(".epiterate")
        path = dialogs.ask_path_to_save(self._window, "Save as", suggestion, "Epiterate session")
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        self.flushing.emit()
        try:
            save_session(self._document.session, path)
        except InputError as problem:
            dialogs.show_problem(self._window, "The session was not saved.", problem)
            return False
        self.name, self.path, self._stamp = path.stem, path.absolute(), _stamp_of(path)
        self._saved, self.is_modified = self._document.session, False
        # This also ends a run of merging edits, so that Undo can return to what was saved.
        self._document.history.setClean()
        self._home.add_recent(self.path)
        self._bench.announced.emit(f"Saved {path.name}")
        self.changed.emit()
        return True

    def may_discard(self) -> bool:
        self.flushing.emit()
        if not self.is_modified:
            return True
        question = f"Save the changes to “{self.name}”?\n\nThey are lost otherwise."
        answer = dialogs.ask(self._window, question, Button.Save | Button.Discard | Button.Cancel)
        return self.save() if answer == Button.Save else answer == Button.Discard

    @Slot()
    def _compare(self) -> None:
        session = self._document.session
        is_modified = self._saved is None or replace(self._saved, view=session.view) != session
        if is_modified != self.is_modified:
            self.is_modified = is_modified
            self.changed.emit()

    @Slot(object)
    def _take_read(self, read: tuple[Session, FileKind]) -> None:
        assert self._opening
        (session, kind), (path, before) = read, self._opening
        if kind == "sbml":
            session = replace(session, settings=_SBML_SETTINGS, view=_SBML_VIEW)
        now = self._document.session
        # The user may have gone on editing while the file was read.
        if replace(before, view=now.view) == now or self.may_discard():
            self.adopt(session, path.stem, path if kind == "session" else None)
            self._home.add_recent(path)

    @Slot(object)
    def _refuse(self, problem: InputError) -> None:
        dialogs.show_problem(self._window, "The file was not opened.", problem)


def _stamp_of(path: Path | None) -> int | None:
    try:
        return path.stat().st_mtime_ns if path else None
    except OSError:
        return None


def _is_slow_to_read(path: Path) -> bool:
    """A large file, or XML, which needs libSBML."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            start = file.read(QUICK_BYTES + 1)
    except OSError:
        return False
    return len(start) > QUICK_BYTES or start.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"<"
