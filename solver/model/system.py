"""A model with its definitions resolved: what the engines and the analysis work on."""

from collections.abc import Mapping
from dataclasses import dataclass

from .evaluation import Value
from .expression import Expression
from .model import Derivative


@dataclass(frozen=True)
class StateJump:
    """At `time` (constant) the compartment becomes `value`, read from the state just before."""

    time: Expression
    target: str
    value: Expression


@dataclass(frozen=True, eq=False)
class System:
    """u' = rates(t, u), u(0) = starts. Made by `resolving.system_of`; hashed by identity.

    Expressions here read only t, compartments and `constants`, and call only `PRIMITIVES`.
    A definition that reads the state or t is written out where it is used (as a shared subtree),
    and a jump of a parameter has become an `if` on t.
    """

    names: tuple[str, ...]
    rates: tuple[Expression, ...]
    starts: tuple[Expression, ...]
    # Each reads only the constants before it. One that reads none is a free parameter.
    constants: Mapping[str, Expression]
    # The definitions that move with the state or t. A parameter that jumps is here too, and
    # comes first; in `constants` its name stands for its value before the first jump.
    moving: Mapping[str, Expression]
    jumps: tuple[StateJump, ...]
    derivative: Derivative
    # The constants and the start values, as fractions wherever they are rational.
    values: Mapping[str, Value]
    start_values: tuple[Value, ...]
    # The constants that read no other name: what sliders, sweeps and fits may vary.
    parameters: tuple[str, ...]
    # The constant that holds each start value which formulas read.
    holders: Mapping[str, str]
