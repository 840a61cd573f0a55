"""Files as bytes, and bytes as text, however an editor saved them."""

import codecs
from pathlib import Path

from .. import limits
from ..problems import InputError, LimitError

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROLS = frozenset(map(chr, range(32))) - set("\t\n\r\f\v")


def read_bytes(path: str | Path) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {path}: {reason}.", "Check the name of the file.") from None
    if len(data) > limits.FILE_BYTES:
        raise LimitError(
            f"{path} is larger than {limits.FILE_BYTES // 10**6} MB.",
            "Check that it is the right file, or cut it down.",
        )
    return data


def decode(data: bytes) -> str:
    """The text, with its line ends as \\n."""
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding).removesuffix("\x1a")
        except UnicodeError:
            continue
        if _CONTROLS.isdisjoint(text):
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError("This is not a text file.", "Save it as plain text in UTF-8.")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Without a mark, UTF-16 shows in the zero half of every Latin letter.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    return ("utf-8", "cp1252", "mac-roman")
