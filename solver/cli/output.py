"""Results go to stdout, and notes to stderr."""

import sys
from collections.abc import Iterable, Sequence


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(note, file=sys.stderr)


def print_csv(header: Sequence[str], rows: Iterable[Iterable[str | float]]) -> None:
    """Text cells are declared names, which need no quotes."""
    print(",".join(header))
    for row in rows:
        print(",".join(cell if isinstance(cell, str) else f"{cell:.17g}" for cell in row))
