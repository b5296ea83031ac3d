"""A [koon.NAME] table."""

from collections.abc import Iterator

from pydantic import Field

from maintcli.plant import Component, Empirical, Fixed, Gate, Member, System
from maintcli.plugin import Context, Fault, Name, Probability, Spec, Time

MOST_STANDBY_SPARES = 50
HONOURED = ("count", "reliability", "unreliability", "life", "repair", "common_cause")


class KoonSpec(Spec):
    system: Name = Field(description="the block or component to analyse.")
    time: Time | None = Field(None, description="the time that the system must last.")
    target: Probability | None = Field(None, description="the reliability that is wanted.")

    def faults(self, context: Context) -> Iterator[Fault]:
        if self.target == 0:
            yield Fault("Anything reaches a target of 0.", "Give the reliability that is wanted.", ("target",))
        system = context.plant.system(self.system)
        with_life = [component.life is not None for component in components_under(system.root, system)]
        if self.time is None and any(with_life) and (self.target is not None or not all(with_life)):
            why = "A target" if self.target is not None else "A fixed reliability beside a life"
            yield Fault(f"{why} holds for a certain time, and none is given.", 'Add time = "1 y", say.', ("time",))
        for block in system.standbys:
            if cause := _standby_obstacle(block, system):
                cause = f'koon cannot compute the cold standby "{block.name}": {cause}.'
                yield Fault(cause, "Change that, or simulate it with montecarlo.", ("system",))

    def warnings(self, context: Context) -> Iterator[str]:
        return context.plant.system(self.system).warnings("koon", HONOURED)


def components_under(member: Member, system: System) -> list[Component]:
    found, waiting = {member: None}, [member]
    while waiting:
        fresh = [part for part in getattr(waiting.pop(), "members", ()) if part not in found]
        found |= dict.fromkeys(fresh)
        waiting += fresh
    return [system.components[name] for name in found if isinstance(name, str)]


def _standby_obstacle(gate: Gate, system: System) -> str | None:
    inside = components_under(gate, system)
    if all(component.life is None for component in inside):
        return None
    if any(component.life is None for component in inside):
        return "some of its members have a life and others a fixed reliability"
    if gate.size - gate.k > MOST_STANDBY_SPARES:
        return f"it has more than {MOST_STANDBY_SPARES} waiting members"
    blocks = [member for member in gate.members if not isinstance(member, str)]
    if any(isinstance(component.life, Fixed) for block in blocks for component in components_under(block, system)):
        return "a block in it holds a component whose life is a bare time"
    if any(isinstance(component.life, Empirical) for component in inside):
        return "a life in it is empirical, not fitted"
    if gate.k == 1:
        return None
    direct = [system.components[member] for member in gate.members if isinstance(member, str)]
    if len(gate.members) > 1 and any(component.common_cause for component in direct):
        return "several members run at once, and only some share a common cause"
    if len({likeness(member, system) for member in in_turn(gate, system)[gate.k :]}) > 1:
        return "several members run at once, and those that wait are not alike"
    return None


def in_turn(gate: Gate, system: System) -> list[Member]:
    """The members unit by unit, in the order in which a standby takes them into service."""
    return [m for m in gate.members for _ in range(system.components[m].count if isinstance(m, str) else 1)]


def likeness(member: Member, system: System) -> object:
    """Equal for members whose single units last alike."""
    if isinstance(member, str):
        return system.components[member].life, system.components[member].chances
    parts = [(likeness(m, system), system.mentions[m] > 1 and m) for m in member.members]
    own = [(c.count, c.common_cause) for m in member.members if isinstance(m, str) for c in [system.components[m]]]
    return (member.k, member.cold) if isinstance(member, Gate) else member.edges, tuple(parts), tuple(own)
