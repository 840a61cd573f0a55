"""The stage whose formulas are asked for, and its exact iterates in the best field that fits."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import numpy as np

from ..algebra.curves import Array
from ..exact.branches import Branches, holds_switch
from ..exact.budget import Budget, TooLarge
from ..exact.engine import Step
from ..exact.rationals import Irrational, Rationals, RoundingRationals
from ..exact.restarts import first_start, next_start, start_from_curves
from ..exact.stage import Stage, Start
from ..exact.symbolic import Symbolic
from ..model.evaluation import evaluate
from ..model.system import System
from ..numeric.tape import tape_of
from ..problems import InputError
from ..settings import Settings
from .curves import Iterating, stage_plan, trace
from .engines import CaputoEngine, FabrizioEngine, NeedsJumpValue
from .order import check_jumps, check_options, is_taylor

# Gamma factors stay exact while the work is below this share of the limits.
_GAMMA_SHARE = 1 / 20
# Conditions take the branch that they have this far into the stage.
_EARLY = Fraction(1, 10**6)


class Stages:
    def __init__(self, system: System, scheme: Iterating, settings: Settings) -> None:
        check_options(settings)
        times = (float(evaluate(jump.time, system.values)) for jump in system.jumps)
        check_jumps(system, times, float(settings.until))
        self.system, self.scheme, self.settings = system, scheme, settings
        self.borders, self.counts = stage_plan(system, scheme, settings)

    def steps(self, number: int) -> Iterator[Step]:
        """Iterates 0 to N of stage `number`."""
        self._check(number)
        first = first_start(self.system, self.settings.symbols)
        if not is_taylor(self.system, self.scheme):
            yield from _steps_of(self._stage(number, self._carried(first, number)))
            return
        try:
            start = first if number == 1 else self._from_curves(first, number)
            yield from _steps_of(self._stage(number, start))
        except NeedsJumpValue:
            if first.symbols:
                raise InputError(
                    "DTM starts from the value after the Caputo–Fabrizio jump, which for a "
                    "nonlinear model is a root that has no formula in symbols.",
                    "Use numbers, the form without the jump, or VIM, ADM or HPM.",
                ) from None
            yield from _steps_of(self._stage(1, self._from_curves(first, 1)))

    def _check(self, number: int) -> None:
        if not 1 <= number <= len(self.counts):
            raise InputError(
                f"There is no stage {number}: stages run from 1 to {len(self.counts)}.",
                "Choose one of those, or lengthen the interval.",
            )
        if number > 1 and self.system.derivative.kind == "caputo":
            raise InputError(
                "A Caputo stage after the first keeps the whole past, whose fractional integral "
                "is no sum of powers of t. It has curves but no formulas.",
                "Choose stage 1.",
            )

    def _carried(self, start: Start, number: int) -> Start:
        if number > 1 and tape_of(self.system).modes.size:
            raise InputError(
                "A condition on the state may switch inside an earlier stage, which no formula "
                f"follows, so stage {number} has curves only.",
                "Choose stage 1, or DTM.",
            )
        for earlier in range(1, number):
            (last,) = deque(_steps_of(self._stage(earlier, start)), maxlen=1)
            assert isinstance(last.engine, FabrizioEngine)
            following = next_start(last.engine.carried(last), self.borders[earlier])
            if following is None:
                raise InputError(
                    f"Stage {earlier} ends in values that no short formula gives, so stage "
                    f"{number} has curves only.",
                    "Choose an earlier stage"
                    + (", or numbers for the symbols." if start.symbols else "."),
                )
            start = following
        return start

    def _from_curves(self, first: Start, number: int) -> Start:
        state = self._iterates_at(self.borders[number - 1])[0]
        return start_from_curves(self.system, first, state.tolist())

    def _iterates_at(self, time: Fraction) -> Array:
        times = np.array([float(time)])
        return trace(self.system, self.scheme, self.settings, times, every_iterate=True).values[
            ..., 0
        ]

    def _stage(self, number: int, start: Start) -> Stage:
        system, (begin, end) = self.system, self.borders[number - 1 : number + 1]
        early = begin + (end - begin) * _EARLY
        states = self._iterates_at(early).tolist() if holds_switch(system.rates) else []

        @cache
        def branches(n: int) -> Branches:
            state = dict(zip(system.names, states[n], strict=True)) if states else {}
            return Branches({**system.values, "t": early, **state})

        count = self.counts[number - 1]
        return Stage(system, self.scheme, self.settings, number, begin, end, count, start, branches)


def _steps_of(stage: Stage) -> Iterator[Step]:
    is_caputo = stage.system.derivative.kind == "caputo"
    engine = CaputoEngine if is_caputo else FabrizioEngine
    if stage.start.symbols:
        yield from engine(stage, Symbolic(Budget(), stage.count + 1, stage.start.symbols)).steps()
        return
    degree, done = stage.count + 4, 0
    exact = Symbolic(Budget(_GAMMA_SHARE), degree, {}) if is_caputo else Rationals(Budget(), degree)
    try:
        for step in engine(stage, exact).steps():
            yield step
            done += 1
    except (TooLarge, Irrational) as reason:
        if isinstance(reason, TooLarge) and not is_caputo:
            raise
        yield from engine(stage, RoundingRationals(Budget(), degree)).steps(done)
