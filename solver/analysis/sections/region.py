"""The feasible region."""

from collections.abc import Iterator

import numpy as np

from ...model.expression import ZERO, Expression, Name, add, multiply, negate, number
from ...notation.blocks import Block, Display, Working, paragraph
from ...notation.math import Fenced, Math, Operator, Symbol, Upright, row
from ...notation.typesetting import COMMA, EQUALS, derivative_math, joined, math_of, name_math
from ..analysis import Analysis
from ..page import Page
from ..structure.region import Leak, Total, leaks_of
from ..structure.tape import value_of
from .writing import AT_MOST, equation, time_notes, value_math

_MOST_TOTALS = 12


def page(analysis: Analysis) -> Page:
    if analysis.has_memory and analysis.model.derivative.kind != "caputo":
        totals = [total for total in analysis.totals if total.is_conserved]
        blocks: list[Block] = [
            paragraph(
                "The usual proofs of non-negativity and of a bound look at the rate on the edge of "
                "the region. They are not made for the Caputo–Fabrizio derivative, whose solution "
                "answers to the rate at once and may jump. Conserved totals hold as they are.",
                warning=True,
            )
        ]
        return Page((*blocks, *_totals(analysis, totals)))
    totals = analysis.totals
    proofs = (*_positivity(analysis), *_totals(analysis, totals), *_region(analysis, totals))
    return Page((*time_notes(analysis), *proofs))


def _positivity(analysis: Analysis) -> Iterator[Block]:
    leaks = leaks_of(analysis.structure)
    if not leaks:
        yield paragraph(
            "Solutions that start non-negative stay non-negative: every loss of a compartment "
            "vanishes when that compartment is empty."
        )
    yield from (_leak(analysis, leak) for leak in leaks[:_MOST_TOTALS])
    if negative := np.flatnonzero(analysis.dynamics.start < 0).tolist():
        names = analysis.structure.listed(negative)
        yield paragraph(
            f"The start lies outside the region: it is negative in {names}.", warning=True
        )
    if analysis.has_formulas:
        yield Working("Each rate where its compartment is empty", tuple(_edges(analysis)))


def _leak(analysis: Analysis, leak: Leak) -> Block:
    name, term = name_math(analysis.names[leak.term.equation]), math_of(leak.term.expression)
    if leak.is_real:
        return paragraph(
            name, " can become negative: ", term, " goes on when it is empty.", warning=True
        )
    return paragraph(
        "The term ", term, " goes on when ", name, " is empty. The gains outweighed it at every "
        "state tried within the starting total, which is evidence of non-negativity but no proof.",
    )  # fmt: skip


def _edges(analysis: Analysis) -> Iterator[Block]:
    for i, name in enumerate(analysis.names):
        own = [term for term in analysis.structure.terms.all if term.equation == i]
        left = add(term.expression for term in own if any(i not in route for route in term.routes))
        rate = row(derivative_math(analysis.model, name), EQUALS, math_of(left))
        yield Display(row(name_math(name), EQUALS, Upright("0"), Operator("⇒"), rate))


def _totals(analysis: Analysis, totals: list[Total]) -> Iterator[Block]:
    shown = totals[:_MOST_TOTALS]
    names = _total_names(analysis, shown)
    for name, total in zip(names, shown, strict=True):
        yield from _total(analysis, name, total)
    if len(totals) > len(shown):
        yield paragraph(f"{len(totals) - len(shown)} more totals are not shown.")
    populations = analysis.structure.populations
    for law in populations.laws[len(populations.closed_groups) :][:_MOST_TOTALS]:
        weights = [number(float(f"{weight:.6g}")) for weight in law]
        kept = add(multiply([w, Name(n)]) for w, n in zip(weights, analysis.names, strict=True))
        value = value_math(law @ analysis.dynamics.start)
        yield paragraph("This sum is conserved too: ", row(math_of(kept), EQUALS, value), ".")


def _region(analysis: Analysis, totals: list[Total]) -> Iterator[Block]:
    shown = totals[:_MOST_TOTALS]
    names = _total_names(analysis, shown)
    limits = [_limit(name, total) for name, total in zip(names, shown, strict=True) if total.bound]
    if limits and not any(leak.is_real for leak in leaks_of(analysis.structure)):
        yield paragraph("Solutions that start in this region never leave it:")
        inside = joined(
            [row(Upright("every compartment"), Operator("≥"), Upright("0")), *limits], COMMA
        )
        yield equation(Symbol("Ω"), Fenced(inside, "{", "}"))


def _limit(name: str, total: Total) -> Math:
    return row(
        name_math(name), EQUALS if total.is_conserved else AT_MOST, value_math(total.bound or 0)
    )


def _total_names(analysis: Analysis, totals: list[Total]) -> list[str]:
    """A lone compartment is its own total. Else it is N, unless N means something else."""
    moving, several = analysis.dynamics.system.moving, [t for t in totals if len(t.members) > 1]
    taken = analysis.model.declared_names

    def name(total: Total) -> str:
        members = {Name(analysis.names[i]) for i in total.members}
        if len(members) == 1:
            return analysis.names[total.members[0]]
        own = [n for n, formula in moving.items() if set(getattr(formula, "terms", ())) == members]
        label = "N" if len(several) == 1 else f"N_{several.index(total) + 1}"
        return own[0] if own else f"{label}_total" if label in taken else label

    return list(map(name, totals))


def _total(analysis: Analysis, name: str, total: Total) -> Iterator[Block]:
    symbol, rate = name_math(name), derivative_math(analysis.model, name)
    members = math_of(add(Name(analysis.names[i]) for i in total.members))
    yield paragraph("For ", row(symbol, EQUALS, members) if len(total.members) > 1 else symbol, ":")
    if total.is_conserved:
        yield equation(rate, math_of(ZERO))
        yield paragraph("The total is conserved: ", _limit(name, total), " at all times.")
        return
    formula, bound = _balance(analysis, name, total)
    if formula:
        yield equation(rate, math_of(formula))
    if total.never_grows:
        yield paragraph("This rate is never positive, so ", _limit(name, total), " at all times.")
        return
    if total.bound is None:
        yield paragraph("No upper bound was found for this total.")
        return
    limit = joined(
        dict.fromkeys([*([math_of(bound)] if bound else []), value_math(total.bound)]), EQUALS
    )
    if total.ceiling:
        why = "negative wherever ", row(symbol, Operator(">"), limit)
    else:
        loss = row(value_math(total.outflow), symbol)
        why = "at most ", row(value_math(total.inflow), Operator("−"), loss)
    yield paragraph(
        "This rate is ", *why, ", so in the long run ", row(symbol, AT_MOST, limit), "."
    )
    if total.starts_outside:
        yield paragraph(
            "The start lies outside the region: ",
            row(symbol, Fenced(Upright("0")), EQUALS, value_math(total.start)),
            " is above that bound. Check the start values and their units.",
            warning=True,
        )


def _balance(
    analysis: Analysis, name: str, total: Total
) -> tuple[Expression | None, Expression | None]:
    """The total's rate and its bound, as formulas."""
    balance = analysis.balance_of(total)
    if not balance:
        return None, None
    if not (balance.bound and balance.inflow and balance.outflow and balance.rest):
        return balance.rate, None
    values = analysis.dynamics.bound(analysis.dynamics.generic_states(1)[:, 0])
    if not np.isclose(value_of(balance.bound, values), total.bound or 0, rtol=1e-9, atol=0):
        return balance.rate, None
    loss = negate(multiply([balance.outflow, Name(name)]))
    return add([balance.inflow, loss, balance.rest]), balance.bound
