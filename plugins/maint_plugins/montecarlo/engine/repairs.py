"""A repair gets its spare part first, and then a crew. Units wait in lines, which are rings of links."""

import math

import numpy as np

from maint_plugins.montecarlo.engine.conditions import enter, reschedule
from maint_plugins.montecarlo.engine.draws import FOR_STOP, STEP, draw
from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import (
    AS_REPAIRED,
    CREW_LINE,
    DELIVERY,
    FIRST_POOL_LINE,
    IN_HAND,
    NO_CREW,
    NO_SPARE,
    NOBODY,
    REPAIR,
    RETURN,
    SPARE_COST,
    World,
)


@called
def begin(w: World, u: np.int64) -> None:
    unit = w.units[u]
    part = w.parts[unit.part]
    unit.outcome, unit.left = AS_REPAIRED, draw(w.quantiles, part.repair, unit.stream ^ FOR_STOP)
    if part.pool != NOBODY:
        _order(w, part.pool)
        if not w.pools[part.pool].shelf:
            _wait(w, u, FIRST_POOL_LINE + part.pool, NO_SPARE)
            return
        book_shelf(w, part.pool)
        w.pools[part.pool].shelf -= 1
    _ask_for_crew(w, u)


@called
def end(w: World, u: np.int64) -> None:
    """Give up whatever the unit holds or waits for, since it is done or renewed."""
    unit, clock = w.units[u], w.clock[0]
    if unit.condition == NO_SPARE:
        w.pools[w.parts[unit.part].pool].surplus += 1
    _leave(w, u)
    if unit.condition == REPAIR and clock.crews:
        clock.free_crews += 1
        first = _first(w, CREW_LINE)
        if first != NOBODY:
            _leave(w, first)
            _ask_for_crew(w, first)


@called
def deliver(w: World, slot: np.int64) -> None:
    p = np.int64(len(w.pools) - 1)
    while w.pools[p].first_slot > slot:
        p -= 1
    reschedule(w, slot, math.inf, DELIVERY)
    first = _first(w, FIRST_POOL_LINE + p)
    if first != NOBODY:
        _leave(w, first)
        _ask_for_crew(w, first)
    else:
        book_shelf(w, p)
        w.pools[p].shelf += 1


@inlined
def book_shelf(w: World, p: np.int64) -> None:
    pool, now = w.pools[p], w.clock[0].now
    w.tally[len(w.parts) + p, SPARE_COST] += pool.holding_cost * pool.shelf * (now - pool.since)
    pool.since = now


@inlined
def _order(w: World, p: np.int64) -> None:
    """A part that was ordered for a repair since called off serves instead of a new order."""
    pool = w.pools[p]
    if pool.surplus:
        pool.surplus -= 1
        return
    slot = pool.first_slot
    while w.due[slot] < math.inf:
        slot += 1
    pool.stream += STEP
    w.tally[len(w.parts) + p, SPARE_COST] += pool.unit_cost
    reschedule(w, slot, draw(w.quantiles, pool.lead_time, pool.stream), DELIVERY)


@called
def _ask_for_crew(w: World, u: np.int64) -> None:
    clock = w.clock[0]
    if clock.crews and not clock.free_crews:
        last = w.links[len(w.units) + IN_HAND].before
        if not clock.priority or w.units[last].part <= w.units[u].part:
            _wait(w, u, CREW_LINE, NO_CREW)
            return
        # The repair that is left keeps the work done on it.
        w.units[last].left = max(w.due[last] - clock.now, 0.0)
        _leave(w, last)
        _wait(w, last, CREW_LINE, NO_CREW)
        clock.free_crews += 1
    if clock.crews:
        clock.free_crews -= 1
        _join(w, u, IN_HAND)
    enter(w, u, REPAIR)
    reschedule(w, u, w.units[u].left, RETURN)


@called
def _wait(w: World, u: np.int64, line: np.int64, condition: np.int64) -> None:
    enter(w, u, condition)
    reschedule(w, u, math.inf, RETURN)
    _join(w, u, line)


@inlined
def _join(w: World, u: np.int64, line: np.int64) -> None:
    head = len(w.units) + line
    before = w.links[head].before
    if w.clock[0].priority and line < FIRST_POOL_LINE:
        while before != head and w.units[before].part > w.units[u].part:
            before = w.links[before].before
    after = w.links[before].after
    w.links[u].before, w.links[u].after = before, after
    w.links[before].after = w.links[after].before = u


@inlined
def _leave(w: World, u: np.int64) -> None:
    link = w.links[u]
    w.links[link.before].after, w.links[link.after].before = link.after, link.before
    link.before = link.after = u


@inlined
def _first(w: World, line: np.int64) -> np.int64:
    first: np.int64 = w.links[len(w.units) + line].after
    return first if first < len(w.units) else NOBODY
