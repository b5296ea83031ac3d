"""One replication: from a new plant, through the warm-up, to the totals of the two halves of its window."""

import math

import numpy as np

from maint_plugins.montecarlo.engine import events, repairs
from maint_plugins.montecarlo.engine.agenda import EMPTY
from maint_plugins.montecarlo.engine.conditions import book, reschedule, run_as_allowed, settle_standbys
from maint_plugins.montecarlo.engine.draws import FOR_STOP, FOR_WARNING, STEP, draw, hashed, uniform
from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.loop import run_until
from maint_plugins.montecarlo.engine.records import (
    BLAMED,
    CALENDAR,
    COST,
    DONE,
    DOWNTIME,
    FAILURE_COST,
    FAILURES,
    HALF_COST,
    HALF_DOWNTIME,
    HALF_EVENTS,
    HALF_FAILURES,
    HALF_STOPS,
    NOBODY,
    PLANNED_COST,
    REPAIR,
    SPARE_COST,
    WORKING,
    World,
)
from maintcli.numerics import Array


@called
def replicate(w: World, seed: np.uint64, warm_up: float, length: float, halves: Array, limits: Array) -> np.int64:
    """`limits` are the steps left, and a flag that another thread may raise. `halves[1]` is for the whole window."""
    clock = w.clock[0]
    _make_new(w, seed, warm_up > 0)
    # A warm-up of random length catches a plant that works to a rhythm at a random beat.
    clock.start = warm_up * (1 + uniform(seed))
    clock.end = clock.start + length
    for half in range(-1 if warm_up else 0, 2):
        ending = run_until(w, clock.start + length * (half + 1) / 2, limits[:1], limits[1:])
        if ending != DONE:
            return ending
        _close_books(w, halves[max(half, 0)])
        if half < 0:
            _clear_books(w)
    return DONE


@inlined
def _stream(seed: np.uint64, number: int) -> np.uint64:
    return hashed(seed + np.uint64(number + 4) * STEP)


@called
def _make_new(w: World, seed: np.uint64, scatter: bool) -> None:
    clock = w.clock[0]
    clock.now = clock.paused = clock.changed = 0.0
    clock.up, clock.free_crews, clock.unsettled = 1, clock.crews, NOBODY
    _clear_books(w)
    for slot in range(clock.leaves):
        w.due[slot] = math.inf
        w.agenda[0, slot] = w.agenda[1, slot] = EMPTY
        w.agenda[0, clock.leaves + slot] = w.agenda[1, clock.leaves + slot] = EMPTY
    for index in range(len(w.links)):
        w.links[index].before = w.links[index].after = index
    for index in range(len(w.units)):
        unit = w.units[index]
        place = w.parts[unit.part].key + index - w.parts[unit.part].first_unit
        unit.condition, unit.running, unit.stream = WORKING, 0, _stream(seed, 4 * place)
        events.new_life(w, np.int64(index))
        if scatter and w.parts[unit.part].scattered:
            _scatter(w, np.int64(index))
    for index in range(len(w.pools)):
        pool = w.pools[index]
        pool.shelf, pool.surplus, pool.since, pool.stream = pool.stock, 0, 0.0, _stream(seed, 4 * pool.key + 1)
    for index in range(len(w.plans)):
        w.plans[index].done, w.plans[index].stream = 0, _stream(seed, 4 * w.plans[index].key + 2)
        reschedule(w, clock.first_plan + index, w.plans[index].interval, CALENDAR)
    _start_all(w, seed)


@inlined
def _scatter(w: World, u: np.int64) -> None:
    """Start anywhere in the first cycle. Like units that start together can take thousands of cycles to part."""
    unit = w.units[u]
    part = w.parts[unit.part]
    stop = draw(
        w.quantiles, part.repair if unit.fails_at <= part.age_limit else part.age_duration, unit.stream ^ FOR_STOP
    )
    end = min(unit.fails_at, part.age_limit)
    if end < math.inf:
        unit.age = end - uniform(unit.stream ^ FOR_WARNING) * (end + stop)


@inlined
def _start_all(w: World, seed: np.uint64) -> None:
    clock = w.clock[0]
    for index in range(len(w.vertices)):
        w.vertices[index].on_path = 1
    for index in range(len(w.nodes)):
        node = w.nodes[index]
        node.count, node.up, node.unsettled = node.size, 1, -2
        if node.first_inside != NOBODY:
            node.unsettled, clock.unsettled = clock.unsettled, index
    for index in range(len(w.parts)):
        part = w.parts[index]
        part.working, part.suspended, part.stream = part.count, 0, _stream(seed, 4 * part.key + 3)
        part.allowed = part.count if part.standby == NOBODY else 0
        run_as_allowed(w, np.int64(index))
        if part.common_mean < math.inf:
            events.expect_common_cause(w, np.int64(index))
    settle_standbys(w)


@called
def _clear_books(w: World) -> None:
    clock = w.clock[0]
    clock.events, clock.stops, clock.downtime = 0, 0, 0.0
    for row in range(w.tally.shape[0]):
        for column in range(w.tally.shape[1]):
            w.tally[row, column] = 0.0
    for period in range(len(w.downtime_by_period)):
        w.downtime_by_period[period] = 0.0


@called
def _close_books(w: World, totals: Array) -> None:
    """Bring the tally up to now. Its last row is the sum of the others."""
    clock, tally = w.clock[0], w.tally
    for u in range(len(w.units)):
        if w.units[u].condition != WORKING:
            book(w, np.int64(u))
    for p in range(len(w.pools)):
        repairs.book_shelf(w, np.int64(p))
    for p in range(len(w.parts)):
        part = w.parts[p]
        tally[p, FAILURE_COST] = tally[p, FAILURES] * part.stop_cost + tally[p, REPAIR] * part.downtime_cost
    for row in range(len(tally) - 1):
        tally[row, COST] = tally[row, FAILURE_COST] + tally[row, PLANNED_COST] + tally[row, SPARE_COST]
        tally[row, DOWNTIME] = _sum(tally[row, BLAMED:FAILURES])
    for column in range(tally.shape[1]):
        tally[-1, column] = _sum(tally[:-1, column])
    totals[HALF_DOWNTIME], totals[HALF_STOPS], totals[HALF_COST] = clock.downtime, clock.stops, tally[-1, COST]
    totals[HALF_EVENTS], totals[HALF_FAILURES] = clock.events, tally[-1, FAILURES]


@inlined
def _sum(values: Array) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index]
    return total
