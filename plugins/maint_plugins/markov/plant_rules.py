"""What can happen in each state of a plant. A state is how many units of each component have failed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintcli.numerics import Array
from maintcli.plant import Gate, Member, System


@dataclass(frozen=True)
class Move:
    """One kind of event in the states `where`. `change` is what it adds to the failed units of components."""

    component: str
    is_repair: bool
    where: Array
    rate: Array
    change: Mapping[str, Array | int]


@dataclass(frozen=True)
class Rules:
    system: System
    crews: int | None
    halt_when_down: bool


class Situations:
    """Many states at once: `failed` holds one array per component."""

    def __init__(self, rules: Rules, failed: Mapping[str, Array]) -> None:
        self._rules, self._system, self._failed = rules, rules.system, failed

    @cached_property
    def _working(self) -> dict[Member, Array]:
        units = {name: component.count - self._failed[name] for name, component in self._system.components.items()}
        for name, component in self._system.components.items():
            for other in (other for other in component.suspends if other in units):
                units[other] = units[other] * (self._failed[name] == 0)
        return self._system.working(units)

    @property
    def up(self) -> Array:
        return self._working[self._system.root]

    def running(self) -> dict[str, Array]:
        """The units that age: those that work, unless they wait in a cold standby or the plant is halted."""
        active: dict[Member, Array | bool] = {self._system.root: True}
        units = {name: self._working[name] for name in self._system.components}
        for block in reversed(self._system.blocks):
            wanted = np.int32(block.k) * active[block] if isinstance(block, Gate) and block.cold else None
            for member in block.members:
                active[member] = active[block]
                if wanted is not None:
                    taken = np.minimum(self._working[member], wanted)
                    wanted, active[member] = wanted - taken, taken > 0
                    if isinstance(member, str):
                        units[member] = taken
        halted = ~self.up if self._rules.halt_when_down else np.False_
        return {name: count * (active.get(name, True) & ~halted) for name, count in units.items()}

    def under_repair(self) -> Iterator[tuple[str, Array]]:
        """Crews go to the failed units in the order of [components], and leave a later one for an earlier."""
        crews = self._rules.crews
        free: Array | None = None if crews is None else np.array(min(crews, 2**30), np.int32)
        for name, component in self._system.components.items():
            if component.repair:
                served = self._failed[name] if free is None else np.minimum(self._failed[name], free)
                free = None if free is None else free - served
                yield name, served

    def moves(self) -> Iterator[Move]:
        components = self._system.components
        for name, units in self.running().items():
            component, where = components[name], np.flatnonzero(units)
            rate = (component.life and component.life.constant_rate) or 0.0
            share = component.common_cause if component.count > 1 else 0.0
            if share < 1:
                yield Move(name, False, where, units[where] * (rate * (1 - share)), {name: 1})
            if share:
                rest = component.count - self._failed[name][where]
                yield Move(name, False, where, np.full(len(where), rate * share), {name: rest})
        for name, served in self.under_repair():
            component, where = components[name], np.flatnonzero(served)
            renewed = {other: -self._failed[other][where] for other in component.renews if other in components}
            rate = (component.repair and component.repair.constant_rate) or 0.0
            yield Move(name, True, where, served[where] * rate, {name: -1, **renewed})
