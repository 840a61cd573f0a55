"""Expressions as code in a dialect. The brackets are those of the model text."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import reduce

from ..model.expression import (
    Call,
    Choice,
    Comparison,
    Expression,
    Logic,
    Name,
    Number,
    Power,
    Quotient,
    Sum,
    map_children,
    negate,
)
from ..model.functions import PRIMITIVES, in_primitives
from ..model.writing import expression_text
from ..notation.breaking import fill
from .dialects import Dialect

_LINE_LENGTH = 88
# Parsers recurse once for each + of a sum, so a long one is bracketed in groups.
_TERMS_PER_GROUP = 60
# Where a line may end. It stands before each sign of the outermost sums.
_SEAM = "\0"


def safe_names(names: Iterable[str], dialect: Dialect) -> dict[str, str]:
    """A distinct, free spelling for each name. Those that are free already stay as they are."""
    wanted = {name: dialect.free_name(name) for name in names if name != "t"}
    taken = {"t", *(name for name, spelling in wanted.items() if name == spelling)}
    for name, spelling in wanted.items():
        if name != spelling:
            count = 1
            while wanted[name] in taken:
                count += 1
                wanted[name] = f"{spelling}{count}"
            taken.add(wanted[name])
    return wanted


@dataclass(frozen=True)
class Coder:
    dialect: Dialect
    names: Mapping[str, str]
    # The precision at which decimals must be read.
    digits: int = 0

    def code(self, expression: Expression) -> str:
        return self._with_operators(self._text(expression))

    def wrapped(self, expression: Expression, indent: str = "    ") -> str:
        """The code on lines of a readable length, all but the first starting with `indent`."""
        parts = self._with_operators(self._seamed(expression)).split(_SEAM)
        lines = ("".join(line).strip() for line in fill(parts, len, _LINE_LENGTH, 0))
        return f"{self.dialect.continuation}\n{indent}".join(lines)

    def one_line(self, expression: Expression) -> str:
        """Like `code`, but a sum of any length can be parsed."""
        return self._with_operators(self._seamed(expression)).replace(_SEAM, "")

    def listed(self, names: Iterable[str]) -> str:
        return ", ".join(self.names.get(name, name) for name in names)

    def comments(self, sentences: Iterable[str]) -> list[str]:
        # Mathematica's comments nest, and a backslash continues one of Maple's.
        harmless = (re.sub(r"\(\*|\*\)|[\\\x00-\x1f]", " ", text) for text in sentences)
        lines = (line for text in harmless for line in textwrap.wrap(" ".join(text.split()), 88))
        return [self.dialect.comment.format(line) for line in lines]

    def renamings(self) -> list[str]:
        """A sentence on the names that had to change, if any did."""
        changes = [f"{old} is {new}" for old, new in self.names.items() if old != new]
        return [f"Names made safe: {', '.join(changes)}."] if changes else []

    def with_names(self, spellings: Mapping[str, str]) -> "Coder":
        return replace(self, names={**self.names, **spellings})

    def _seamed(self, expression: Expression) -> str:
        match expression:
            case Quotient(Sum() as top, bottom) | Quotient(top, Sum() as bottom):
                return f"({self._seamed(top)}){_SEAM}/({self._seamed(bottom)})"
            case Sum(terms):
                # The model text writes the sign of a term that follows another.
                parts = [self._text(Sum((Name(_SEAM), term))) for term in terms]
                while len(parts) > _TERMS_PER_GROUP:
                    starts = range(0, len(parts), _TERMS_PER_GROUP)
                    groups = (_joined(parts[i : i + _TERMS_PER_GROUP]) for i in starts)
                    parts = [f"{_SEAM} + ({group})" for group in groups]
                return _joined(parts)
        return self._text(expression)

    def _text(self, expression: Expression) -> str:
        return expression_text(self._arithmetic(expression))

    def _with_operators(self, text: str) -> str:
        return text.translate(str.maketrans(dict(self.dialect.operators)))

    def _arithmetic(self, node: Expression) -> Expression:
        """`node` with all but + - * / ^ turned into names that hold its code."""
        dialect = self.dialect
        match node:
            case Number(value) if value.numerator < 0:
                return negate(self._arithmetic(Number(-value, node.spelling.lstrip("-"))))
            case Number():
                return self._number(node)
            case Power(base, Number(value)) if value.denominator == 1 and value >= 0:
                return Power(self._arithmetic(base), Name(str(value)))
            case Name(name):
                return Name(self.names.get(name, name))
            case Call("pi"):
                return Name(dialect.pi)
            case Call(function, arguments):
                if len(arguments) > 2 or function not in (*PRIMITIVES, "gamma"):
                    return self._arithmetic(in_primitives(node))
                called = dialect.functions.get(function, dialect.function_prefix + function)
                return Name(dialect.call.format(called, ", ".join(map(self._text, arguments))))
            case Comparison(sign, left, right):
                template = dialect.comparisons.get(sign, f"{{}} {sign} {{}}")
                return Name(template.format(self._text(left), self._text(right)))
            case Logic(word, operands):
                parts, template = [*map(self._text, operands)], dialect.logic[word]
                is_not = word == "not"
                return Name(template.format(*parts) if is_not else reduce(template.format, parts))
            case Choice(condition, then, otherwise):
                return Name(dialect.choice.format(*map(self._text, (condition, then, otherwise))))
        return map_children(node, self._arithmetic)

    def _number(self, node: Number) -> Expression:
        if node.spelling:
            spelling = re.sub(r"^0+(?=\d)", "", node.spelling.lower())
            return Name(self.dialect.decimal(spelling, self.digits))
        top, bottom = (Name(self.dialect.integer(part)) for part in node.value.as_integer_ratio())
        return top if node.value.denominator == 1 else Quotient(top, bottom)


def _joined(signed_terms: list[str]) -> str:
    first = signed_terms[0]
    return "-" * (first[2] == "-") + first[4:] + "".join(signed_terms[1:])
