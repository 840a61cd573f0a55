"""The space between the items of a row, and the width of mathematics, both in em, as in TeX."""

from collections.abc import Sequence

from .math import Accent, Fenced, Grid, Math, Operator, Ratio, Root, Row, Scripts, Symbol, Upright

SIGNS = frozenset("+−-±∓")
PRODUCTS = frozenset("×⋅·∘")
RELATIONS = frozenset("=≈≠<>≤≥→←⇒⇔↦∈≡∝∼:") | {":="}
PUNCTUATION = frozenset(",;")
LARGE = frozenset("∫∑∏")
_OPENING = frozenset("([{/^")

THIN, MEDIUM, THICK = 3 / 18, 4 / 18, 5 / 18

# Put before a leading + or − to say that it continues a sum, and is not the sign of one term.
NOTHING = Upright("")


def operator_of(item: Math) -> str:
    """The text of an operator, with or without limits; "" for anything else."""
    base = item.base if isinstance(item, Scripts) else item
    return base.text if isinstance(base, Operator) else ""


def is_function_name(item: Math) -> bool:
    base = item.base if isinstance(item, Scripts) else item
    return isinstance(base, Upright) and len(base.text) > 1 and base.text.isalpha()


def is_prime(script: Math | None) -> bool:
    return isinstance(script, Symbol | Upright | Operator) and script.text == "′"


def is_infix(items: Sequence[Math], index: int) -> bool:
    """Whether the item is a relation, or a sign that stands between two operands."""
    text = operator_of(items[index])
    if text in SIGNS or text in PRODUCTS:
        before = operator_of(items[index - 1])
        return index > 0 and not any(
            before in kind for kind in (SIGNS, PRODUCTS, RELATIONS, PUNCTUATION, LARGE, _OPENING)
        )
    return text in RELATIONS


def is_differential(items: Sequence[Math], index: int) -> bool:
    """Whether the item is the d that ends an integrand."""
    return index > 0 and items[index] == Upright("d") and not operator_of(items[index - 1])


def gap_before(items: Sequence[Math], index: int) -> float:
    if index == 0:
        return 0
    left, right = items[index - 1], items[index]
    before, after = operator_of(left), operator_of(right)
    if before in RELATIONS or after in RELATIONS:
        return THICK
    if (before and is_infix(items, index - 1)) or (after and is_infix(items, index)):
        return MEDIUM
    if before in PUNCTUATION or before in LARGE or after in LARGE:
        return THIN
    if before or after or left == NOTHING:
        return 0
    is_applied = is_function_name(left) and not isinstance(right, Fenced)
    return THIN if is_applied or is_function_name(right) or is_differential(items, index) else 0


def estimated_width(math: Math) -> float:
    """The width in Computer Modern, which is wider than most fonts, and never much too small."""
    match math:
        case Symbol(text):
            return sum(map(_letter_width, text)) + 0.06
        case Upright(text):
            return 0.5 * len(text) if text.isdigit() else sum(map(_letter_width, text))
        case Operator(text):
            return sum(1.45 if c in LARGE else 0.3 if c in ",;⋅·" else 0.8 for c in text)
        case Row(items):
            return sum(gap_before(items, i) + estimated_width(x) for i, x in enumerate(items))
        case Ratio(top, bottom):
            return max(estimated_width(top), estimated_width(bottom)) + 0.25
        case Scripts(base, below, above):
            scripts = (estimated_width(script) for script in (below, above) if script)
            return estimated_width(base) + 0.8 * max(scripts, default=0) + 0.05
        case Root(radicand):
            return estimated_width(radicand) + 1
        case Fenced(content, left, right):
            return estimated_width(content) + len(left + right) * (0.9 if is_tall(content) else 0.4)
        case Accent(base):
            return estimated_width(base)
        case Grid(rows):
            return sum(column_widths([list(map(estimated_width, r)) for r in rows])) + max(
                (len(cells) - 1 for cells in rows), default=0
            )


def column_widths(widths: Sequence[Sequence[float]]) -> list[float]:
    """The widest cell of each column; rows may differ in length."""
    count = max(map(len, widths), default=0)
    return [max(cells[i] for cells in widths if i < len(cells)) for i in range(count)]


def is_tall(math: Math) -> bool:
    """Whether brackets around it must grow."""
    match math:
        case Ratio() | Grid():
            return True
        case Operator(text):
            return text in LARGE
        case Row(items):
            return any(map(is_tall, items))
        case Scripts(inside) | Root(inside) | Fenced(inside) | Accent(inside):
            return is_tall(inside)
    return False


def _letter_width(letter: str) -> float:
    if letter.isdigit():
        return 0.5
    if letter in " .,\u2009":
        return 0.3
    if letter in "MWmw" or ord(letter) > 0x3FF:
        return 1
    return 0.8 if letter.isupper() else 0.56
