"""The `.epiterate` file: versioned JSON. docs/session-format.md describes it."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from .. import limits
from ..methods.registry import method_named
from ..problems import InputError, LimitError, Place
from ..session.session import Session
from .atomic import write_atomically
from .encoding import decode, read_bytes
from .records import from_record, to_record

FORMAT = "epiterate-session"
VERSION = 1

_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[\[\]{}]')
_RESTORE = "Mend it in a text editor, or open a backup."
_LINE_WIDTH = 90


class NewerSessionError(InputError):
    """The file holds more than this version understands."""


def session_text(session: Session) -> str:
    record = to_record(session) | {"text": session.text.split("\n")}
    return _laid_out({"format": FORMAT, "version": VERSION} | record, "") + "\n"


def _laid_out(value: Any, indent: str) -> str:
    """Short lists stay on one line, so that a person can read the file and compare two."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (f'{inner}"{key}": {_laid_out(item, inner)}' for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    flat = json.dumps(value, ensure_ascii=False)
    if not isinstance(value, list) or len(flat) < _LINE_WIDTH or isinstance(value[0], int | float):
        return flat
    return "[\n" + ",\n".join(inner + _laid_out(item, inner) for item in value) + f"\n{indent}]"


def save_session(session: Session, path: str | Path) -> None:
    # Half of a surrogate pair, which a text field can hold, becomes its JSON escape.
    data = session_text(session).encode("utf-8", "backslashreplace")
    if len(data) > limits.FILE_BYTES:
        raise LimitError(
            f"The session is larger than {limits.FILE_BYTES // 10**6} MB and would not open again.",
            "Remove some of its data.",
        )
    refuse_to_replace_newer(path)
    write_atomically(path, data)


def refuse_to_replace_newer(path: str | Path) -> None:
    version = 0
    with suppress(InputError):
        version = _record(decode(read_bytes(path)))["version"] if Path(path).is_file() else 0
    if version > VERSION:
        raise NewerSessionError(
            f"{path} was saved by a newer Epiterate, and saving over it would lose part of it.",
            "Choose another name.",
        )


def parse_session(text: str) -> Session:
    record = _record(text)
    del record["format"]
    if (version := record.pop("version")) > VERSION:
        raise NewerSessionError(
            f"This session was saved by a newer Epiterate (format version {version};"
            f" this one reads up to {VERSION}).",
            "Update Epiterate to open it.",
        )
    try:
        lines = from_record(tuple[str, ...], record.get("text"), "text")
        session: Session = from_record(Session, record | {"text": "\n".join(lines)})
        for settings in (session.settings, *session.comparison.runs):
            method_named(settings.checked().method)
    except InputError as error:
        raise InputError(f"This session is damaged: {error.cause}", _RESTORE) from None
    return session


def _record(text: str) -> dict[str, Any]:
    _check_nesting(text)
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        is_cut = error.pos >= len(text.rstrip()) or not text.rstrip().endswith("}")
        cause = "is cut short" if is_cut else f"is not valid JSON ({error.msg})"
        place = Place(error.lineno, error.colno)
        raise InputError(f"This session {cause}.", _RESTORE, place) from None
    except ValueError:
        raise InputError("This session holds a number too long to read.", _RESTORE) from None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError(
            "This is JSON, but not an Epiterate session.", "Open a session, model text or SBML."
        )
    if type(record.get("version")) is not int or record["version"] < 1:
        raise InputError("This session has no valid format version.", _RESTORE)
    return record


def _check_nesting(text: str) -> None:
    depth = 0
    for match in _STRING_OR_BRACKET.finditer(text):
        depth += (match.group() in "[{") - (match.group() in "]}")
        if depth > limits.NESTING:
            raise LimitError(
                f"This file nests more than {limits.NESTING} brackets, which no session does.",
                "Check that it is the right file.",
            )
