"""What a series measures: a formula at each time, or the new cases of each interval."""

import re
from dataclasses import dataclass

from ..model.calculus import signed_terms
from ..model.changes import declared
from ..model.expression import Expression, Name, Negative, Product, Sum, add, names_in, terms_of
from ..model.juxtaposition import UndeclaredNameError
from ..model.model import Model
from ..model.parsing import parse_expression
from ..model.resolving import resolve, system_of
from ..model.spelling import is_name
from ..problems import InputError

_NEW = re.compile(r"new\s*\((.*)\)", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Quantity:
    """If `is_new`, what is observed is the integral of `formula` since the row before."""

    formula: Expression
    is_new: bool


def quantity_of(text: str, model: Model) -> Quantity:
    new = _NEW.fullmatch(text.strip())
    try:
        formula = _formula((new[1] if new else text).strip(), model)
    except InputError as error:
        raise InputError(f"In “{text[:60]}”: {error.cause}", error.remedy) from None
    if not new:
        return Quantity(formula, False)
    parts = terms_of(formula)
    if all(isinstance(part, Name) and part.name in model.names for part in parts):
        formula = _inflow(names_in(formula), model)
    return Quantity(formula, True)


def _formula(text: str, model: Model) -> Expression:
    try:
        of_time = dict.fromkeys((*model.names, *system_of(model).moving), ("t",))
        return parse_expression(text, model.declared_names, None, of_time, reads_starts=True)
    except InputError as error:
        if isinstance(error, UndeclaredNameError) or not is_name(text):
            raise
        return Name(declared(text, model.declared_names))


def _inflow(group: set[str], model: Model) -> Expression:
    """The rate at which people enter the compartments of `group` from elsewhere."""
    terms = [f.rate for f in model.flows if f.target in group and f.source not in group]
    own = [_terms(e.rate, e.compartment, model) for e in model.equations if e.compartment in group]
    leaving = [term.operand for each in own for term in each if isinstance(term, Negative)]
    entering = [term for each in own for term in each if not isinstance(term, Negative)]
    if len(group) > 1 and any(names_in(term) & group for term in entering) and leaving:
        raise InputError(
            f"It is unclear which terms bring new cases into {' + '.join(sorted(group))}.",
            "Give their rate, as in new(b*S*I).",
        )
    if not terms and not entering:
        names = " + ".join(sorted(group))
        raise InputError(f"Nothing flows into {names}.", "Give a rate, as in new(b*S*I).")
    return add([*terms, *entering])


def _terms(rate: Expression, compartment: str, model: Model) -> list[Expression]:
    return [
        part
        for term in terms_of(rate)
        for part in (signed_terms(term) if _is_net_growth(term, compartment, model) else [term])
    ]


def _is_net_growth(term: Expression, compartment: str, model: Model) -> bool:
    """(b*S - g)*I is an inflow less an outflow, but b*(1 - I)*I and (1 - p)*s*E are one flow."""

    def moves(part: Expression) -> bool:
        return not names_in(resolve(system_of(model), part)).isdisjoint(model.names)

    if not isinstance(term, Product) or Name(compartment) not in term.factors:
        return False
    return any(
        moves(factor) and any(isinstance(p, Negative) and not moves(p) for p in factor.terms)
        for factor in term.factors
        if isinstance(factor, Sum)
    )
