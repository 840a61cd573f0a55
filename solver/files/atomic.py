"""Writing a file so that it is either whole and new, or whole and old."""

import errno
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from ..problems import InputError


def write_atomically(path: str | Path, data: bytes) -> None:
    # Through a link, it is the linked file that the user means.
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".epiterate-{uuid.uuid4().hex[:12]}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "It is read-only, or not a plain file")
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(
            f"Cannot write {path}: {error.strerror or error}.",
            "Nothing was changed. Choose another place.",
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink()
