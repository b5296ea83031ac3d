"""What it takes to reach a target: better units, or more of them."""

import bisect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from maint_plugins.koon import lives
from maint_plugins.koon.evaluation import Bearing, Part
from maint_plugins.koon.modules import Leaf, Module
from maint_plugins.koon.spec import likeness
from maintcli import numerics
from maintcli.numerics import Array
from maintcli.plant import Component, Gate, System
from maintcli.plugin import complement, short_of_one

MOST_UNITS = 100_000
MOST_ADDED_SPARES = 12
_ODDS_SPAN = 200.0
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Target:
    works: float

    @property
    def fails(self) -> float:
        return complement(self.works)

    def within_reach(self, ceiling: Array) -> bool:
        """A limit that only equals the target is approached, but never reached."""
        return bool(ceiling[0] < self.fails * (1 - 1e-9) if self.works > 0.5 else ceiling[1] > self.works * (1 + 1e-9))

    def met(self, chances: Array) -> Array:
        """`chances` are [down or up, ...]. The smaller of the two has the digits, and a tie is no miss."""
        if self.works > 0.5:
            return np.asarray(chances[0] <= self.fails * (1 + _ROUNDING))
        return np.asarray(chances[1] >= self.works * (1 - _ROUNDING))


@dataclass(frozen=True)
class Pool:
    """Like units of which k are needed, and to which more could be added. A lone unit is a pool of one."""

    name: str
    part: Part
    component: Component
    k: int
    count: int
    cold: bool = False

    @property
    def is_block(self) -> bool:
        return self.cold or isinstance(self.part, Module)


def from_odds(odds: Array) -> tuple[Array, Array]:
    return 1 / (1 + np.exp(-odds)), 1 / (1 + np.exp(odds))


def needed_reliability(system_at: Callable[[Array, Array], Array], target: Target) -> float | None:
    """The least reliability of a unit that reaches the target; None if no unit that can fail does."""

    def passed(odds: Array) -> Array:
        return target.met(system_at(*from_odds(odds)))

    worst, best = system_at(*from_odds(np.array([-_ODDS_SPAN, _ODDS_SPAN]))).T
    if target.met(worst) or not target.within_reach(best):
        return 0.0 if target.met(worst) else None
    works, fails = from_odds(np.array(numerics.crossing(passed, -_ODDS_SPAN, _ODDS_SPAN)))
    return short_of_one(float(works), float(fails))


def needed_alone(leaf: Leaf, common_cause: float, bearing: Bearing, target: Target) -> float | None:
    return needed_reliability(
        lambda works, fails: bearing.given @ lives.units(leaf.size, works, fails, common_cause), target
    )


def pools(root: Module, system: System) -> Iterator[Pool]:
    pooled: set[Part] = set()
    for part in reversed(list(root.walk())):
        gate = part.block if isinstance(part, Module) else part.member
        is_vote = isinstance(part, Leaf) or not (part.diagrams or (isinstance(gate, Gate) and _wraps(part, gate)))
        if isinstance(gate, Gate) and is_vote and _alike(gate, system) and (gate.k < gate.size or gate.voting):
            pooled.update(part.parts if isinstance(part, Module) else ())
            component = system.components[str(gate.members[0])]
            yield Pool(gate.name, part, component, gate.k, gate.size, cold=isinstance(part, Leaf))
        elif isinstance(gate, str) and part.size == 1 and part not in pooled:
            yield Pool(gate, part, system.components[gate], 1, 1)


class Redundancy:
    """The system's chances at one time, were a pool to have other numbers."""

    def __init__(self, standby_lives: lives.Lives, bearings: Mapping[Part, Bearing], time: float) -> None:
        self._lives, self._bearings, self._time = standby_lives, bearings, np.array([time])

    def chances(self, pool: Pool, k: int, count: int) -> Array:
        if pool.cold:
            own = self._lives.alike_in_standby(pool.component, k, count).chances(self._time)[:, 0]
        else:
            state = lives.units(count, *lives.unit_chances(pool.component, self._time), pool.component.common_cause)
            own = np.array([state[:k].sum(), state[k:].sum()])
        return np.asarray(self._bearings[pool.part].given @ own)

    def ceiling(self, pool: Pool) -> Array:
        """The system's chances with units beyond number, which help against all but a common cause."""
        works, fails = lives.unit_chances(pool.component, self._time)
        if pool.component.common_cause and works[0]:
            exposure = pool.component.common_cause * (np.log1p(-fails[0]) if fails[0] < 0.5 else np.log(works[0]))
            own = [-np.expm1(exposure), np.exp(exposure)]
        else:
            own = [0.0, 1.0] if works[0] or pool.cold else [1.0, 0.0]
        return np.asarray(self._bearings[pool.part].given @ own)

    def needed(self, pool: Pool, target: Target) -> int | None:
        """The fewest units that reach the target; None if none up to `most_tried` do."""

        def enough(count: int) -> bool:
            return bool(target.met(self.chances(pool, pool.k, count)))

        if not (enough(pool.count) or target.within_reach(self.ceiling(pool))):
            return None
        low, high, most = pool.k, pool.count, most_tried(pool)
        while not enough(high):
            if high >= most:
                return None
            low, high = high + 1, min(most, high + 1 if pool.cold else 2 * high)
        return low + bisect.bisect_left(range(low, high), True, key=enough)


def most_tried(pool: Pool) -> int:
    return pool.count + MOST_ADDED_SPARES if pool.cold else MOST_UNITS


def _wraps(module: Module, gate: Gate) -> bool:
    return isinstance(part := module.parts[0], Leaf) and part.member is gate


def _alike(gate: Gate, system: System) -> bool:
    if not all(isinstance(member, str) for member in gate.members):
        return False
    independent = len(gate.members) == 1 or not any(system.components[str(m)].common_cause for m in gate.members)
    return independent and len({likeness(member, system) for member in gate.members}) == 1
