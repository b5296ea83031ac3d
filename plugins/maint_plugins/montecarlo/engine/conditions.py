"""A unit's condition and its ageing, and what they do to other units through `suspends` and cold standby."""

import math

import numpy as np

from maint_plugins.montecarlo.engine import structure
from maint_plugins.montecarlo.engine.agenda import schedule
from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import AGED, FAILURE, NOBODY, ONE, PLANNED, PLANNED_COST, WORKING, World

reschedule = called(schedule.py_func)  # type: ignore[attr-defined]
_change = called(structure.change.py_func)  # type: ignore[attr-defined]


@inlined
def start(w: World, u: np.int64) -> None:
    """Let a working unit age toward its failure or its planned replacement."""
    unit = w.units[u]
    limit = w.parts[unit.part].age_limit
    unit.running = 1
    schedule(w, u, max(min(unit.fails_at, limit) - unit.age, 0.0), FAILURE if unit.fails_at <= limit else AGED)


@inlined
def age_now(w: World, u: np.int64) -> float:
    unit, clock = w.units[u], w.clock[0]
    end = min(unit.fails_at, w.parts[unit.part].age_limit)
    return float(end - max(w.due[u] - (clock.now - clock.paused), 0.0) if unit.running and end < math.inf else unit.age)


@inlined
def book(w: World, u: np.int64) -> None:
    """Count the time that a unit has been down in its present condition."""
    unit, now = w.units[u], w.clock[0].now
    w.tally[unit.part, unit.condition] += now - unit.since
    if unit.condition == PLANNED:
        w.tally[unit.part, PLANNED_COST] += unit.cost_rate * (now - unit.since)
    unit.since = now


@inlined
def note(w: World, u: np.int64, condition: np.int64) -> None:
    clock = w.clock[0]
    if clock.traced < len(w.trace):
        entry = w.trace[clock.traced]
        entry.unit, entry.condition, entry.time = u, condition, clock.now
        clock.traced += 1


@inlined
def _count(w: World, p: np.int64, amount: np.int64) -> None:
    part = w.parts[p]
    part.working += amount
    if not part.suspended:
        structure.change(w, p, amount)
    if part.special:
        _affect_others(w, p, amount)


@inlined
def go_down(w: World, u: np.int64, condition: np.int64) -> None:
    """For a working unit. The caller gives it its next event."""
    unit, clock = w.units[u], w.clock[0]
    unit.condition, unit.since, unit.running = condition, clock.now, 0
    note(w, u, condition)
    if clock.up:
        clock.blame = u
    _count(w, unit.part, -ONE)


@inlined
def come_up(w: World, u: np.int64) -> None:
    """For a unit that is down, and whose age and age at failure are set."""
    unit = w.units[u]
    book(w, u)
    unit.condition = WORKING
    note(w, u, WORKING)
    if w.parts[unit.part].suspended or w.parts[unit.part].standby != NOBODY:
        reschedule(w, u, math.inf, FAILURE)
    else:
        start(w, u)
    _count(w, unit.part, ONE)


@called
def enter(w: World, u: np.int64, condition: np.int64) -> None:
    """From any condition to one of being down."""
    if w.units[u].condition == WORKING:
        w.units[u].age = age_now(w, u)
        go_down(w, u, condition)
    else:
        book(w, u)
        w.units[u].condition = condition
        note(w, u, condition)


@called
def _affect_others(w: World, p: np.int64, amount: np.int64) -> None:
    part = w.parts[p]
    _unsettle(w, p)
    if part.working != part.count - (amount < 0):
        return
    for link in range(part.suspends_from, part.suspends_to):
        other = w.parts[w.lists[link]]
        other.suspended -= amount
        if other.suspended == (amount < 0):
            if other.working:
                _change(w, w.lists[link], amount * other.working)
            _unsettle(w, w.lists[link])
            run_as_allowed(w, w.lists[link])


@inlined
def _unsettle(w: World, p: np.int64) -> None:
    """Put the outermost standby around a component on the list of those to look at after this event."""
    standby, clock = w.parts[p].standby, w.clock[0]
    if standby != NOBODY and w.nodes[standby].unsettled == -2:
        w.nodes[standby].unsettled, clock.unsettled = clock.unsettled, standby


@called
def run_as_allowed(w: World, p: np.int64) -> None:
    """Start or rest units until the right number age. Among like units, those that run keep running."""
    part = w.parts[p]
    units = range(part.first_unit, part.first_unit + part.count)
    lacking = min(w.nodes[p].count, part.allowed)
    for u in units:
        lacking -= w.units[u].running
    for u in units:
        if lacking > 0 and w.units[u].condition == WORKING and not w.units[u].running:
            start(w, np.int64(u))
            lacking -= 1
        elif lacking < 0 and w.units[u].running:
            w.units[u].age, w.units[u].running = age_now(w, np.int64(u)), 0
            reschedule(w, np.int64(u), math.inf, FAILURE)
            lacking += 1


@called
def settle_standbys(w: World) -> None:
    """In each cold block the first k working members run. Blocks are numbered after their members."""
    clock = w.clock[0]
    while clock.unsettled != NOBODY:
        outermost = w.nodes[clock.unsettled]
        first, last = outermost.first_inside, clock.unsettled
        clock.unsettled, outermost.unsettled, outermost.active = outermost.unsettled, -2, 1
        for index in range(last, first - 1, -1):
            block = w.nodes[index]
            wanted = block.k if block.active else 0
            for link in range(block.members_from, block.members_to - 2 * block.is_network):
                member = w.vertices[link].node if block.is_network else w.lists[link]
                is_part = member < len(w.parts)
                taken = w.parts[member].count * block.active if is_part else block.active
                if block.is_cold:
                    taken = min(w.nodes[member].count if is_part else w.nodes[member].up, wanted)
                    wanted -= taken
                w.nodes[member].active = taken
                if is_part:
                    w.parts[member].allowed = taken
                    run_as_allowed(w, member)
