"""Any file that holds a model, told apart by its content."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Literal

from ..model.draft import rows_of
from ..model.writing import model_text
from ..problems import InputError
from ..session.session import Session
from ..settings import Settings
from .encoding import decode, read_bytes
from .session_file import parse_session

FileKind = Literal["session", "sbml", "text"]


def open_session(path: str | Path) -> Session:
    """Model text is not checked here, so that the window can open it for mending."""
    return open_file(path)[0]


def open_file(path: str | Path, named: Sequence[str] = ()) -> tuple[Session, FileKind]:
    """`named` lists SBML ids that must be names of the model, even if they are reactions."""
    data = read_bytes(path)
    with located_in(path):
        text = decode(data)
        first = text.lstrip()[:1]
        if first in ("{", "[") or (not first and Path(path).suffix.lower() == ".epiterate"):
            return parse_session(text), "session"
        if first == "<":
            from .sbml.reading import read_sbml

            return _fresh_session(model_text(read_sbml(data, named))), "sbml"
        return _fresh_session(text), "text"


def _fresh_session(text: str) -> Session:
    # The usual first method, IVIM, has no fractional meaning.
    is_fractional = any(row.kind == "derivative" for row in rows_of(text))
    return Session(text, Settings("vim") if is_fractional else Settings())


@contextmanager
def located_in(path: str | Path) -> Iterator[None]:
    """Names the file in the errors raised inside."""
    try:
        yield
    except InputError as error:
        error.file = str(path)
        raise
