"""The errors that a user can cause, and can mend."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A position in a text, counted from 1. Column 0 means the whole line."""

    line: int
    column: int = 0

    def __str__(self) -> str:
        return f"line {self.line}" + (f", column {self.column}" if self.column else "")


class InputError(ValueError):
    """Input that cannot be used: where it is, why, and what to do about it."""

    file = ""

    def __init__(self, cause: str, remedy: str = "", place: Place | None = None) -> None:
        super().__init__(cause, remedy, place)
        self.cause = cause
        self.remedy = remedy
        self.place = place

    @property
    def advice(self) -> str:
        """The message without its place, for display beside the field at fault."""
        return f"{self.cause} {self.remedy}".strip()

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        return f"{where}: {self.advice}" if where else self.advice


class LimitError(InputError):
    """A request past one of the limits in `limits`."""
