"""What Epiterate keeps for a user between runs, and where."""

from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QSettings

ROOT = Path(__file__).resolve().parents[2]
ICON = ROOT / "resources" / "icons" / "epiterate.svg"
RECENT_FILES = 10


class Home:
    """With a `folder`, everything goes there instead of to the user's own folders."""

    def __init__(self, folder: Path | None = None) -> None:
        config = folder or platformdirs.user_config_path("epiterate", appauthor=False)
        state = folder or platformdirs.user_state_path("epiterate", appauthor=False)
        self.recovery_folder = state / "recovery"
        self.log_file = state / "epiterate.log"
        self._store = QSettings(str(config / "window.ini"), QSettings.Format.IniFormat)

    @property
    def theme(self) -> str:
        return str(self._store.value("theme", "system"))

    @property
    def recent_files(self) -> list[Path]:
        # Another window may have added one.
        self._store.sync()
        stored = self._store.value("recent")
        names = stored if isinstance(stored, list) else [stored]
        return [Path(name) for name in names if isinstance(name, str) and name]

    def add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([path, *self.recent_files])
        self.keep("recent", [str(each) for each in paths][:RECENT_FILES])

    def layout(self, name: str) -> QByteArray:
        """A widget's saved state; empty if there is none."""
        stored = self._store.value(name)
        return stored if isinstance(stored, QByteArray) else QByteArray()

    def keep(self, name: str, value: object) -> None:
        self._store.setValue(name, value)
        self._store.sync()
