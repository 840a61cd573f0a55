"""Reactions as flows where they move one thing to one place, and else as terms of equations."""

from collections import Counter, defaultdict
from typing import Any

from ...model.evaluation import evaluate
from ...model.expression import (
    ONE,
    ZERO,
    Expression,
    Name,
    Negative,
    Product,
    Quotient,
    Sum,
    add,
    multiply,
    names_in,
    negate,
    node_count,
    number,
)
from ...model.model import Flow
from .document import unsupported
from .mathml import MathReader, finite
from .network import Network, Store
from .quantities import title_of

# A longer rate gets a name rather than being repeated in several equations.
_SHORT_RATE = 12


def read_reactions(model: Any, network: Network, maths: MathReader) -> None:
    reactions = model.getListOfReactions()
    uses = Counter(each.getId() for reaction in reactions for each in _local_parameters(reaction))
    for reaction in reactions:
        label = reaction.getId() or f"on line {reaction.getLine()}"
        if reaction.isSetFast() and reaction.getFast():
            raise unsupported("a fast reaction", label)
        law = reaction.getKineticLaw()
        if law is None or not law.isSetMath():
            network.note(f"The reaction {label} has no kinetic law, and so no effect.")
            continue
        local = {
            each.getId(): _declare_local(each, reaction, uses[each.getId()] > 1, network)
            for each in _local_parameters(reaction)
        }
        rate = maths.read(law.getMath(), f"the rate of {label}", local)
        _enter(reaction, rate, _changes(reaction, network, maths), network)


def _local_parameters(reaction: Any) -> list[Any]:
    law = reaction.getKineticLaw()
    return [] if law is None else [law.getParameter(i) for i in range(law.getNumParameters())]


def _declare_local(parameter: Any, reaction: Any, is_shared: bool, network: Network) -> Name:
    sid = parameter.getId()
    clashes = is_shared or network.is_taken(sid)
    name = network.fresh(f"{sid}_{reaction.getId()}" if clashes else sid)
    network.descriptions[name] = f"{sid} of the reaction {title_of(reaction) or reaction.getId()}"
    if parameter.isSetValue():
        network.initial[name] = finite(parameter.getValue(), f"the value of {name}")
    return Name(name)


def _changes(reaction: Any, network: Network, maths: MathReader) -> dict[Store, Expression]:
    """The net stoichiometry of each species that the reaction changes."""
    parts: dict[Store, list[Expression]] = defaultdict(list)
    sides = ((reaction.getListOfReactants(), True), (reaction.getListOfProducts(), False))
    for references, is_consumed in sides:
        for reference in references:
            name = network.symbol(reference.getSpecies(), f"the reaction {reaction.getId()}").name
            species = reaction.getModel().getSpecies(reference.getSpecies())
            if species is not None and (species.getBoundaryCondition() or species.getConstant()):
                continue
            if name not in network.stores:
                raise unsupported("a reaction that changes what a rule or a parameter sets", name)
            count = _stoichiometry(reference, network, maths)
            parts[network.stores[name]].append(negate(count) if is_consumed else count)
    net = {store: _total(counts) for store, counts in parts.items()}
    return {store: count for store, count in net.items() if count != ZERO}


def _total(counts: list[Expression]) -> Expression:
    total = add(counts)
    return total if len(counts) == 1 or names_in(total) else number(evaluate(total, {}))


def _stoichiometry(reference: Any, network: Network, maths: MathReader) -> Expression:
    where = f"the stoichiometry of {reference.getSpecies()}"
    if reference.isSetStoichiometryMath() and reference.getStoichiometryMath().isSetMath():
        return maths.read(reference.getStoichiometryMath().getMath(), where)
    if reference.getId() in network.names:
        return Name(network.names[reference.getId()])
    if reference.getLevel() > 2 and not reference.isSetStoichiometry():
        network.note(f"The file leaves out {where}; it is taken as 1.")
        return ONE
    count = finite(reference.getStoichiometry(), where)
    denominator = reference.getDenominator()
    return count if denominator == 1 else Quotient(count, number(denominator))


def _enter(
    reaction: Any, rate: Expression, changes: dict[Store, Expression], network: Network
) -> None:
    sources = [store for store, count in changes.items() if count == Negative(ONE)]
    targets = [store for store, count in changes.items() if count == ONE]
    is_flow = (
        len(changes) == len(sources[:1] + targets[:1])
        and len({(store.size, store.factor) for store in changes}) == 1
    )
    is_repeated = not is_flow and len(changes) > 1 and node_count(rate) > _SHORT_RATE
    sid = reaction.getId()
    if sid in network.names or is_repeated or not changes:
        name = network.names.get(sid) or network.fresh(sid or "reaction")
        network.rules[name], network.descriptions[name] = rate, title_of(reaction)
        rate = Name(name)
    if is_flow:
        source, target = (stores[0].state if stores else None for stores in (sources, targets))
        scaled = _scaled(rate, next(iter(changes)))
        network.flows.append(Flow(source, target, scaled, description=title_of(reaction) or sid))
        return
    for store, count in changes.items():
        network.terms[store.state].append(multiply((count, _scaled(rate, store))))


def _scaled(rate: Expression, store: Store) -> Expression:
    if store.size != ONE:
        rate = _cancelled(rate, store.size) or Quotient(rate, store.size)
    return multiply((store.factor, rate))


def _cancelled(rate: Expression, size: Expression) -> Expression | None:
    """rate / size, if the size is a factor of the rate, as it is in most kinetic laws."""
    match rate:
        case Name() if rate == size:
            return ONE
        case Negative(operand) if inner := _cancelled(operand, size):
            return negate(inner)
        case Quotient(numerator, denominator) if inner := _cancelled(numerator, size):
            return Quotient(inner, denominator)
        case Product(factors):
            for index, factor in enumerate(factors):
                if inner := _cancelled(factor, size):
                    return multiply((*factors[:index], inner, *factors[index + 1 :]))
        case Sum(terms):
            parts = [part for term in terms if (part := _cancelled(term, size))]
            return add(parts) if len(parts) == len(terms) else None
    return None
