"""The infected compartments, and the split of their equations into new infections and the rest."""

from dataclasses import dataclass
from math import isclose

from ...model.changes import declared
from ...model.writing import expression_text
from ...session.analysis import AnalysisChoices
from ..structure.structure import Structure
from ..structure.terms import Needs, Term


@dataclass(frozen=True, eq=False)
class Infection:
    infected: tuple[int, ...]
    # The terms of the infected equations that vanish with the infection, and those of them in F.
    terms: tuple[Term, ...]
    new: frozenset[Term]
    # Gains of infected compartments that need no infected one.
    sources: tuple[Term, ...]

    @property
    def entries(self) -> list[int]:
        """The compartments that new infections enter."""
        return sorted({term.equation for term in self.new})


def infection_of(
    structure: Structure, choices: AnalysisChoices, growth_is_new: bool = False
) -> Infection:
    """With `growth_is_new`, pathogens that multiply outside a host count as new infections."""
    infected = _chosen(structure, choices.infected) or _found(structure)
    own = [term for term in structure.terms.all if term.equation in infected]
    terms = [term for term in own if any(route & infected for route in term.routes)]
    new = _new_infections(structure, infected, terms)
    if growth_is_new or not new:
        moved = {term for term, _ in structure.populations.transfers}
        made = [term for term in terms if term.weight > 0 and term not in moved]
        new |= {t for t in made if frozenset([t.equation]) in t.routes} or set(made)
    if choices.new_infections or choices.transitions:
        keys = {term: term_key(structure, term) for term in terms}
        new |= {term for term in terms if keys[term] in choices.new_infections}
        new -= {term for term in terms if keys[term] in choices.transitions}
    sources = [term for term in own if not all(route & infected for route in term.routes)]
    return Infection(tuple(sorted(infected)), tuple(terms), frozenset(new), tuple(sources))


def term_key(structure: Structure, term: Term) -> tuple[str, str]:
    """How a session names a term."""
    return structure.names[term.equation], expression_text(term.expression)


def mirrors(first: Term, second: Term) -> bool:
    """Whether the two are the ends of one flow."""
    return first.routes == second.routes and isclose(first.weight, -second.weight, rel_tol=1e-9)


def _chosen(structure: Structure, names: tuple[str, ...]) -> Needs:
    return frozenset(structure.names.index(declared(name, structure.names)) for name in names)


def _found(structure: Structure) -> Needs:
    """The loops of infection, and whatever else must be empty for them to stay empty."""
    contacts = structure.contacts
    infected = set().union(*map(contacts.graph.loop_of, {c.entry for c in contacts.spreading}))
    infectors = {(c.term, c.route): c.infector for c in contacts.explicit}
    gains = [(term, route) for term in structure.terms.gains for route in term.routes]
    while True:
        feeding = (
            infectors.get((term, route), min(route - contacts.healthy))
            for term, route in gains
            if term.equation in infected and not route & infected and route - contacts.healthy
        )
        feeder = next((i for i in feeding if i not in contacts.healthy), None)
        if feeder is None:
            return frozenset(infected)
        infected.add(feeder)


def _new_infections(structure: Structure, infected: Needs, terms: list[Term]) -> set[Term]:
    contacts = structure.contacts
    new = {
        c.term
        for c in contacts.explicit
        if c.entry in infected and c.infector in infected and c.susceptible not in infected
    }
    new |= {
        c.term
        for c in contacts.implicit
        if {c.entry, c.infector} <= infected and (c.entry != c.infector or not new)
    }
    entries = {term.equation for term in new}
    new |= {term for term in terms if _is_vertical(structure, term, infected, entries)}
    return new | {term for term in terms if _lessens(structure, term, new, infected)}


def _is_vertical(structure: Structure, term: Term, infected: Needs, entries: set[int]) -> bool:
    """Whether the term is births of infected young, rather than a move between stages."""
    route = term.routes[0]
    if term.weight < 0 or len(route) != 1:
        return False
    alike = structure.terms.on(route)
    if any(other.equation not in infected and mirrors(term, other) for other in alike):
        return True
    if term.equation not in entries:
        return False
    losses = [other for other in alike if other.equation in route and other.weight < 0]
    named = frozenset().union(*(loss.parameters for loss in losses))
    return term.equation in route or bool(named and term.parameters and not term.parameters & named)


def _lessens(structure: Structure, term: Term, new: set[Term], infected: Needs) -> bool:
    """Whether the term is the negative part of an incidence such as β(N − I − R)I."""
    route = term.routes[0]
    if term.weight > 0 or (len(route) < 2 and not term.degree > 1.5):
        return False
    gains = [gain for gain in new if gain.equation == term.equation and gain.routes[0] <= route]
    others = structure.terms.on(route)
    return any(
        gain.origin == term.origin
        or (gain.routes[0] <= route and gain.parameters and gain.parameters <= term.parameters)
        for gain in gains
    ) or any(gains and o.equation in route - infected and mirrors(term, o) for o in others)
