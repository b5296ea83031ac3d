"""The chain of a plant whose lives and repairs are exponential."""

from collections.abc import Iterator, Mapping

import numpy as np

from maint_plugins.markov.chain import Arcs, Chain, Charge, Parameter
from maint_plugins.markov.plant_rules import Rules, Situations
from maint_plugins.markov.plant_states import States
from maintcli.numerics import Array
from maintcli.plant import Exponential, System


def build(rules: Rules) -> Chain:
    components, states = rules.system.components, States(rules)
    situations = Situations(rules, states.failed)
    parameters = dict(_parameters(rules.system))
    position = {key: index for index, key in enumerate(parameters)}
    columns: tuple[list[Array], ...] = ([], [], [], [])
    charges, arcs = [], 0
    for move in situations.moves():
        parameter = np.full(
            len(move.where), position[move.component, move.is_repair], np.min_scalar_type(len(position))
        )
        for column, part in zip(
            columns, (move.where.astype(np.int32), states.targets(move), move.rate, parameter), strict=True
        ):
            column.append(part)
        if not move.is_repair and (cost := components[move.component].stop_cost):
            where = slice(arcs, arcs + len(move.where))
            charges.append(Charge("cost", move.component, "stop", cost, where, move.change[move.component]))
        arcs += len(move.where)
    for name, served in situations.under_repair():
        if cost := components[name].downtime_cost:
            busy = np.flatnonzero(served)
            charges.append(Charge("cost", name, "time", cost, busy, served[busy]))
    source, target, rate, parameter = (_joined(column) for column in columns)
    return Chain(
        arcs=Arcs(len(states), source, target, rate),
        up=situations.up,
        start=0,
        name=lambda state: _name(rules.system, states.failed, state),
        parameters=list(parameters.values()),
        parameter_of_arc=parameter,
        charges=charges,
        failed=list(states.failed.values()),
    )


def _joined(parts: list[Array]) -> Array:
    """Frees the parts: at millions of states they would double the memory."""
    whole = np.concatenate(parts)
    parts.clear()
    return whole


def _parameters(system: System) -> Iterator[tuple[tuple[str, bool], Parameter]]:
    for name, component in system.components.items():
        for key, time in (("life", component.life), ("repair", component.repair)):
            if time:
                as_rate = isinstance(time, Exponential) and time.typed_as_rate
                value = time.constant_rate if as_rate else time.mean_time
                yield (name, key == "repair"), Parameter(f"{name} {key}", value, is_time=not as_rate)


def _name(system: System, failed: Mapping[str, Array], state: int) -> str:
    counts = {name: int(units[state]) for name, units in failed.items() if units[state]}
    names = [f"{count} x {name}" if system.components[name].count > 1 else name for name, count in counts.items()]
    return f"{', '.join(names)} down" if names else "all working"
