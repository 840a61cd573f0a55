"""Epiterate's entry in a Linux desktop's applications menu."""

import re
import sys
from contextlib import suppress
from pathlib import Path

from solver.files.atomic import write_atomically

from .home import ICON, ROOT

ENTRY = ROOT / "resources" / "epiterate.desktop"


def install_entry(data_folder: Path) -> Path:
    """The shipped entry, pointed at this very copy of the program."""
    command = " ".join(_quoted(part) for part in (sys.executable, str(ROOT / "main.py")))
    text = ENTRY.read_text(encoding="utf-8")
    text = text.replace("Exec=epiterate", f"Exec={command}").replace(
        "Icon=epiterate", f"Icon={ICON}"
    )
    target = data_folder / "applications" / ENTRY.name
    with suppress(OSError):
        target.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(target, text.encode())
    return target


def _quoted(argument: str) -> str:
    # The Desktop Entry Specification escapes once for the command, and once for the file.
    escaped = re.sub(r'(["`$\\])', r"\\\1", argument).replace("\\", "\\\\").replace("%", "%%")
    return f'"{escaped}"'
