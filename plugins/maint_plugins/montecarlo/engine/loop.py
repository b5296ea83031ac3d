"""From one event to the next."""

import numpy as np

from maint_plugins.montecarlo.engine import events, plans, repairs
from maint_plugins.montecarlo.engine.agenda import key_of, next_event
from maint_plugins.montecarlo.engine.conditions import note, settle_standbys
from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import (
    BLAMED,
    CALENDAR,
    CANCELLED,
    COMMON_CAUSE,
    DELIVERY,
    DONE,
    FAILURE,
    LENGTH_BINS,
    NOBODY,
    REPAIR,
    RETURN,
    STUCK,
    TOO_LONG,
    WORKING,
    ZERO,
    World,
)
from maintcli.numerics import Array


@called
def run_until(w: World, end: float, steps_left: Array, cancelled: Array) -> np.int64:
    """An event at the very end belongs to what comes after."""
    clock = w.clock[0]
    last_key, stretch = key_of(w, end, ZERO, ZERO), 65536 + 16 * clock.leaves
    while True:
        before = clock.now
        for _ in range(stretch):
            key, time = next_event(w)
            if key >= last_key:
                _pass_time(w, end)
                return DONE
            _pass_time(w, time)
            _happen(w, key >> clock.slot_bits & 7, key & ((1 << clock.slot_bits) - 1))
        steps_left[0] -= stretch
        if cancelled[0] or steps_left[0] < 0 or clock.now <= before * (1 + 1e-13):
            return CANCELLED if cancelled[0] else TOO_LONG if steps_left[0] < 0 else STUCK


@inlined
def _pass_time(w: World, time: float) -> None:
    clock = w.clock[0]
    if not clock.up and time > clock.now:
        _stay_down(w, time)
    clock.now = max(clock.now, time)


@inlined
def _happen(w: World, kind: np.int64, slot: np.int64) -> None:
    clock = w.clock[0]
    if kind == FAILURE:
        events.fail(w, slot)
    elif kind == RETURN:
        events.come_back(w, slot)
    elif kind == DELIVERY:
        repairs.deliver(w, slot)
    elif kind == COMMON_CAUSE:
        events.strike(w, slot - clock.first_common)
    elif kind == CALENDAR:
        plans.keep_calendar(w, slot - clock.first_plan)
    else:
        plans.replace_by_age(w, slot)
    if clock.unsettled != NOBODY:
        settle_standbys(w)
    if w.nodes[len(w.nodes) - 1].up != clock.up:
        _system_changes(w)


@inlined
def _stay_down(w: World, until: float) -> None:
    """Downtime is put down to the unit that stopped the system, under the condition that it is or was last in."""
    clock, periods = w.clock[0], len(w.downtime_by_period)
    unit = w.units[clock.blame]
    if unit.condition != WORKING:
        clock.cause = unit.condition
    w.tally[unit.part, BLAMED + clock.cause] += until - clock.now
    clock.downtime += until - clock.now
    if clock.halts:
        clock.paused += until - clock.now
    if periods:
        width = clock.end / periods
        for period in range(int(clock.now / width), min(int(until / width) + 1, periods)):
            w.downtime_by_period[period] += max(min(until, (period + 1) * width) - max(clock.now, period * width), 0.0)


@inlined
def _system_changes(w: World) -> None:
    """Also counts the spell that ends by its length: four bins to a factor of two, and the first for none."""
    clock = w.clock[0]
    if clock.now >= clock.start:
        bin_ = int(np.float64(clock.now - clock.changed).view(np.int64) >> 50) - (1023 << 2) + LENGTH_BINS // 2
        w.lengths[clock.up, min(max(bin_, 0), LENGTH_BINS - 1)] += 1
    clock.stops += clock.up
    clock.up, clock.changed = 1 - clock.up, clock.now
    note(w, NOBODY, WORKING if clock.up else REPAIR)
