"""SBML levels 2 and 3 as an ordinary model."""

from collections.abc import Collection
from typing import Any

from ...model.expression import ONE, ZERO, Expression, Name, Quotient, add, multiply, negate
from ...model.model import Compartment, Definition, Equation, Jump, Model
from ...model.resolving import system_of
from ...problems import InputError, LimitError
from .document import Survey, load, unsupported
from .events import Schedule, read_events
from .mathml import MathReader
from .network import Network, without_value
from .quantities import read_quantities, species_references
from .reactions import read_reactions


def read_sbml(content: bytes, named: Collection[str] = ()) -> Model:
    """Species, parameters and compartments keep their ids as names.

    So do reactions and stoichiometries, if a formula or `named` mentions them.
    """
    document, survey = load(content)
    try:
        model = _convert(document.getModel(), survey, named)
    except RecursionError:
        raise LimitError("The SBML model's formulas are circular, or nested too deeply.") from None
    except ArithmeticError:
        raise InputError("A constant of the SBML model has no finite value.") from None
    system_of(model)
    return model


def _convert(source: Any, survey: Survey, named: Collection[str]) -> Model:
    network = Network()
    network.name_all(_ids(source, {*survey.mentioned, *named}))
    maths = MathReader(source, network)
    read_quantities(source, network, maths)
    read_reactions(source, network, maths)
    events = read_events(source, network, maths)
    for name, quantity in network.rates_wanted.items():
        network.rules[name] = _rate(quantity, network)
    for lag, where in network.delays:
        if network.moves(lag) or network.value(lag) != 0:
            raise unsupported("a delay", where)
    shown = [each.getId() for each in source.getListOfSpecies()] + list(named)
    watched = network.reads(add(Name(network.names.get(sid, sid)) for sid in shown))
    jumps = Schedule(events, network, watched | set(network.terms)).jumps()
    if source.getNumConstraints():
        network.note("The file's constraints are not checked.")
    for package in sorted(survey.packages):
        network.note(f"The drawing in the file's {package} package is not used.")
    return _assemble(network, jumps, " ".join((source.getName() or source.getId()).split()))


def _ids(source: Any, mentioned: set[str]) -> list[str]:
    quantities = (
        *source.getListOfSpecies(),
        *source.getListOfCompartments(),
        *source.getListOfParameters(),
    )
    optional = (*source.getListOfReactions(), *species_references(source))
    return [each.getId() for each in quantities] + [
        each.getId() for each in optional if each.getId() and each.getId() in mentioned
    ]


def _rate(name: str, network: Network) -> Expression:
    if name in network.diluted and name in network.stores:
        size = network.diluted[name]
        assert isinstance(size, Name)
        dilution = multiply((Name(name), _rate(size.name, network)))
        return Quotient(add((_rate(network.stores[name].state, network), negate(dilution))), size)
    if name in network.rules:
        raise unsupported("rateOf of what an assignment rule defines", name)
    entering = [flow.rate for flow in network.flows if flow.target == name]
    leaving = [negate(flow.rate) for flow in network.flows if flow.source == name]
    return add((*network.terms.get(name, ()), *entering, *leaving))


def _hold_what_reads_the_state(network: Network, jumps: list[Jump]) -> None:
    """A parameter that an event sets from the state becomes a compartment that stands still."""
    while late := [
        jump.target
        for jump in jumps
        if jump.target not in network.terms and network.reads(jump.value) & network.terms.keys()
    ]:
        network.terms.update({name: [] for name in late})


def _assemble(network: Network, jumps: list[Jump], title: str) -> Model:
    _hold_what_reads_the_state(network, jumps)
    if not network.terms:
        clock = network.fresh("elapsed")
        network.terms[clock], network.initial[clock] = [ONE], ZERO
        network.descriptions[clock] = "the time, since the file has no differential equation"
    for name in list(network.initial):
        network.initial[name] = network.at_start(network.initial[name])
    _check_values(network, jumps)
    describe = network.descriptions
    states = [name for name in _in_order(network) if name in network.terms]
    in_flows = {end for flow in network.flows for end in (flow.source, flow.target)}
    formulas = {k: v for k, v in network.initial.items() if k not in network.terms} | network.rules
    return Model(
        tuple(Compartment(n, network.initial[n], description=describe[n]) for n in states),
        tuple(Definition(n, f, description=describe.get(n, "")) for n, f in formulas.items()),
        tuple(
            Equation(name, add(network.terms[name]))
            for name in states
            if network.terms[name] or name not in in_flows
        ),
        tuple(network.flows),
        tuple(jumps),
        description="\n".join((title or "An SBML model", *network.notes)),
    )


def _in_order(network: Network) -> list[str]:
    """The species as the file lists them, then the rest."""
    held = {name: store.state for name, store in network.stores.items()}
    return list(dict.fromkeys([*(held.get(n, n) for n in network.names.values()), *network.terms]))


def _check_values(network: Network, jumps: list[Jump]) -> None:
    formulas = [
        *network.initial.values(),
        *network.rules.values(),
        *(term for terms in network.terms.values() for term in terms),
        *(flow.rate for flow in network.flows),
        *(part for jump in jumps for part in (jump.time, jump.value, Name(jump.target))),
    ]
    needed = network.reads(add(formulas)) | network.terms.keys()
    for name in (*network.descriptions, *network.names.values()):
        if name not in network.initial and name not in network.rules:
            if name in needed:
                raise without_value(name)
            network.note(f"{name} has no value and no use, and is left out.")
