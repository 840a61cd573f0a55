"""Sliding along a threshold, where each branch of a condition drives the state into the other.

A lockdown that holds only while I > 0.1 switches without end once I gets there. In the limit the
state follows the threshold, under the blend of the two branches that keeps it there (Filippov).
That is again a model with conditions, so every method can solve it.
"""

from dataclasses import replace

from ..model.calculus import derivative
from ..model.expression import (
    ONE,
    ZERO,
    Choice,
    Comparison,
    Expression,
    Logic,
    Quotient,
    add,
    map_children,
    multiply,
    names_in,
    negate,
    number,
)
from ..model.system import System
from ..problems import InputError


class SlidingError(InputError):
    """`condition` switches without end at `time`, where its two sides are about `scale` in size."""

    time: float
    condition: Comparison | None
    scale: float


def sliding_error(time: float, condition: Comparison | None, scale: float) -> SlidingError:
    problem = SlidingError(
        f"At t = {time:.6g} the solution sticks to the threshold of a condition: each "
        "branch drives it back into the other, so the model switches without end.",
        "Make the switch gradual: write if(x > c, a, b) as "
        "b + (a - b)*(1 + tanh((x - c)/w))/2 with a small w.",
    )
    problem.time, problem.condition, problem.scale = time, condition, scale
    return problem


def with_sliding(system: System, condition: Comparison, band: float, span: float) -> System:
    """The system that slides wherever it is within `band` of the threshold and is drawn to it."""
    gap = add((condition.left, negate(condition.right)))
    above, below = (
        [_on_side(rate, condition, is_above) for rate in system.rates] for is_above in (True, False)
    )
    rise_above, rise_below = (_rise(system, gap, rates) for rates in (above, below))
    is_sliding = Logic(
        "and",
        (
            Comparison("<", gap, number(band)),
            Comparison(">", gap, number(-band)),
            Comparison("<", rise_above, ZERO),
            Comparison(">", rise_below, ZERO),
        ),
    )
    # A gentle pull to the middle of the band keeps rounding from carrying the state out of it.
    pull = multiply((number(50 / span), gap))
    share = Quotient(add((rise_below, pull)), add((rise_below, negate(rise_above))))
    rates = tuple(
        rate
        if upper == lower
        else Choice(is_sliding, add((lower, multiply((share, add((upper, negate(lower))))))), rate)
        for rate, upper, lower in zip(system.rates, above, below, strict=True)
    )
    return replace(system, rates=rates)


def _on_side(node: Expression, condition: Comparison, is_above: bool) -> Expression:
    """`node` where the condition's left side is just above, or just below, its right side."""
    sides = (condition.left, condition.right)
    if isinstance(node, Comparison) and (node.left, node.right) in (sides, sides[::-1]):
        left_is_larger = is_above == (node.left == condition.left)
        holds = node.operator == "!=" or node.operator[0] == (">" if left_is_larger else "<")
        return Comparison(">" if holds else "<", ONE, ZERO)
    return map_children(node, lambda child: _on_side(child, condition, is_above))


def _rise(system: System, gap: Expression, rates: list[Expression]) -> Expression:
    """The rate at which `gap` changes along solutions of u' = rates."""
    read = names_in(gap)
    moving = zip(("t", *system.names), (ONE, *rates), strict=True)
    return add(multiply((derivative(gap, name), rate)) for name, rate in moving if name in read)
