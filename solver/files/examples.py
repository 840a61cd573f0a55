"""The sessions of the Examples menu."""

from dataclasses import dataclass
from pathlib import Path

from ..model.draft import heading_of
from ..session.session import Session
from .opening import open_session

FOLDER = Path(__file__).resolve().parents[2] / "resources" / "examples"
_IN_ORDER = (
    "seiqr-2021", "seiqr-2022", "seven-2025", "travel-2020", "travel-caputo",
    "travel-caputo-fabrizio", "sir", "seir", "sirs", "vector-host", "predator-prey",
)  # fmt: skip


@dataclass(frozen=True)
class Example:
    title: str
    source: str
    path: Path

    def session(self) -> Session:
        return open_session(self.path)


def examples() -> tuple[Example, ...]:
    """The window opens on the first."""
    return tuple(_example(FOLDER / f"{name}.epiterate") for name in _IN_ORDER)


def _example(path: Path) -> Example:
    title, _, rest = heading_of(open_session(path).text).partition("\n")
    return Example(title, " ".join(rest.partition("Source:")[2].split()), path)
