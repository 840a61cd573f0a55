"""What the user can choose about a report. Quick to import."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

from ..session.session import Session
from .look import Ink

REPORT_FORMATS = {".pdf": "PDF", ".docx": "Word", ".tex": "LaTeX"}

SECTIONS = {
    "model": "Model",
    "analysis": "Analysis",
    "derivation": "Derivation",
    "iterates": "Iterates",
    "results": "Numerical results",
    "fit": "Fit to data",
    "methods": "Settings and references",
}


@dataclass(frozen=True)
class ReportChoices:
    sections: tuple[str, ...] = tuple(SECTIONS)
    # Exact fractions give way to decimals anyway where they would not fit a line.
    decimal: bool = False
    ink: Ink = "patterns"


def has_fit(session: Session) -> bool:
    return bool(session.observations.free and session.observations.observed)


def figure_folder(path: Path) -> str:
    """The folder beside a .tex file, with a name that TeX reads on every system."""
    safe = re.sub(r"[^A-Za-z0-9_-]+", "-", path.stem).strip("-")
    if safe != path.stem:
        safe += hashlib.sha256(path.stem.encode(errors="replace")).hexdigest()[:6]
    return f"{safe}-figures"
