"""The flows of a model that was typed as equations: what one loses and another gains."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from itertools import product

from ...model.expression import Expression, Name, Negative, Product, Sum, names_in, negate, terms_of
from ...model.model import Flow, Model
from ...model.resolving import system_of
from .monomials import Atoms, Monomial, Terms, opposite, times, total

# (source, target), where None is the outside.
Route = tuple[str | None, str | None]

# Each try at writing out a definition matches the whole model again.
_MOST_TRIES = 12


def flows_of(model: Model) -> tuple[Flow, ...]:
    """The model's own flows, then flows that add up to its equations exactly."""
    best = _Matching(model, {})
    tried: set[str] = set()
    while len(tried) < _MOST_TRIES:
        # k = p + m in one equation may hide the p that another gains.
        hiding = [name for name in best.unmatched_definitions() if name not in tried]
        if not hiding:
            break
        tried.add(hiding[0])
        attempt = _Matching(model, {**best.inlined, hiding[0]: best.definitions[hiding[0]]})
        if attempt.links() > best.links():
            best = attempt
    return model.flows + best.flows()


class _Matching:
    def __init__(self, model: Model, inlined: Mapping[str, Expression]) -> None:
        self.inlined = inlined
        self.definitions = {entry.name: entry.formula for entry in model.definitions}
        self._system = system_of(model)
        self._atoms = Atoms({"t", *model.names, *self._system.moving}, inlined)
        self._typed: dict[frozenset[tuple[Monomial, Fraction]], Expression] = {}
        groups: dict[Monomial, dict[Route, Terms]] = defaultdict(lambda: defaultdict(dict))
        for monomial, share in self._shares(model).items():
            for route, amount in self._paired(monomial, share).items():
                groups[self._atoms.moving_part(monomial)][route][monomial] = amount
        self._routes: dict[Route, Terms] = {}
        for group in groups.values():
            for route, terms in self._split(group).items():
                self._routes.setdefault(route, {}).update(terms)

    def links(self) -> int:
        return sum(None not in route for route in self._routes)

    def unmatched_definitions(self) -> list[str]:
        loose = [m for route, terms in self._routes.items() if None in route for m in terms]
        names = {name for monomial in loose for name in self._atoms.names(monomial)}
        return [
            name
            for name, formula in self.definitions.items()
            if name in names and names_in(formula) and not self._is_population(formula)
        ]

    def flows(self) -> tuple[Flow, ...]:
        return tuple(
            Flow(*route, self._typed.get(frozenset(terms.items())) or self._atoms.expression(terms))
            for route, terms in self._routes.items()
        )

    def _is_population(self, node: Expression) -> bool:
        return isinstance(node, Sum) and all(
            isinstance(term, Name) and term.name in self._system.names for term in node.terms
        )

    def _is_birth(self, name: str, term: Expression) -> bool:
        """mu*(S + I + R) in S' is an inflow, not the others' deaths coming back."""
        if not isinstance(term, Product):
            return False
        moving = [f for f in term.factors if not names_in(f) <= self._system.constants.keys()]
        return len(moving) == 1 and self._is_population(moving[0]) and name in names_in(moving[0])

    def _shares(self, model: Model) -> dict[Monomial, dict[str, Fraction]]:
        """Each monomial's coefficient in each equation."""
        typed = [
            (equation.compartment, term, self._atoms.expand(term))
            for equation in model.equations
            for term in terms_of(equation.rate)
        ]
        uses = Counter(monomial for _, _, terms in typed for monomial in terms)
        shares: dict[Monomial, dict[str, Fraction]] = defaultdict(dict)
        for name, term, terms in typed:
            # r*X*(1 - X) stays one arrow, unless a part of it is found elsewhere.
            is_alone = len({c > 0 for c in terms.values()}) > 1 and all(uses[m] == 1 for m in terms)
            if self._is_birth(name, term) or (is_alone and self._has_bracketed_state(terms)):
                whole = self._atoms.whole
                terms = opposite(whole(negate(term))) if isinstance(term, Negative) else whole(term)
            self._typed.setdefault(frozenset(terms.items()), term)
            self._typed.setdefault(frozenset(opposite(terms).items()), negate(term))
            for monomial, coefficient in terms.items():
                shares[monomial][name] = shares[monomial].get(name, 0) + coefficient
        return shares

    def _has_bracketed_state(self, terms: Terms) -> bool:
        return len(set(map(self._atoms.moving_part, terms))) > 1

    def _paired(self, monomial: Monomial, share: dict[str, Fraction]) -> dict[Route, Fraction]:
        """Losses go to gains, first from a compartment that the term is proportional to."""
        read = self._atoms.names(monomial)
        losers = sorted((name for name in share if share[name] < 0), key=lambda n: n not in read)
        routes: dict[Route, Fraction] = {}
        for source, target in product(losers, [name for name in share if share[name] > 0]):
            if amount := min(-share[source], share[target]):
                routes[source, target] = amount
                share[source] += amount
                share[target] -= amount
        for name, rest in share.items():
            if rest:
                routes[(name, None) if rest < 0 else (None, name)] = abs(rest)
        return routes

    def _split(self, routes: dict[Route, Terms]) -> dict[Route, Terms]:
        """x from A to B, then p·x on to C, is really (1 - p)·x to B and p·x from A to C."""
        pending = [(route, monomial) for route, terms in routes.items() for monomial in terms]
        # A share is moved after its whole, and only to an earlier link of its chain.
        for (middle, target), part in sorted(pending, key=lambda entry: len(entry[1])):
            amount = routes[middle, target].get(part, Fraction(0))
            feeder = self._feeder(routes, middle, part, amount) if amount > 0 else None
            if feeder is not None:
                del routes[middle, target][part]
                routes[feeder] = total((routes[feeder], {part: -amount}))
                if feeder[0] != target:
                    onward = (feeder[0], target)
                    routes[onward] = total((routes[onward], {part: amount}))
        return {route: terms for route, terms in routes.items() if terms}

    def _feeder(
        self, routes: dict[Route, Terms], middle: str | None, part: Monomial, amount: Fraction
    ) -> Route | None:
        """A route into `middle` that carries a whole of which `part` is a share."""
        for route, terms in routes.items():
            wholes = terms.items() if route[1] == middle else ()
            for whole, coefficient in wholes:
                if coefficient <= 0 or not set(whole) < set(part):
                    continue
                # What leaves for the outside feeds another compartment only as a true fraction.
                if middle is not None or 0 <= amount * self._value(times(part, whole, -1)) <= 1:
                    return route
        return None

    def _value(self, monomial: Monomial) -> float:
        value = 1.0
        for index, power in monomial:
            atom = self._atoms.atoms[index]
            if not isinstance(atom, Name) or power != 1:
                return float("nan")
            value *= float(self._system.values[atom.name])
        return value
