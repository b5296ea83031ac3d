"""The long-run state of every leaf, when each failed unit is repaired at once and on its own."""

import numpy as np

from maint_plugins.koon import evaluation
from maint_plugins.koon.modules import Leaf
from maintcli import numerics
from maintcli.numerics import Array
from maintcli.plant import Component, Gate, System

MOST_DEPENDENT_UNITS = 1000


def obstacle(leaf: Leaf, system: System) -> str | None:
    """Why the leaf has no exact availability, given that all components have a life and a repair."""
    gate = leaf.member if isinstance(leaf.member, Gate) else None
    if gate and (len(gate.members) > 1 or not isinstance(gate.members[0], str)):
        return f'the cold standby "{leaf.name}" has different members'
    component = _component(leaf, system)
    assert component.life
    assert component.repair
    if gate and not component.life.constant_rate:
        return f'the life in the cold standby "{leaf.name}" is not exponential'
    if component.common_cause and component.count > 1 and not component.repair.constant_rate:
        return f'"{leaf.name}" has a common cause, and a repair time that is not exponential'
    if (gate or component.common_cause) and component.count > MOST_DEPENDENT_UNITS:
        return f'"{leaf.name}" has more than {MOST_DEPENDENT_UNITS:,} units that depend on each other'
    if not component.life.mean_time + component.repair.mean_time:
        return f'"{leaf.name}" has a life and a repair of no length'
    return None


def state(leaf: Leaf, system: System) -> Array:
    component = _component(leaf, system)
    assert component.life
    assert component.repair
    up, down = component.life.mean_time, component.repair.mean_time
    if isinstance(leaf.member, Gate):
        working = _dependent(component, leaf.member.k, up, down)
        return np.array([working[: leaf.member.k].sum(0), working[leaf.member.k :].sum(0)])
    if component.common_cause:
        return _dependent(component, component.count, up, down)
    return evaluation.binomial(component.count, np.array([up / (up + down)]), np.array([down / (up + down)]))


def _component(leaf: Leaf, system: System) -> Component:
    return system.components[str(leaf.member if isinstance(leaf.member, str) else leaf.member.members[0])]


def _dependent(component: Component, running: int, up: float, down: float) -> Array:
    """A chain on the number working. Without a common cause it holds for any distribution of the repair time."""
    working = np.arange(component.count + 1)
    if not down:
        return np.where(working == component.count, 1.0, 0.0)[:, None]
    alone = np.minimum(working[1:], running) * (1 - component.common_cause) / up
    rates = np.diag(alone, -1) + np.diag((component.count - working[:-1]) / down, 1)
    rates[1:, 0] += component.common_cause / up
    return numerics.stationary(rates)[:, None]
