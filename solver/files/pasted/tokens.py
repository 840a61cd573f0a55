"""The tokens that LaTeX and Maple source are both reduced to."""

import re
from dataclasses import dataclass
from typing import Literal

from ...problems import InputError, Place

# A "break" ends a statement, unless it is inside brackets or the next line carries on.
Kind = Literal["number", "name", "function", "sign", "command", "break"]


@dataclass(frozen=True)
class Token:
    kind: Kind
    text: str
    line: int

    def problem(self, cause: str, remedy: str = "") -> InputError:
        return InputError(cause, remedy, Place(self.line))


BRACKETS = {"(": ")", "[": "]", "{": "}"}
RELATIONS = ("<", "<=", ">", ">=", "!=")
SIGNS = {
    "−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "**": "^", "′": "'", "’": "'",
    "≤": "<=", "≥": ">=", "≠": "!=", "<>": "!=",
}  # fmt: skip


def rewritten(source: str, pattern: str, replacement: str) -> str:
    """Like `re.sub`, but no line is lost, so that messages name the right one."""

    def replace(found: re.Match[str]) -> str:
        text = found.expand(replacement)
        return text + "\n" * (found[0].count("\n") - text.count("\n"))

    return re.sub(pattern, replace, source)
