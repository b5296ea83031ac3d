"""Every number of one analysis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from maint_plugins.koon import design, evaluation, importance, lives, repairs
from maint_plugins.koon.cuts import Cut, CutSets
from maint_plugins.koon.design import Pool, Redundancy, Target
from maint_plugins.koon.evaluation import Bearing, Part, States
from maint_plugins.koon.layers import TooLarge
from maint_plugins.koon.modules import Leaf, decompose
from maint_plugins.koon.spec import likeness
from maintcli.numerics import Array
from maintcli.plant import Component, System

MOST_CUT_SETS = 1000
MOST_UNITS_IN_CUT_SETS = 20_000
MOST_UNITS_FOR_CUT_SETS = 5000


@dataclass(frozen=True)
class CutList:
    total: int
    listed: list[Cut]


class Study:
    """Each number is computed when it is first asked for."""

    def __init__(self, system: System, time: float | None, target: float | None) -> None:
        self.system, self.target = system, None if target is None else Target(target)
        self.root = decompose(system.root, system)
        self.leaves = self.root.leaves
        self.members = {name: c for name, c in system.components.items() if name in system.mentions}
        self.ages = any(component.life for component in self.members.values())
        self.time = time if self.ages else 0.0
        self.lives = lives.Lives(system)
        self.survival = self.lives.of(self.root)

    def component(self, leaf: Leaf) -> Component | None:
        return self.members[leaf.member] if isinstance(leaf.member, str) else None

    @cached_property
    def chances(self) -> Array | None:
        """Of being down and up at the time."""
        return None if self.time is None else self.states[self.root][:, 0]

    @cached_property
    def mttf(self) -> float | None:
        return self.survival.mean() if all(component.life for component in self.members.values()) else None

    @cached_property
    def b10(self) -> float:
        return self.survival.time_at(0.9, 0.1)

    @cached_property
    def unrepaired(self) -> list[str]:
        return [name for name, component in self.members.items() if not (component.life and component.repair)]

    @cached_property
    def availability_obstacle(self) -> str | None:
        return next(filter(None, (repairs.obstacle(leaf, self.system) for leaf in self.leaves)), None)

    @cached_property
    def long_run(self) -> States | None:
        if self.unrepaired or self.availability_obstacle:
            return None
        return evaluation.upward(self.root, lambda leaf: repairs.state(leaf, self.system))

    @cached_property
    def basis(self) -> tuple[Literal["time", "long run", "b10", "median"], float]:
        """The moment that importance and cut sets are for."""
        if self.time is not None:
            return "time", self.time
        if self.long_run:
            return "long run", math.inf
        return ("b10", self.b10) if self.b10 else ("median", self.survival.time_at(0.5, 0.5))

    @cached_property
    def states(self) -> States:
        if self.basis[0] == "long run" and self.long_run:
            return self.long_run
        return evaluation.upward(self.root, lambda leaf: self.lives.state(leaf, np.array([self.basis[1]])))

    @cached_property
    def bearings(self) -> dict[Part, Bearing]:
        return dict(evaluation.downward(self.root, self.states))

    @cached_property
    def importance(self) -> list[importance.Importance]:
        return importance.measures(self.root, self.states, self.bearings)

    @cached_property
    def alone(self) -> dict[Part, Bearing]:
        """The bearings while everything else works."""
        perfect = evaluation.upward(self.root, lambda leaf: (np.arange(leaf.size + 1) == leaf.size)[:, None] * 1.0)
        return dict(evaluation.downward(self.root, perfect))

    @cached_property
    def single_points(self) -> list[Leaf]:
        """Those of which the failure of one unit stops the system, the most critical first."""
        return [i.leaf for i in self.importance if self.component(i.leaf) and self.alone[i.leaf].given[0, -2] == 1]

    def can_fail(self, states: States) -> bool:
        """Even if the chance of it is too small for a float."""
        worst = evaluation.upward(self.root, lambda leaf: _worst(states[leaf]))
        return bool(worst[self.root][0, 0])

    @cached_property
    def cut_sets(self) -> CutList | None:
        if max(leaf.size for leaf in self.leaves) > MOST_UNITS_FOR_CUT_SETS:
            return None
        try:
            sets = CutSets(self.root, self.states)
        except TooLarge:
            return None
        return CutList(sets.total(), list(_the_first(sets.most_probable())))

    @cached_property
    def equal_units(self) -> bool:
        return len({likeness(name, self.system) for name in self.members}) == 1

    @cached_property
    def has_standby(self) -> bool:
        return not all(map(self.component, self.leaves))

    def with_every_unit_at(self, works: Array, fails: Array) -> Array:
        """The system's chances were all units to have these; not for a system with a standby."""

        def state(leaf: Leaf, cases: Array) -> Array:
            return lives.units(leaf.size, works[cases], fails[cases], self.members[leaf.name].common_cause)

        return evaluation.in_batches(self.root, state, np.arange(len(works)))

    @cached_property
    def time_at_target(self) -> float | None:
        return self.survival.time_at(self.target.works, self.target.fails) if self.target and self.ages else None

    @cached_property
    def required_reliability(self) -> float | None:
        if not self.target:
            return None
        if not self.has_standby:
            return design.needed_reliability(self.with_every_unit_at, self.target)
        # Lives longer by some factor do at the time what the present ones do at the time over that factor.
        life = next(iter(self.members.values())).life
        usable = self.equal_units and life and self.time_at_target
        return float(life.tails(self.time_at_target)[0]) if usable and life and self.time_at_target else None

    @cached_property
    def required_alone(self) -> dict[Leaf, float | None]:
        """For a unit of each component, or a standby as a whole, what reaches the target alone."""
        assert self.target
        shares = {name: component.common_cause for name, component in self.members.items()}
        leaves = (item.leaf for item in self.importance)
        return {
            leaf: design.needed_alone(leaf, shares.get(leaf.name, 0.0), self.bearings[leaf], self.target)
            for leaf in leaves
        }

    @cached_property
    def pools(self) -> list[Pool]:
        return list(design.pools(self.root, self.system))[::-1]

    @cached_property
    def main_pool(self) -> Pool | None:
        """The pool that "the number of units" plainly means, if there is one."""
        chosen = [pool for pool in self.pools if pool.is_block] or (self.pools if len(self.leaves) == 1 else [])
        return chosen[0] if len(chosen) == 1 else None

    @cached_property
    def redundancy(self) -> Redundancy:
        return Redundancy(self.lives, self.bearings, self.basis[1])

    @cached_property
    def required_counts(self) -> dict[Part, int | None]:
        return {pool.part: self.redundancy.needed(pool, self.target) for pool in self.pools if self.target}

    def without_common_cause(self) -> Array:
        components = {name: c.model_copy(update={"common_cause": 0.0}) for name, c in self.system.components.items()}
        independent = lives.Lives(replace(self.system, components=components))
        return independent.of(self.root).chances(np.array([self.basis[1]]))[:, 0]


def _worst(state: Array) -> Array:
    """All units failed if one can fail, else all working."""
    certain = np.zeros_like(state)
    certain[0 if state[:-1].any() else -1] = 1
    return certain


def _the_first(cuts: Iterator[Cut]) -> Iterator[Cut]:
    units = 0
    for number, cut in enumerate(cuts, 1):
        yield cut
        units += len(cut.units)
        if number >= MOST_CUT_SETS or units >= MOST_UNITS_IN_CUT_SETS:
            return
