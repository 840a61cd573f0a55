"""Unsaved work on disk. Each window locks its own snapshot for as long as it lives."""

import json
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile

from solver.files.atomic import write_atomically
from solver.files.session_file import parse_session, session_text
from solver.session.session import Session


@dataclass(frozen=True)
class Work:
    session: Session
    name: str
    path: Path | None
    # It was restored, and the window ended again before the next snapshot.
    is_suspect: bool = False


class Snapshot:
    def __init__(self, file: Path) -> None:
        self.file = file
        self._lock = QLockFile(str(file.with_suffix(".lock")))
        # A lock is stale when its process is gone, never because of its age.
        self._lock.setStaleLockTime(0)

    @classmethod
    def fresh(cls, folder: Path) -> "Snapshot":
        return cls(folder / f"{uuid.uuid4().hex}.json")

    def claim(self) -> bool:
        with suppress(OSError):
            self.file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, work: Work) -> None:
        self.claim()
        path = work.path and str(work.path)
        record = {"name": work.name, "path": path, "session": session_text(work.session)}
        record |= {"suspect": "yes"} if work.is_suspect else {}
        write_atomically(self.file, json.dumps(record).encode())

    def read(self) -> Work | None:
        """None for one that this version cannot use; a newer one may."""
        try:
            record = json.loads(self.file.read_bytes())
            path = Path(record["path"]) if record["path"] else None
            return Work(
                parse_session(record["session"]), str(record["name"]), path, "suspect" in record
            )
        except (OSError, ValueError, LookupError, TypeError):
            return None

    def discard(self) -> None:
        with suppress(OSError):
            self.file.unlink()
        self.release()


def claim_orphan(folder: Path) -> tuple[Snapshot, Work] | None:
    """The newest snapshot whose window is gone."""
    for file in sorted(folder.glob("*.json"), key=_written_at, reverse=True):
        snapshot = Snapshot(file)
        if snapshot.claim():
            if work := snapshot.read():
                return snapshot, work
            snapshot.release()
    return None


def _written_at(file: Path) -> float:
    try:
        return file.stat().st_mtime
    except OSError:
        return 0
