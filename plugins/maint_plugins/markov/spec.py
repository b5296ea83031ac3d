"""A [markov.NAME] table."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from maintcli.plant import Fixed, System
from maintcli.plugin import (
    Amount,
    Context,
    Fault,
    Label,
    Name,
    OneOrMore,
    PositiveTime,
    Rate,
    Section,
    Spec,
    Time,
    limits,
    nearest,
    quantity,
    quoted,
    suggestion,
)
from maintcli.records import Log, LogRecords

HONOURED = ("count", "life", "repair", "stop_cost", "downtime_cost", "suspends", "renews", "common_cause")


class Transition(Section):
    source: Name = Field(alias="from", description="the state that it leaves.")
    target: Name = Field(alias="to", description="the state that it leads to.")
    rate: Rate | None = Field(None, description="how often it happens per unit of time in `from`.")
    mean_time: PositiveTime | None = Field(None, description="the mean time in `from` until it happens.")
    name: Name | None = Field(None, description="what the findings call its rate or mean time.")
    cost: Amount | None = Field(None, description="money charged each time it happens.")
    labour: Amount | None = Field(None, description="labour hours charged each time it happens.")

    @property
    def route(self) -> str:
        return f"{self.source} to {self.target}"


class State(Section):
    entry_cost: Amount | None = Field(None, description="money charged on each entry.")
    entry_labour: Amount | None = Field(None, description="labour hours charged on each entry.")
    cost_rate: Rate | None = Field(None, description="money charged per unit of time in the state.")
    revenue_rate: Rate | None = Field(None, description="money earned per unit of time in the state.")


class MarkovSpec(Spec):
    transitions: list[Transition] = Field([], description="the ways from one state to another.")
    log: LogRecords | None = Field(None, description="a state log or an outage log to take the rates from.")
    up: Annotated[list[Label], OneOrMore] = Field([], description="the states in which the system works.")
    initial: Label | None = Field(None, description="the state at time zero; by default the first of `up`.")
    states: dict[Name, State] = Field({}, description="costs and revenues by state.")
    system: Name | None = Field(None, description="the block or component to make the chain from.")
    crews: int | None = Field(None, ge=1, description="how many units can be repaired at once; by default all.")
    halt_when_down: bool = Field(False, description="whether units stop ageing while the system is down.")
    horizon: PositiveTime | None = Field(None, description="the period that cost and profit are given for.")
    times: Annotated[list[Time], OneOrMore] = Field([], description="times for availability and reliability.")

    @property
    def state_names(self) -> list[str]:
        """In the order in which they first appear."""
        return list(dict.fromkeys(name for way in self.transitions for name in (way.source, way.target)))

    def faults(self, context: Context) -> Iterator[Fault]:
        if len(self.times) > limits.TIMES:
            yield Fault(f"There are {len(self.times):,} times.", f"Give at most {limits.TIMES:,}.", ("times",))
        foreign = ("transitions", "log", "up", "initial", "states") if self.system else ("crews", "halt_when_down")
        for key in (key for key in foreign if key in self.model_fields_set):
            cause = f"The key {key} belongs to a chain that is {'typed' if self.system else 'made from a system'}."
            yield Fault(cause, "Give either system, or transitions and up.", (key,))
        if self.system:
            yield from _plant_faults(context.plant.system(self.system), self.halt_when_down, context)
        elif self.log:
            yield from self._log_faults(self.log.data)
        elif not self.transitions:
            cure = (
                'Name a system or a log, or add transitions = [{ from = "running", to = "failed", mean_time = 1000 }, '
                "...]."
            )
            yield Fault("There are no transitions.", cure, ("transitions",))
        else:
            yield from self._state_faults()
            yield from self._transition_faults()

    def warnings(self, context: Context) -> Iterator[str]:
        if self.system:
            system = context.plant.system(self.system)
            yield from system.warnings("markov", HONOURED)
            renewed = {name for component in system.components.values() for name in component.renews}
            if lasting := [name for name, c in system.components.items() if not c.repair and name not in renewed]:
                yield f"No repair is given for {quoted(lasting)}, which therefore stays down once it has failed."
        if self.log:
            yield from self.log.data.warnings(self.up)
        if off := [way.route for way in self.transitions if way.rate == 0]:
            yield f"A rate of 0 switches off {quoted(off)}."
        for way, count in Counter(self.transitions).items():
            if count > 1:
                yield f'The transition "{way.route}" stands {count} times, word for word. Its rates are added.'
        yield from self._misspellings()

    def _misspellings(self) -> Iterator[str]:
        left = {way.source for way in self.transitions}
        entered = {way.target for way in self.transitions}
        start = self.initial or next(iter(self.up), None)
        loose = [name for name in self.state_names if name not in left or (name not in entered and name != start)]
        for name in loose[:20]:
            # States that differ in a number are a series, not a slip.
            digits = list(filter(str.isdigit, name))
            alike = (other for other in sorted(left) if other != name and list(filter(str.isdigit, other)) == digits)
            if meant := nearest(name, alike, cutoff=0.85):
                lacks = "leaves" if name not in left else "leads to"
                yield f'No transition {lacks} "{name}". Is it a misspelling of "{meant}"?'

    def _log_faults(self, log: Log) -> Iterator[Fault]:
        if self.transitions:
            yield Fault("There is both a log and typed transitions.", "Keep one.", ("transitions",))
        if not self.up:
            yield Fault("No state is said to be up.", f"List those of {quoted(log.states)} that work.", ("up",))
        yield from log.faults(self.up)
        known = [name for name, kept in zip(log.states, log.cycle, strict=True) if kept]
        for key, name in ((("initial",), self.initial), *((("states", name), name) for name in self.states)):
            if name is not None and ((place := log.position(name)) is None or not log.cycle[place]):
                yield Fault(
                    f'No asset in the log both leaves "{name}" and returns to it.', suggestion(name, known), key
                )

    def _state_faults(self) -> Iterator[Fault]:
        known = dict.fromkeys(self.state_names)
        if not self.up:
            yield Fault("No state is said to be up.", 'List those that work: up = ["running"].', ("up",))
        if len(known) > limits.TYPED_STATES:
            cause = f"There are {len(known):,} states, and a typed chain has at most {limits.TYPED_STATES:,}."
            yield Fault(cause, "Merge states that behave alike.", ("transitions",))
        uses: list[tuple[tuple[str | int, ...], str | None]] = [(("initial",), self.initial)]
        uses += [(("up", position), name) for position, name in enumerate(self.up)]
        uses += [(("states", name), name) for name in self.states]
        for key, name in uses:
            if name is not None and name not in known:
                yield Fault(f'No transition has the state "{name}".', suggestion(name, known), key)

    def _transition_faults(self) -> Iterator[Fault]:
        is_time: dict[str, bool] = {}
        for position, way in enumerate(self.transitions):
            key = ("transitions", position)
            if way.rate is None and way.mean_time is None:
                yield Fault("It has neither a rate nor a mean_time.", "Give one of them.", key)
            elif way.rate is not None and way.mean_time is not None:
                yield Fault("It has both a rate and a mean_time.", "Keep one: each is 1 / the other.", key)
            elif way.name and is_time.setdefault(way.name, way.rate is None) != (way.rate is None):
                cure = "Transitions of one name change together: give all as rates or all as mean times."
                yield Fault(f'"{way.name}" names both a rate and a mean time.', cure, (*key, "name"))
            if way.source == way.target and way.cost is None and way.labour is None:
                cure = "Correct `to`. A way back into the same state serves only to charge a cost or labour."
                yield Fault(f'It leads from "{way.source}" to the same state.', cure, key)


def is_restricted(system: System, halt_when_down: bool) -> bool:
    """Whether some combinations of failed units may never occur."""
    coupled = any(c.suspends or c.common_cause == 1 for c in system.components.values())
    return halt_when_down or bool(system.standbys) or coupled


def too_many_states(count: str) -> Fault:
    cure = "Give like units as one component with a count, or simulate the plant with montecarlo."
    return Fault(f"This plant has {count} states, and markov takes at most {limits.STATES:,}.", cure, ("system",))


def _plant_faults(system: System, halt_when_down: bool, context: Context) -> Iterator[Fault]:
    for name, component in system.components.items():
        if component.life is None:
            cure = 'Give it life = { dist = "exponential", mean = ... }, or use koon.'
            yield Fault(f'markov needs a life for "{name}", which has a fixed reliability.', cure, ("system",))
        for key, time in (("life", component.life), ("repair", component.repair)):
            if time and not time.constant_rate:
                cause = (
                    f'markov needs exponential times, and the {key} of "{name}" is {time.describe(context.time_unit)}.'
                )
                mean = f' If that is a mean, write {{ dist = "exponential", mean = {time.mean_time:g} }}.'
                is_bare = isinstance(time, Fixed) and time.value > 0
                cure = f"Simulate the plant with montecarlo.{mean if is_bare else ''}"
                yield Fault(cause, cure, ("system",))
    size = math.prod(component.count + 1 for component in system.components.values())
    if size > limits.STATES and not is_restricted(system, halt_when_down):
        yield too_many_states(quantity(size))
