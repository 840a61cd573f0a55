"""Opening a file in a solver process, for those that are slow to read."""

from pathlib import Path

from solver.files.opening import FileKind, open_file
from solver.progress import Progress, Watcher
from solver.session.session import Session


def read_file(path: Path, *, watch: Watcher) -> tuple[Session, FileKind]:
    watch(Progress(f"Opening {path.name}"))
    return open_file(path)
