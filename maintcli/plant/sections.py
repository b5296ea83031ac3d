"""The keys of [components], [blocks] and [spares]."""

from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from maintcli import limits
from maintcli.errors import Fault
from maintcli.fields import Amount, Name, OneOrMore, Probability, Rate, Section, complement
from maintcli.plant.distribution_keys import TimeDistribution

Names = Annotated[list[Name], OneOrMore]
Members = Annotated[list[Name], Field(min_length=1)]


class Component(Section):
    count: int = Field(1, ge=1, le=limits.UNITS, description="so many identical units.")
    reliability: Probability | None = Field(None, description="the fixed chance that a unit works.")
    unreliability: Probability | None = Field(None, description="the fixed chance that a unit does not work.")
    life: TimeDistribution | None = Field(None, description="the operating time until a unit fails.")
    repair: TimeDistribution | None = Field(None, description="the time that a repair takes.")
    stop_cost: Amount = Field(0.0, description="money charged for each stop of a unit.")
    downtime_cost: Rate = Field(0.0, description="money charged per unit of time under repair or planned work.")
    suspends: Names = Field([], description="components that neither work nor age while this one is down.")
    renews: Names = Field([], description="components that are as new and working when this one returns.")
    restoration: Probability = Field(1.0, description="the share of its age that a repair removes.")
    spare: Name | None = Field(None, description="the pool in [spares] that a repair draws on.")
    hidden: bool = Field(False, description="whether only an inspection finds a failure.")
    warning: TimeDistribution | None = Field(None, description="how long before failure an inspection sees a defect.")
    common_cause: Probability = Field(0.0, description="the share of the failure rate that fails all units at once.")

    @property
    def chances(self) -> tuple[float, float] | None:
        """The fixed chances of working and of not working; None for a component with a life."""
        if self.reliability is not None:
            return self.reliability, complement(self.reliability)
        return None if self.unreliability is None else (complement(self.unreliability), self.unreliability)

    def faults(self) -> Iterator[Fault]:
        given = [key for key in ("reliability", "unreliability", "life") if getattr(self, key) is not None]
        if len(given) != 1:
            cause = f"It has {' and '.join(given)}." if given else "Nothing says how it fails."
            yield Fault(cause, "Give one of reliability, unreliability and life.")
        elif self.common_cause and not (self.life and self.life.constant_rate):
            cure = 'Write life = { dist = "exponential", mean = ... }, or add the cause as a component in series.'
            yield Fault("A common cause is a share of a constant failure rate.", cure, ("common_cause",))


class Block(Section):
    series: Members | None = Field(None, description="members that must all work.")
    parallel: Members | None = Field(None, description="members of which one must work.")
    k: int | None = Field(None, ge=1, description="how many of `of` must work.")
    of: Members | None = Field(None, description="the members of which k must work.")
    standby: Literal["cold"] | None = Field(None, description="members beyond the first k wait, and do not age.")
    paths: list[Members] | None = Field(None, min_length=1, description="lists of members, of which one must work.")
    edges: list[Members] | None = Field(None, min_length=1, description='directed links from "in" to "out".')

    def uses(self) -> Iterator[tuple[tuple[str | int, ...], str]]:
        """Every mention of a member, with its key."""
        for kind in ("series", "parallel", "of"):
            yield from (((kind, position), name) for position, name in enumerate(getattr(self, kind) or ()))
        for kind in ("paths", "edges"):
            for row, names in enumerate(getattr(self, kind) or ()):
                yield from (((kind, row), name) for name in names if kind == "paths" or name not in ("in", "out"))

    def faults(self) -> Iterator[Fault]:
        kinds = [kind for kind in ("series", "parallel", "of", "paths", "edges") if getattr(self, kind)]
        if len(kinds) != 1:
            cause = f"It has {' and '.join(kinds)}." if kinds else "It has no members."
            yield Fault(cause, "Give one of series, parallel, k with of, paths and edges. Blocks can hold blocks.")
        elif (self.k is None) != (self.of is None):
            yield Fault("k and of go together.", 'Write { k = 2, of = ["pump"] }.')
        elif self.standby and kinds[0] not in ("of", "parallel"):
            yield Fault(f"A block of {kinds[0]} has no standby.", "Use k and of.", ("standby",))
        for row, edge in enumerate(self.edges or ()):
            if len(edge) != 2:
                yield Fault(f"An edge has two ends, not {len(edge)}.", 'Write ["from", "to"].', ("edges", row))
            elif edge == ["in", "out"]:
                yield Fault("This edge passes no member, so the block could never fail.", "Remove it.", ("edges", row))


class Spare(Section):
    stock: int = Field(ge=0, le=limits.UNITS, description="the number of parts on the shelf when none is on order.")
    lead_time: TimeDistribution = Field(description="the time from an order to its delivery.")
    unit_cost: Amount = Field(0.0, description="money charged for each part ordered.")
    holding_cost: Rate = Field(0.0, description="money charged per part on the shelf and unit of time.")
