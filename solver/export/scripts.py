"""What a script that solves a model needs to know, in any language."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ..algebra.timeline import time_borders
from ..model.evaluation import evaluate
from ..model.expression import Expression, number
from ..model.model import Model
from ..model.resolving import system_of
from ..model.system import StateJump, System
from .code import Coder, safe_names
from .dialects import Dialect


@dataclass(frozen=True)
class Script:
    model: Model
    until: Fraction

    @property
    def system(self) -> System:
        return system_of(self.model)

    def coder(self, dialect: Dialect) -> Coder:
        return Coder(dialect, safe_names((*self.system.names, *self.system.constants), dialect))

    def heading(self, coder: Coder) -> list[str]:
        remarks = [*self.model.description.splitlines()[:1], *coder.renamings()]
        if self.model.is_fractional:
            derivative = self.model.derivative
            remarks.append(
                f"Each rate is a {derivative.kind} derivative of order {derivative.order}. Stock"
                " ODE solvers cannot integrate it, so this only defines the rates and the start."
            )
        return coder.comments(remarks)

    def constants(self, coder: Coder, template: str) -> list[str]:
        """A line for each parameter, with its description."""
        descriptions = {each.name: each.description for each in self.model.definitions}
        return [
            "  ".join(
                [
                    template.format(coder.names[name], coder.code(formula)),
                    *coder.comments([descriptions.get(name, "")])[:1],
                ]
            )
            for name, formula in self.system.constants.items()
        ]

    @cached_property
    def jumps(self) -> list[tuple[Expression, list[StateJump]]]:
        """Each time at which compartments jump, with the jumps."""
        by_time: dict[Fraction, list[StateJump]] = {}
        for jump in self.system.jumps:
            by_time.setdefault(Fraction(evaluate(jump.time, self.system.values)), []).append(jump)
        return [(jumps[0].time, jumps) for _, jumps in sorted(by_time.items())]

    def state_after(self, jumps: list[StateJump], coder: Coder) -> list[str]:
        values = {jump.target: coder.code(jump.value) for jump in jumps}
        return [values.get(name, coder.names[name]) for name in self.system.names]

    def restarts(self) -> list[Expression]:
        """The times at which a solver must stop, lest it step over a pulse or a jump."""
        jump_times = {Fraction(evaluate(time, self.system.values)) for time, _ in self.jumps}
        switches = (t for t in time_borders(self.system, self.until) if t not in jump_times)
        return [*(number(float(time)) for time in switches), *(time for time, _ in self.jumps)]
