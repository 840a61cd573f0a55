"""Events that time triggers, played through once to list their jumps."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from ... import limits
from ...model.expression import (
    ZERO,
    Choice,
    Expression,
    Logic,
    Name,
    Quotient,
    add,
    multiply,
    number,
    substitute,
)
from ...model.model import Jump
from ...problems import LimitError
from .document import unsupported
from .mathml import MathReader, as_condition, joined
from .network import Network
from .quantities import title_of
from .triggers import Moment, Probe

# A jump shows at its own time, but an event on t > T must not show at T.
_INSTANT = number(1e-9)

Assignments = dict[str, Expression]


@dataclass(frozen=True, eq=False)
class Event:
    label: str
    trigger: Expression
    assignments: Assignments
    priority: Expression
    is_true_before_start: bool
    is_persistent: bool
    reads_when_triggered: bool


def read_events(model: Any, network: Network, maths: MathReader) -> list[Event]:
    events = []
    for index, event in enumerate(model.getListOfEvents(), 1):
        label = title_of(event) or event.getId() or f"event{index}"
        where = f"the event {label}"
        trigger, delay, priority = event.getTrigger(), event.getDelay(), event.getPriority()
        if not _has_math(trigger):
            network.note(f"The event {label} has no trigger, and so no effect.")
            continue
        if _has_math(delay):
            network.delays.append((maths.read(delay.getMath(), where), where))
        assignments = {
            network.names[each.getVariable()]: maths.read(each.getMath(), where)
            for each in event.getListOfEventAssignments()
            if each.isSetMath()
        }
        events.append(
            Event(
                label,
                as_condition(maths.read(trigger.getMath(), where)),
                assignments,
                maths.read(priority.getMath(), where) if _has_math(priority) else ZERO,
                trigger.getInitialValue(),
                trigger.getPersistent(),
                event.getUseValuesFromTriggerTime(),
            )
        )
    return events


def _has_math(element: Any) -> bool:
    return element is not None and element.isSetMath()


def _with_switches_kept(event: Event, network: Network) -> Event:
    """In `t > 5 and lockdown == 1`, the constant part stays in the text for the user to change."""
    trigger = event.trigger
    parts = trigger.operands if isinstance(trigger, Logic) and trigger.operator == "and" else ()
    fixed = [part for part in parts if not network.moves(part)]
    if not fixed:
        return event
    switch = joined("and", fixed)
    return replace(
        event,
        trigger=joined("and", [part for part in parts if part not in fixed]),
        assignments={k: Choice(switch, value, Name(k)) for k, value in event.assignments.items()},
    )


class Schedule:
    """Plays the events from t = 0. `watched` holds the quantities that output may show."""

    def __init__(self, events: list[Event], network: Network, watched: set[str]) -> None:
        self._events = [_with_switches_kept(event, network) for event in events]
        self._network = network
        self._watched = watched
        self._was_true = {event: event.is_true_before_start for event in self._events}
        self._switches: dict[Event, list[Moment]] = {}
        self._fired: list[Event] = []
        # The present value, in constants, of each parameter on which the timing depends.
        self._present = {name: network.at_start(Name(name)) for name in sorted(self._timers())}

    def jumps(self) -> list[Jump]:
        jumps: list[Jump] = []
        moment: Moment | None = Moment(Fraction(0), ZERO)
        while moment:
            jumps += self._play(moment)
            now = moment.time
            later = [each for found in self._switches.values() for each in found if each.time > now]
            moment = min(later, key=lambda each: each.time, default=None)
        for event in self._events:
            if event not in self._fired:
                self._network.note(f"The event {event.label} never fires, and is left out.")
        return jumps

    def _timers(self) -> set[str]:
        network, timers = self._network, set[str]()
        pending = [(part, e) for e in self._events for part in (e.trigger, e.priority)]
        while pending:
            formula, event = pending.pop()
            names = network.reads(formula)
            if state := sorted(names & set(network.terms)):
                feature = "an event that is triggered by the state, not by time"
                raise unsupported(feature, f"{event.label} depends on {state[0]}")
            for name in (names & network.stepped) - timers:
                timers.add(name)
                for other in self._events:
                    pending += [(v, event) for k, v in self._in_states(other).items() if k == name]
        return timers

    def _play(self, moment: Moment) -> list[Jump]:
        """The jumps at one time. They all read the values before it, so sequels are composed."""
        before, changes = dict(self._present), Assignments()
        causes: dict[str, tuple[Event, Moment]] = {}
        for side in (moment, replace(moment, is_after=True)):
            queue: list[tuple[Event, Assignments]] = []
            while queue := self._updated(queue, side, changes):
                event, values = queue.pop(self._most_urgent(queue, side))
                if not event.reads_when_triggered:
                    values = self._values(event, changes)
                values = values | self._dilutions(values, changes)
                changes |= values
                causes |= dict.fromkeys(values, (event, self._own_moment(event, side)))
                self._count(event)
                for name in before.keys() & values.keys():
                    self._present[name] = self._constant(values[name], before, side)
        is_late = any(s.is_after and k in self._watched for k, (_, s) in causes.items())
        return [_jump(name, changes[name], *causes[name], is_late) for name in changes]

    def _updated(
        self, queue: list[tuple[Event, Assignments]], moment: Moment, changes: Assignments
    ) -> list[tuple[Event, Assignments]]:
        for event in self._events:
            probe = Probe(self._network, moment, event.label)
            holds = probe.holds(substitute(self._network.written_out(event.trigger), self._present))
            self._switches[event] = probe.switches
            if holds and not self._was_true[event]:
                queue.append((event, self._values(event, changes)))
            elif not holds and not event.is_persistent:
                queue = [entry for entry in queue if entry[0] is not event]
            self._was_true[event] = holds
        return queue

    def _most_urgent(self, queue: list[tuple[Event, Assignments]], moment: Moment) -> int:
        priorities = [
            self._network.value(self._constant(event.priority, self._present, moment))
            for event, _ in queue
        ]
        return priorities.index(max(priorities))

    def _own_moment(self, event: Event, moment: Moment) -> Moment:
        """The moment as the event's own trigger writes it."""
        own = (each.formula for each in self._switches[event] if each.time == moment.time)
        return replace(moment, formula=next(own, moment.formula))

    def _constant(self, formula: Expression, present: Assignments, moment: Moment) -> Expression:
        constant = substitute(self._network.written_out(formula), present | {"t": moment.formula})
        # Repeated firing would nest the formula ever deeper.
        return number(self._network.value(constant)) if self._fired[20:] else constant

    def _in_states(self, event: Event) -> Assignments:
        """A new concentration becomes an amount at the size that its space had before the event."""
        network, assignments = self._network, {}
        for name, value in event.assignments.items():
            if name in network.diluted and name in network.stores:
                name, value = network.stores[name].state, multiply((value, network.diluted[name]))
            assignments[name] = value
        return assignments

    def _values(self, event: Event, changes: Assignments) -> Assignments:
        return {k: self._after(value, changes) for k, value in self._in_states(event).items()}

    def _after(self, formula: Expression, changes: Assignments) -> Expression:
        if self._network.reads(formula).isdisjoint(changes):
            return formula
        return substitute(self._network.written_out(formula), changes)

    def _dilutions(self, values: Assignments, changes: Assignments) -> Assignments:
        """A concentration under a rate rule keeps its amount when its space jumps."""
        diluted: Assignments = {}
        for name, size in self._network.diluted.items():
            if name in self._network.terms and self._network.reads(size) & values.keys():
                value = values.get(name) or changes.get(name) or Name(name)
                amount = multiply((value, self._after(size, changes)))
                diluted[name] = Quotient(amount, self._after(size, changes | values))
        return diluted

    def _count(self, event: Event) -> None:
        self._fired.append(event)
        if len(self._fired) > limits.EVENT_FIRINGS:
            raise LimitError(
                f"The SBML model's events fire more than {limits.EVENT_FIRINGS} times, and an "
                f"event that repeats without end ({event.label}) is not supported.",
                "Add an end time to its trigger.",
            )


def _jump(name: str, value: Expression, event: Event, moment: Moment, is_late: bool) -> Jump:
    if is_late:
        time = add((moment.formula, _INSTANT))
        return Jump(time, name, value, description=f"{event.label}, just after that time")
    return Jump(moment.formula, name, value, description=event.label)
