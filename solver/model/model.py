"""The one description of a model, as its author wrote it."""

from dataclasses import dataclass, field

from .expression import Expression, add, negate

DERIVATIVES = ("ordinary", "caputo", "caputo-fabrizio", "caputo-fabrizio-no-jump")


@dataclass(frozen=True)
class Statement:
    """`line` is where the text had it, for messages; 0 if it did not come from a text."""

    description: str = field(default="", kw_only=True)
    line: int = field(default=0, kw_only=True, compare=False)


@dataclass(frozen=True)
class Compartment(Statement):
    """`S(0) = start`"""

    name: str
    start: Expression


@dataclass(frozen=True)
class Definition(Statement):
    """`name = formula`: a parameter, or a quantity derived from parameters, the state or t.

    Where formulas read S(0), a definition that the text lacks `holds` the start of S.
    """

    name: str
    formula: Expression
    holds: str = field(default="", kw_only=True, compare=False)


@dataclass(frozen=True)
class Equation(Statement):
    """`compartment' = rate`"""

    compartment: str
    rate: Expression


@dataclass(frozen=True)
class Flow(Statement):
    """`source -> target : rate`, where None is the outside. It adds to any equation."""

    source: str | None
    target: str | None
    rate: Expression


@dataclass(frozen=True)
class Jump(Statement):
    """`at t = time: target = value`. Jumps at one time all read the values just before it.

    The target is a compartment, or a parameter if the value does not read the state.
    """

    time: Expression
    target: str
    value: Expression


@dataclass(frozen=True)
class Derivative(Statement):
    """One of `DERIVATIVES`. `order` names the parameter that holds α, unless it is ordinary."""

    kind: str = "ordinary"
    order: str = ""


@dataclass(frozen=True)
class Model:
    """`description` is the comment at the top of the text; its first line is the title."""

    compartments: tuple[Compartment, ...]
    definitions: tuple[Definition, ...] = ()
    equations: tuple[Equation, ...] = ()
    flows: tuple[Flow, ...] = ()
    jumps: tuple[Jump, ...] = ()
    derivative: Derivative = Derivative()
    description: str = ""

    @property
    def names(self) -> tuple[str, ...]:
        """The compartments' names, in order."""
        return tuple(compartment.name for compartment in self.compartments)

    @property
    def declared_names(self) -> set[str]:
        return {*self.names, *(definition.name for definition in self.definitions)}

    @property
    def is_fractional(self) -> bool:
        return self.derivative.kind != "ordinary"

    @property
    def holders(self) -> dict[str, str]:
        """The parameter that holds each start value which formulas read."""
        return {d.holds: d.name for d in self.definitions if d.holds}

    def setting(self, name: str) -> str:
        """The name to give a value to, so that whatever reads a start value follows it."""
        holder = self.holders.get(name)
        return holder if holder and name in self.names else name

    def rates(self) -> dict[str, Expression]:
        """Each compartment's right-hand side, flows included, in the author's own names."""
        terms: dict[str, list[Expression]] = {name: [] for name in self.names}
        for equation in self.equations:
            terms[equation.compartment].append(equation.rate)
        for flow in self.flows:
            if flow.source:
                terms[flow.source].append(negate(flow.rate))
            if flow.target:
                terms[flow.target].append(flow.rate)
        return {name: add(parts) for name, parts in terms.items()}
