"""Who infects whom, read from the terms of the equations and never from names.

A contact is a gain that needs two compartments: one is used up (the susceptible), and the other is
not (the infector). It spreads an infection if its gain leads back to the infector.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf, isclose

from .dynamics import Dynamics
from .graphs import Graph
from .terms import Needs, Term, Terms


@dataclass(frozen=True, eq=False)
class Contact:
    term: Term
    route: Needs
    # None where the susceptibles are implied, as in β(1 − I)V.
    susceptible: int | None
    infector: int

    @property
    def entry(self) -> int:
        return self.term.equation


class Contacts:
    def __init__(self, dynamics: Dynamics, terms: Terms, moves: Graph) -> None:
        self._moves = moves
        self._start = dynamics.start
        self._terms = terms
        self._gains = [(term, route) for term in terms.gains for route in term.routes]
        self._simple = [(term, min(route)) for term, route in self._gains if len(route) == 1]
        self._linear = Graph((source, term.equation) for term, source in self._simple)
        self.explicit = [contact for gain in self._gains for contact in self._read(*gain)]
        self.implicit = list(self._implied())

    @cached_property
    def healthy(self) -> frozenset[int]:
        """The susceptibles that exist before any infection, and whatever they turn into."""
        everything = Graph(self._linear.edges + [(c.infector, c.entry) for c in self.explicit])
        spreading = [c for c in self.explicit if c.infector in everything.after(c.entry)]
        involved = {c.entry for c in spreading} | {c.infector for c in spreading}
        downstream = self._linear.distances(c.entry for c in spreading)
        entries = {(c.susceptible, c.entry) for c in spreading if c.susceptible is not None}
        standing = {
            s: (s not in involved, self._is_recruited(s), s not in downstream, self._start[s])
            for s, _ in entries
        }
        # R, if it can be reinfected, is filled by the infection of S, which stands higher.
        outranked = {
            later
            for s, entry in entries
            for later in self._linear.after(entry)
            if later in standing and standing[later] < standing[s]
        }
        # With β(1 − E − I)I for its gain, E is infected, whatever else befalls it.
        implied = {c.entry for c in self.implicit if c.infector != c.entry} & {
            s for s, entry in entries if entry in self._linear.loop_of(s)
        }
        first = standing.keys() - outranked - implied
        active = Graph((source, term.equation) for term, source in self._simple if not term.is_off)
        return frozenset(active.distances(first, avoiding=involved))

    @cached_property
    def graph(self) -> Graph:
        """An edge says that one compartment, if infected, fills another."""
        edges = self._linear.edges + [(c.infector, c.entry) for c in self.explicit]
        is_contact = {(c.term, c.route) for c in self.explicit}
        edges += [
            (source, term.equation)
            for term, route in self._gains
            if (term, route) not in is_contact and term.equation not in route
            for source in route
        ]
        graph = Graph(edge for edge in edges if edge[0] not in self.healthy)
        # In E → I at a rate k·X·E, X only sets the pace.
        paced = [
            (c.susceptible, c.entry)
            for c in self.explicit
            if c.susceptible is not None
            and c.susceptible not in self.healthy
            and c.infector not in graph.after(c.entry)
        ]
        return Graph(graph.edges + paced)

    @cached_property
    def spreading(self) -> list[Contact]:
        """The contacts that sustain an infection. Immune cells and predators are left out."""
        first = [c for c in self._looping(self.explicit) if c.susceptible in self.healthy]
        infections = [c for c in first if not self._is_predation(c)]
        moving = [c for c in infections if self._loss(c) > 0]
        # Logistic growth of hosts or prey has the form of an implied contact too.
        implied = [c for c in self._looping(self.implicit) if c.entry not in self.healthy]
        return moving or infections or ([] if first else implied)

    @cached_property
    def predation(self) -> Contact | None:
        return next(filter(self._is_predation, self._looping(self.explicit)), None)

    def is_prey(self, compartment: int | None) -> bool:
        """Whether it breeds, and has no inflow."""
        return (
            compartment is not None
            and self._breeds(compartment)
            and not self._gains_on(frozenset(), compartment)
        )

    def _looping(self, contacts: list[Contact]) -> list[Contact]:
        return [c for c in contacts if c.infector in self.graph.after(c.entry)]

    def _read(self, term: Term, route: Needs) -> Iterator[Contact]:
        if len(route) < 2:
            return
        used = {i for i in route if i != term.equation and self._terms.net(route, i) < 0}
        if not used and self._terms.net(route, term.equation) <= 0:
            return
        # Virus is used up along with the cell that it enters, but the infected cell remakes it.
        steps = self._linear.after(term.equation)
        nearest = min(route - used or route, key=lambda i: (steps.get(i, inf), i))
        is_bound = any(isclose(-t.weight, term.weight) for t in self._terms.on(route, nearest))
        if used == route and is_bound and nearest in self._moves.after(term.equation):
            # A complex that falls apart, as of an enzyme and its substrate, makes nothing new.
            return
        if nearest in steps or (used and used != route):
            for susceptible in sorted((used or route) - {nearest}):
                yield Contact(term, route, susceptible, nearest)

    def _implied(self) -> Iterator[Contact]:
        for term, source in self._simple:
            if self._is_crowded(term, source):
                yield Contact(term, frozenset([source]), None, source)

    def _is_crowded(self, term: Term, source: int) -> bool:
        """Whether the term is the βV of β(1 − I)V in the equation of I, multiplied out or not."""
        route = frozenset([source, term.equation])
        return (term.is_limited or not self.explicit) and any(
            other.weight < 0
            and (other.origin == term.origin or other.parameters >= term.parameters)
            and (len(route) > 1 or other.degree > 1.5)
            for other in self._terms.on(route, term.equation)
        )

    def _is_recruited(self, compartment: int) -> bool:
        return self._gains_on(frozenset(), compartment) or self._breeds(compartment)

    def _breeds(self, compartment: int) -> bool:
        return self._gains_on(frozenset([compartment]), compartment)

    def _gains_on(self, route: Needs, compartment: int) -> bool:
        return any(term.weight > 0 for term in self._terms.on(route, compartment))

    def _loss(self, contact: Contact) -> float:
        return -self._terms.net(contact.route, contact.susceptible or 0)

    def _is_predation(self, contact: Contact) -> bool:
        """Whether a self-breeding population is eaten, rather than moved one for one."""
        prey, route = contact.susceptible, contact.route
        if not self.is_prey(prey):
            return False
        gained = sum(t.weight for t in self._terms.on(route) if t.weight > 0 and t.equation != prey)
        losses = [self._loss(contact), *(-term.weight for term in self._terms.on(route, prey))]
        has_stages = len(self.graph.loop_of(contact.entry)) > 1
        return not has_stages and not any(isclose(gained, loss, rel_tol=1e-9) for loss in losses)
