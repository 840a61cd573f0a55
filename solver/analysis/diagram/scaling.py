"""A model rewritten in fractions of a population size, or without a compartment."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from ...model.evaluation import evaluate
from ...model.expression import (
    ONE,
    ZERO,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    add,
    map_children,
    multiply,
    names_in,
    negate,
    terms_of,
)
from ...model.model import Compartment, Definition, Equation, Flow, Model
from ...model.resolving import resolve, system_of
from ...problems import InputError
from .monomials import Atoms, product_of, times, total


def scaled(model: Model, size: Expression) -> Model:
    """The model for u / size, in the same names. `size` is constant or a sum of compartments."""
    system = system_of(model)
    resolved = resolve(system, size)
    members = [term.name for term in terms_of(resolved) if isinstance(term, Name)]
    is_constant = names_in(resolved) <= system.constants.keys()
    if not is_constant and len(set(members) & set(model.names)) != len(terms_of(resolved)):
        raise InputError(
            "A population size is either constant or a sum of compartments.",
            "Type a formula in the parameters, such as A/m, or a sum such as S + I + R.",
        )
    starts = dict(zip(system.names, system.start_values, strict=True))
    if not evaluate(resolved, {**system.values, **starts}) > 0:
        raise InputError("The population size must be above zero.", "Type another size.")
    return _Scaling(model, size).model() if is_constant else _by_total(model, size, members)


def suggested_sizes(model: Model) -> list[Expression]:
    """The level at which births balance deaths, parameters that divide, and the total."""
    system = system_of(model)
    atoms = Atoms({"t", *model.names, *system.moving})
    change = total(atoms.expand(rate) for rate in model.rates().values())
    births = {monomial: c for monomial, c in change.items() if not atoms.moving_part(monomial)}
    losses = (
        {(times(m, own, -1), -c) for m, c in change.items() if atoms.moving_part(m) == own}
        for name in model.names
        for own in atoms.expand(Name(name))
    )
    deaths = dict(sorted(set.intersection(*losses)))
    sizes: list[Expression] = []
    if births and deaths and births != deaths:
        sizes.append(_times(atoms.expression(births), atoms.expression(deaths), -1))
    whole = add(map(Name, model.names))
    totals = [d.name for d in model.definitions if names_in(d.formula) == set(model.names)]
    sizes += [Name(name) for name in ("N", "N0", "N_0") if name in system.constants]
    return [*sizes, Name(totals[0]) if totals else whole]


def droppable(model: Model) -> tuple[str, ...]:
    """The compartments that no other one depends on."""
    system = system_of(model)
    readers = [*zip(system.names, system.rates, strict=True)]
    readers += [(jump.target, jump.value) for jump in system.jumps]
    needed = {name for owner, formula in readers for name in names_in(formula) - {owner}}
    return tuple(name for name in model.names if name not in needed and len(model.names) > 1)


def without(model: Model, name: str) -> Model:
    """The model without a compartment, and without the quantities that are derived from it."""
    if name not in droppable(model):
        raise InputError(f"Other compartments depend on {name}.", "Choose one that none reads.")
    gone = {name} | {k for k, v in system_of(model).moving.items() if name in names_in(v)}

    def end(compartment: str | None) -> str | None:
        return None if compartment == name else compartment

    flows = (
        replace(flow, source=end(flow.source), target=end(flow.target)) for flow in model.flows
    )
    return replace(
        model,
        compartments=tuple(entry for entry in model.compartments if entry.name != name),
        definitions=tuple(entry for entry in model.definitions if entry.name not in gone),
        equations=tuple(entry for entry in model.equations if entry.compartment != name),
        flows=tuple(flow for flow in flows if flow.source or flow.target),
        jumps=tuple(jump for jump in model.jumps if jump.target != name),
    )


def _by_total(model: Model, size: Expression, members: list[str]) -> Model:
    """x = u/N gives x' = f/N - x N'/N. N is a parameter if N' = 0, else a compartment."""
    if any(jump.target in members for jump in model.jumps):
        raise InputError("This total jumps at an event.", "Scale by a constant size instead.")
    name = size.name if isinstance(size, Name) and size.name not in members else _free_name(model)
    growth = _growth(model, members, name)
    if growth != ZERO and model.is_fractional:
        raise InputError(
            "This total changes with time, and a fractional derivative has no quotient rule.",
            "Scale by a constant size instead.",
        )
    start = add(entry.start for entry in model.compartments if entry.name in members)
    others = tuple(entry for entry in model.definitions if entry.name != name)
    scaling = _Scaling(replace(model, definitions=others), Name(name), start, frozenset(members))
    result = scaling.model()
    if growth == ZERO:
        return replace(result, definitions=(*result.definitions, Definition(name, start)))
    share = scaling.rate(growth)
    return replace(
        result,
        compartments=(*result.compartments, Compartment(name, start)),
        equations=(*result.equations, Equation(name, _times(share, Name(name), 1))),
        flows=(*result.flows, *(Flow(x, None, multiply((share, Name(x)))) for x in model.names)),
    )


def _free_name(model: Model) -> str:
    taken = model.declared_names
    return next(n for n in ("N", *(f"N{k}" for k in range(len(taken) + 1))) if n not in taken)


def _growth(model: Model, members: list[str], name: str) -> Expression:
    """N', with c·S + c·I + … gathered into c·N."""
    inlined = {
        d.name: d.formula for d in model.definitions if d.name != name and names_in(d.formula)
    }
    atoms = Atoms({"t", name, *model.names}, inlined)
    rates = model.rates()
    change = total(atoms.expand(rates[member]) for member in members)
    (whole,), *parts = (atoms.expand(Name(member)) for member in (name, *members))
    singles = [next(iter(part)) for part in parts]
    for factor in [times(m, singles[0], -1) for m in change if singles[0][0] in m]:
        if coefficient := change.get(times(factor, singles[0])):
            gathered = {times(factor, single): -coefficient for single in singles}
            shorter = total((change, gathered, {times(factor, whole): coefficient}))
            change = shorter if len(shorter) <= len(change) else change
    return add(atoms.expression({monomial: c}) for monomial, c in change.items())


class _Scaling:
    """Puts size·u for each compartment u, and keeps each formula in the shape that it was typed."""

    def __init__(
        self,
        model: Model,
        size: Expression,
        first_size: Expression | None = None,
        members: frozenset[str] = frozenset(),
    ) -> None:
        self._model = model
        self._size = size
        self._first_size = first_size or size
        self._members = members
        self._formulas = {entry.name: entry.formula for entry in model.definitions}
        self._pulled: dict[str, tuple[int, Expression]] = {}

    def model(self) -> Model:
        model = self._model
        return replace(
            model,
            compartments=tuple(
                replace(c, start=_times(c.start, self._first_size, -1)) for c in model.compartments
            ),
            definitions=tuple(
                replace(d, formula=self._definition(d.name)[1]) for d in model.definitions
            ),
            equations=tuple(replace(e, rate=self.rate(e.rate)) for e in model.equations),
            flows=tuple(replace(flow, rate=self.rate(flow.rate)) for flow in model.flows),
            jumps=tuple(
                replace(jump, value=self.rate(jump.value)) if jump.target in model.names else jump
                for jump in model.jumps
            ),
        )

    def rate(self, node: Expression) -> Expression:
        """node(size·u) / size"""
        pulled = map(self._pull, terms_of(node))
        return add(_times(rest, self._size, degree - 1) for degree, rest in pulled)

    def _definition(self, name: str) -> tuple[int, Expression]:
        if name not in self._pulled:
            self._pulled[name] = self._pull(self._formulas[name])
        return self._pulled[name]

    def _written_out(self, node: Expression) -> Expression:
        degree, rest = self._pull(node)
        return _times(rest, self._size, degree)

    def _pull(self, node: Expression) -> tuple[int, Expression]:
        """(d, rest) such that node(size·u) = size^d · rest(u)."""
        match node:
            case Name(name) if name in self._formulas:
                return self._definition(name)[0], node
            case Name(name):
                return int(name in self._model.names), node
            case Sum(terms) if len(terms) == len(self._members) and set(terms) == set(
                map(Name, self._members)
            ):
                return 1, ONE
            case Sum(terms):
                degrees, rests = zip(*map(self._pull, terms), strict=True)
                if len(set(degrees)) == 1:
                    return degrees[0], Sum(rests)
            case Negative(operand):
                degree, rest = self._pull(operand)
                return degree, negate(rest)
            case Product(factors):
                degrees, rests = zip(*map(self._pull, factors), strict=True)
                return sum(degrees), multiply(rests)
            case Quotient(numerator, denominator):
                (above, top), (below, bottom) = self._pull(numerator), self._pull(denominator)
                return above - below, top if bottom == ONE else Quotient(top, bottom)
            case Power(base, Number(power) as exponent) if power.denominator == 1:
                degree, rest = self._pull(base)
                return degree * int(power), Power(rest, exponent)
        return 0, map_children(node, self._written_out)


def _times(node: Expression, size: Expression, power: int) -> Expression:
    """node · size^power, with equal factors cancelled."""
    if power == 0 or node == ZERO:
        return node
    sign = Fraction(1)
    powers: dict[Expression, int] = {}
    for factor, exponent in (*_factors(size, power), *_factors(node, 1)):
        if factor == Negative(ONE):
            sign *= (-1) ** (exponent % 2)
        elif factor != ONE:
            powers[factor] = powers.get(factor, 0) + exponent
    return product_of(sign, sorted(powers.items(), key=lambda p: not isinstance(p[0], Number)))


def _factors(node: Expression, power: int) -> Iterator[tuple[Expression, int]]:
    match node:
        case Negative(operand):
            yield Negative(ONE), power
            yield from _factors(operand, power)
        case Product(factors):
            for factor in factors:
                yield from _factors(factor, power)
        case Quotient(top, bottom):
            yield from _factors(top, power)
            yield from _factors(bottom, -power)
        case _:
            yield node, power
