"""SBML's compartments, species, parameters and rules. SBML's compartments are spaces here."""

import math
from collections.abc import Iterator
from typing import Any

from ...model.expression import ONE, ZERO, Expression, Name, Quotient, multiply
from .document import unsupported
from .mathml import MathReader, finite
from .network import Network, Store


def species_references(model: Any) -> Iterator[Any]:
    for reaction in model.getListOfReactions():
        yield from reaction.getListOfReactants()
        yield from reaction.getListOfProducts()


def title_of(element: Any) -> str:
    """The element's name for people, if it says more than its id."""
    title = " ".join(element.getName().split())
    return "" if title == element.getId() else title


def read_quantities(model: Any, network: Network, maths: MathReader) -> None:
    """Species come last, for how one is held depends on whether its space changes."""
    for space in model.getListOfCompartments():
        _declare(space, space.getSize() if space.isSetSize() else math.nan, network)
    for parameter in model.getListOfParameters():
        _declare(parameter, parameter.getValue() if parameter.isSetValue() else math.nan, network)
    for species in model.getListOfSpecies():
        _declare(species, math.nan, network)
    for reference in species_references(model):
        if reference.getId() in network.names:
            given = reference.isSetStoichiometry()
            _declare(reference, reference.getStoichiometry() if given else math.nan, network)
    _read_assignments(model, network, maths)
    for space in model.getListOfCompartments():
        name = network.names[space.getId()]
        if name not in network.initial and name not in network.rules:
            network.initial[name] = ONE
            network.note(f"The file gives {name} no size; it is taken as 1.")
    changing = _changing_spaces(model, network)
    for species in model.getListOfSpecies():
        _read_species(species, model, network, changing)


def _declare(element: Any, value: float, network: Network) -> None:
    name = network.names[element.getId()]
    network.descriptions[name] = title_of(element)
    model = element.getModel()
    setters = (
        model.getInitialAssignment(element.getId()),
        model.getAssignmentRule(element.getId()),
    )
    # Some programs write NaN for a value that is not given.
    if not math.isnan(value) and not any(each is not None and each.isSetMath() for each in setters):
        network.initial[name] = finite(value, f"the value of {name}")


def _read_assignments(model: Any, network: Network, maths: MathReader) -> None:
    # From level 3 version 2 on, an element without mathematics has no effect.
    for assignment in model.getListOfInitialAssignments():
        name = network.symbol(assignment.getSymbol(), "an initial assignment").name
        if assignment.isSetMath():
            network.initial[name] = maths.read(assignment.getMath(), f"the start of {name}")
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise unsupported("an algebraic rule", f"line {rule.getLine()}")
        name = network.symbol(rule.getVariable(), "a rule").name
        if name in network.rules or name in network.terms:
            raise unsupported("two rules for one quantity", name)
        if rule.isSetMath() and rule.isRate():
            network.terms[name] = [maths.read(rule.getMath(), f"the rule for {name}")]
        elif rule.isSetMath():
            network.rules[name] = maths.read(rule.getMath(), f"the rule for {name}")
            network.initial.pop(name, None)
    for event in model.getListOfEvents():
        for assignment in event.getListOfEventAssignments():
            name = network.symbol(assignment.getVariable(), "an event").name
            if name in network.rules:
                raise unsupported("an event that sets what a rule defines", name)
            network.stepped.add(name)


def _read_species(species: Any, model: Any, network: Network, changing: set[Name]) -> None:
    name = network.names[species.getId()]
    space = model.getCompartment(species.getCompartment())
    if space is None:
        raise unsupported("a species in no compartment", name)
    if name in network.rules:
        return
    size = Name(network.names[space.getId()])
    is_point = space.isSetSpatialDimensions() and space.getSpatialDimensionsAsDouble() == 0
    is_amount = species.getHasOnlySubstanceUnits() or is_point
    state = name
    if not is_amount and size in changing:
        network.diluted[name] = size
        if name not in network.terms:
            state, is_amount = _hold_as_amount(name, size, network), True
    if state not in network.initial and (start := _start(species, size, is_amount)):
        network.initial[state] = start
    if name in network.terms:
        return
    network.stores[name] = Store(state, ONE if is_amount else size, _factor(species, network))
    if not (species.getBoundaryCondition() or species.getConstant()):
        network.terms[state] = []


def _changing_spaces(model: Any, network: Network) -> set[Name]:
    species = {network.names[each.getId()] for each in model.getListOfSpecies()}
    reactions = {network.names.get(each.getId()) for each in model.getListOfReactions()}
    unsettled = species | reactions | set(network.rates_wanted)
    sizes = (Name(network.names[each.getId()]) for each in model.getListOfCompartments())
    return {size for size in sizes if network.moves(size) or network.reads(size) & unsettled}


def _hold_as_amount(name: str, size: Name, network: Network) -> str:
    amount = network.fresh(f"{name}_amount")
    network.descriptions[amount] = f"the amount of {name}"
    network.rules[name] = Quotient(Name(amount), size)
    if name in network.initial:
        network.initial[amount] = multiply((network.initial.pop(name), size))
    if name in network.stepped:
        network.stepped ^= {name, amount}
    return amount


def _start(species: Any, size: Name, as_amount: bool) -> Expression | None:
    where = f"the start of {species.getId()}"
    if species.isSetInitialAmount():
        amount = finite(species.getInitialAmount(), where)
        return amount if as_amount or amount == ZERO else Quotient(amount, size)
    if species.isSetInitialConcentration():
        concentration = finite(species.getInitialConcentration(), where)
        return multiply((concentration, size)) if as_amount else concentration
    return None


def _factor(species: Any, network: Network) -> Expression:
    sid = species.getConversionFactor() or species.getModel().getConversionFactor()
    return network.symbol(sid, "a conversion factor") if sid else ONE
