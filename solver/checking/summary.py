"""Verdicts in words: a line each for the command line, and blocks for the window."""

from collections.abc import Iterator, Sequence

from ..model.expression import ONE, Expression
from ..model.writing import expression_text
from ..notation.blocks import Block, Heading, Inline, Table, paragraph
from ..notation.math import Upright, row
from ..notation.typesetting import math_of, name_math
from .verdicts import Difference, Verdict

_MOST_LISTED = 25


def verdict_lines(verdicts: Sequence[Verdict]) -> list[str]:
    """One line per compartment. It starts with the name, and `agrees` or `differs`."""
    lines = []
    for name in dict.fromkeys(verdict.name for verdict in verdicts):
        own = [verdict for verdict in verdicts if verdict.name == name]
        wrong = [verdict for verdict in own if not verdict.agrees]
        if wrong:
            lines.append(f"{name} differs from " + " Also from ".join(map(_findings, wrong)))
        else:
            lines.append(f"{name} agrees with " + ", and with ".join(map(_agreement, own)))
    return lines


def verdict_blocks(verdicts: Sequence[Verdict]) -> list[Block]:
    """What differs comes first."""
    wrong = [verdict for verdict in verdicts if not verdict.agrees]
    blocks: list[Block] = [Heading(headline(verdicts), 2)]
    for verdict in wrong:
        remarks = " ".join(_remarks(verdict))
        sentence = f" differs from {verdict.against}. {remarks}"
        blocks.append(paragraph(name_math(verdict.name), sentence, warning=True))
        rows = tuple(map(_table_row, verdict.differences[:_MOST_LISTED]))
        blocks.append(Table(("Term", "Printed", "Recomputed", "Likely slip"), rows))
    return blocks + [
        paragraph("✓ ", name_math(verdict.name), f" agrees with {_agreement(verdict)}.")
        for verdict in verdicts
        if verdict.agrees
    ]


def headline(verdicts: Sequence[Verdict]) -> str:
    wrong = list(dict.fromkeys(verdict.name for verdict in verdicts if not verdict.agrees))
    if not wrong:
        return "Every printed coefficient agrees"
    return f"The print differs from our recomputation in {', '.join(wrong)}"


def _agreement(verdict: Verdict) -> str:
    text = verdict.against
    if verdict.left_out:
        text += f" in the {_terms(verdict.compared)} printed"
    if verdict.unchecked:
        text += f", but for {_terms(verdict.unchecked)} past our Taylor expansion, not checked"
    return text


def _terms(count: int) -> str:
    return "1 term" if count == 1 else f"{count:,} terms"


def _findings(verdict: Verdict) -> str:
    listed = "; ".join(map(_finding, verdict.differences[:_MOST_LISTED]))
    return " ".join([f"{verdict.against}: {listed}.", *_remarks(verdict)])


def _remarks(verdict: Verdict) -> Iterator[str]:
    if (unlisted := len(verdict.differences) - _MOST_LISTED) > 0:
        yield f"Not listed: {_terms(unlisted)} more."
    if verdict.matches:
        first, *others = verdict.matches
        yield f"It matches {first}" + (f" (also {', '.join(others)})." if others else ".")


def _finding(difference: Difference) -> str:
    def text(value: Expression | None) -> str:
        return expression_text(value) if value else "none"

    term = "constant" if difference.shape == ONE else text(difference.shape)
    where = " in the denominator" if difference.in_denominator else ""
    slip = f" ({difference.slip})" if difference.slip else ""
    return f"{term}{where} printed {text(difference.printed)}, right {text(difference.right)}{slip}"


def _table_row(difference: Difference) -> tuple[Inline, ...]:
    term = Upright("constant") if difference.shape == ONE else math_of(difference.shape)
    if difference.in_denominator:
        term = row(term, Upright(" in the denominator"))
    values = (math_of(each) if each else "none" for each in (difference.printed, difference.right))
    return (term, *values, difference.slip or "–")
