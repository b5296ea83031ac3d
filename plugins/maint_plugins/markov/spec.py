"""A [markov.NAME] table."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from maintcli.plugin import Amount, Context, Fault, Name, OneOrMore, PositiveTime, Rate, Section, Spec, Time, suggestion

MOST_TYPED_STATES = 2048
MOST_TIMES = 1000


class Transition(Section):
    source: Name = Field(alias="from", description="the state that it leaves.")
    target: Name = Field(alias="to", description="the state that it leads to.")
    rate: Rate | None = Field(None, description="how often it happens per unit of time in `from`.")
    mean_time: PositiveTime | None = Field(None, description="the mean time in `from` until it happens.")
    name: Name | None = Field(None, description="what the findings call its rate or mean time.")
    cost: Amount | None = Field(None, description="money charged each time it happens.")
    labour: Amount | None = Field(None, description="labour hours charged each time it happens.")


class State(Section):
    entry_cost: Amount | None = Field(None, description="money charged on each entry.")
    entry_labour: Amount | None = Field(None, description="labour hours charged on each entry.")
    cost_rate: Rate | None = Field(None, description="money charged per unit of time in the state.")
    revenue_rate: Rate | None = Field(None, description="money earned per unit of time in the state.")


class MarkovSpec(Spec):
    transitions: list[Transition] = Field([], description="the ways from one state to another.")
    up: Annotated[list[Name], OneOrMore] = Field([], description="the states in which the system works.")
    initial: Name | None = Field(None, description="the state at time zero; by default the first of `up`.")
    states: dict[Name, State] = Field({}, description="costs and revenues by state.")
    horizon: PositiveTime | None = Field(None, description="the period that cost and profit are given for.")
    times: Annotated[list[Time], OneOrMore] = Field([], description="times for availability and reliability.")

    @property
    def state_names(self) -> list[str]:
        """In the order in which they first appear."""
        return list(dict.fromkeys(name for way in self.transitions for name in (way.source, way.target)))

    def faults(self, context: Context) -> Iterator[Fault]:
        if len(self.times) > MOST_TIMES:
            yield Fault(f"There are {len(self.times):,} times.", f"Give at most {MOST_TIMES:,}.", ("times",))
        if not self.up:
            yield Fault("No state is said to be up.", 'List those that work: up = ["running"].', ("up",))
        if not self.transitions:
            cure = 'Add transitions = [{ from = "running", to = "failed", mean_time = 1000 }, ...].'
            yield Fault("There are no transitions.", cure, ("transitions",))
            return
        yield from self._state_faults()
        yield from self._transition_faults()

    def _state_faults(self) -> Iterator[Fault]:
        known = dict.fromkeys(self.state_names)
        if len(known) > MOST_TYPED_STATES:
            cause = f"There are {len(known):,} states, and a typed chain has at most {MOST_TYPED_STATES:,}."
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
