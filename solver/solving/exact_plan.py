"""The stages of a method as the exact engine takes them: borders, start values and branches."""

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice

from ..algebra.curves import Array
from ..algebra.schemes import Series, Variational
from ..algebra.timeline import stage_borders
from ..exact.branches import Branches, holds_switch
from ..exact.budget import TooLarge
from ..exact.engine import Step, steps_of
from ..exact.restarts import first_start, next_start, start_from_curves
from ..exact.stage import Stage, Start
from ..methods.method import Method
from ..methods.registry import METHODS, method_named
from ..model.evaluation import evaluate
from ..model.model import Model
from ..model.resolving import system_of
from ..model.system import Value
from ..problems import InputError
from ..progress import Progress, Watcher, unwatched
from ..settings import Settings
from .in_force import settings_in_force

# Earlier stages are followed exactly only so far, and only at this share of the limits.
_EXACT_STAGES = 50
_EARLIER_SHARE = 1 / 20


def require_formulas(method: Method) -> None:
    if not method.has_formulas:
        able = ", ".join(each.label for each in METHODS.values() if each.has_formulas)
        raise InputError(f"{method.label} gives curves, not formulas.", f"Choose from {able}.")


class Plan:
    """Asks the numeric engine only what no formula can say, and imports it only then."""

    def __init__(self, model: Model, settings: Settings, watch: Watcher = unwatched) -> None:
        self.model = model
        self.system = system_of(model)
        self.method = method_named(settings.method)
        self.settings = settings_in_force(settings)
        self._watch = watch
        self._plain = replace(self.settings, pade=None, symbols=())
        # Switches are located on the iterates in full, as the curves of cut ones come from here.
        self._uncut = replace(self._plain, highest_power=None)
        self._first_switches: dict[int, float | None] = {}
        self._has_switch = holds_switch(self.system.rates)
        self.borders, self.counts = self._borders_and_counts()

    @staticmethod
    def reaching(model: Model, settings: Settings, number: int, watch: Watcher) -> "Plan":
        """A plan that has stage `number`, even if the jump that begins it lies past `until`."""
        if number < 1:
            raise InputError(f"There is no stage {number}.", "Stages are counted from 1.")
        plan = Plan(model, settings, watch)
        if number <= len(plan.counts):
            return plan
        if plan.settings.stage is None and plan.settings.tolerance is None:
            for longer in (settings.until * 10, settings.until * 100, settings.until * 1000):
                borders = stage_borders(plan.system, longer, None)
                if number < len(borders):
                    until = min(borders[number], borders[number - 1] + settings.until)
                    return Plan(model, replace(settings, until=until), watch)
        raise InputError(
            f"There is no stage {number}: the last up to t = {float(settings.until):g} is "
            f"stage {len(plan.counts)}.",
            "Choose an earlier stage, a longer interval or a shorter stage length.",
        )

    def span(self, number: int) -> tuple[Fraction, Fraction]:
        return _short(self.borders[number - 1]), _short(self.borders[number])

    def stage(self, number: int, start: Start | None = None) -> Stage:
        scheme = self.method.scheme
        assert isinstance(scheme, Variational | Series)
        return Stage(
            self.system,
            scheme,
            self.settings,
            number,
            *self.span(number),
            count=self.counts[number - 1],
            start=start or self._start(number),
            branches=self._branches(number),
            cut=self.settings.highest_power,
        )

    def first_switch(self, number: int) -> float | None:
        """Where some iterate changes branch inside the stage. Only unstaged iterates do."""
        if not self._switches_freely:
            return None
        from .probing import first_switch

        if number not in self._first_switches:
            self._first_switches[number] = first_switch(self.model, self._uncut, number)
        return self._first_switches[number]

    def caveats(self) -> tuple[str, ...]:
        if self.settings.highest_power is None or not self._is_located or self._switches_freely:
            return ()
        return ("Stages end where a condition changes on the iterates before they are cut.",)

    def cut_stages(self) -> Iterator[list[Step]]:
        """The steps of each stage under a highest power, in numbers, while they stay finite."""
        start: Start | None = first_start(self.system, ())
        for number, border in enumerate(self.borders[1:], start=1):
            if start is None:
                return
            steps = list(steps_of(self.stage(number, start), numeric=True))
            yield steps
            start = next_start(steps[-1], border)

    def later_starts(self, last: int) -> list[list[float]]:
        """The state at the start of stages 2 to `last`; NaN once the iterates have no value."""
        if last < 2:
            return []
        if self.settings.highest_power is None:
            return self._trace(self.borders[1:last])[-1].T.tolist()
        stages = islice(Plan(self.model, self._plain).cut_stages(), last - 1)
        starts = map(next_start, (steps[-1] for steps in stages), self.borders[1:])
        states = [[float(evaluate(v, self.system.values)) for v in s.values] for s in starts if s]
        return states + [[math.nan] * len(self.system.names)] * (last - 1 - len(states))

    def _trace(self, times: list[Fraction], every_iterate: bool = False) -> Array:
        from .probing import states_at

        return states_at(self.model, self._uncut, times, every_iterate)

    @cached_property
    def _is_located(self) -> bool:
        """Whether some switch falls at a time that only the curves can tell."""
        if not self._has_switch:
            return False
        from .probing import has_switches

        return has_switches(self.model)

    @property
    def _switches_freely(self) -> bool:
        settings = self.settings
        restarts = settings.stage or settings.tolerance or settings.sequential
        return isinstance(self.method.scheme, Variational) and not restarts and self._is_located

    def _borders_and_counts(self) -> tuple[list[Fraction], list[int]]:
        settings = self.settings
        if settings.tolerance is None and not self._is_located:
            borders = stage_borders(self.system, settings.until, settings.stage)
            return borders, [settings.iterations] * (len(borders) - 1)
        from .probing import stage_plan

        found, counts = stage_plan(self.model, self._uncut)
        return list(found), list(counts)

    def _start(self, number: int) -> Start:
        first = first_start(self.system, self.settings.symbols)
        start: Start | None = first
        for earlier in range(1, number):
            # Past a switch inside a stage, its formulas no longer lead to its end.
            if not start or start.rounded or number > _EXACT_STAGES or self.first_switch(earlier):
                return self._start_from_curves(number, first)
            self._watch(Progress(f"Formulas of stage {earlier}", earlier - 1, number))
            try:
                (last,) = deque(steps_of(self.stage(earlier, start), _EARLIER_SHARE), maxlen=1)
                start = next_start(last, self.borders[earlier])
            except (TooLarge, ArithmeticError):
                start = None
        return start or self._start_from_curves(number, first)

    def _start_from_curves(self, number: int, first: Start) -> Start:
        return start_from_curves(self.system, first, self.later_starts(number)[-1])

    def _branches(self, number: int) -> Callable[[int], Branches]:
        @cache
        def probe() -> Fraction:
            begin, end = self.borders[number - 1 : number + 1]
            return (begin + Fraction(self.first_switch(number) or end)) / 2

        @cache
        def states() -> Array:
            if self._switches_freely:
                return self._trace([probe()], every_iterate=True)[:, :, 0]
            return self._midpoint_states[:, :, number - 1]

        @cache
        def on_iterate(n: int) -> Branches:
            def missing(name: str) -> Value:
                if name == "t":
                    return probe()
                return float(states()[n, self.system.names.index(name)])

            smooth = () if self._has_switch else self.system.rates
            return Branches(_Values(self.system.values, missing), smooth)

        return lambda n: on_iterate(n if self._switches_freely else 0)

    @cached_property
    def _midpoint_states(self) -> Array:
        middles = [(a + b) / 2 for a, b in zip(self.borders, self.borders[1:], strict=False)]
        return self._trace(middles)


class _Values(dict[str, Value]):
    """The constants, and whatever else `missing` can find when a condition asks for it."""

    def __init__(self, constants: Mapping[str, Value], missing: Callable[[str], Value]) -> None:
        super().__init__(constants)
        self._missing = missing

    def __missing__(self, name: str) -> Value:
        return self._missing(name)


def _short(time: Fraction) -> Fraction:
    """A time that was found as a double is written as that double's shortest decimal."""
    return Fraction(repr(float(time))) if time.denominator > 10**9 else time
