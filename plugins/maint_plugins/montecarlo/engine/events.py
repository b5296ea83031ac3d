"""Failures and returns."""

import math

import numpy as np

from maint_plugins.montecarlo.engine import repairs
from maint_plugins.montecarlo.engine.agenda import schedule
from maint_plugins.montecarlo.engine.conditions import come_up, enter, go_down, reschedule, run_as_allowed
from maint_plugins.montecarlo.engine.draws import FOR_STOP, STEP, draw, life_beyond, uniform
from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import (
    AS_DRAWN,
    AS_IT_WAS,
    AS_REPAIRED,
    COMMON_CAUSE,
    FAILURE,
    FAILURES,
    OVERDUE,
    REPAIR,
    RETURN,
    TO_REPAIR,
    UNATTENDED,
    WORKING,
    World,
)

_come_up = called(come_up.py_func)  # type: ignore[attr-defined]


@inlined
def new_life(w: World, u: np.int64) -> None:
    unit = w.units[u]
    unit.stream += STEP
    unit.age, unit.fails_at = 0.0, draw(w.quantiles, w.parts[unit.part].life, unit.stream)


@inlined
def fail(w: World, u: np.int64) -> None:
    unit = w.units[u]
    part = w.parts[unit.part]
    if part.special:
        _fail_with_rules(w, u)
        return
    w.clock[0].events += 1
    w.tally[unit.part, FAILURES] += 1
    schedule(w, u, draw(w.quantiles, part.repair, unit.stream ^ FOR_STOP), RETURN)
    # Drawn now, while nothing waits for it: in a large plant its table is seldom in the cache.
    new_life(w, u)
    unit.outcome = AS_DRAWN
    go_down(w, u, REPAIR)


@inlined
def come_back(w: World, u: np.int64) -> None:
    if w.parts[w.units[u].part].special:
        _come_back_with_rules(w, u)
        return
    w.clock[0].events += 1
    if w.units[u].outcome != AS_DRAWN:
        new_life(w, u)
    come_up(w, u)


@called
def strike(w: World, p: np.int64) -> None:
    """A common cause takes every working unit, provided that one is running."""
    part = w.parts[p]
    expect_common_cause(w, p)
    if min(w.nodes[p].count, part.allowed):
        for u in range(part.first_unit, part.first_unit + part.count):
            if w.units[u].condition == WORKING:
                _fail_with_rules(w, np.int64(u))


@called
def expect_common_cause(w: World, p: np.int64) -> None:
    part = w.parts[p]
    part.stream += STEP
    reschedule(w, w.clock[0].first_common + p, -math.log(uniform(part.stream)) * part.common_mean, COMMON_CAUSE)


@called
def _fail_with_rules(w: World, u: np.int64) -> None:
    unit = w.units[u]
    part = w.parts[unit.part]
    w.clock[0].events += 1
    w.tally[unit.part, FAILURES] += 1
    if part.repairable and not part.hidden:
        repairs.begin(w, u)
    else:
        # Nobody knows of a hidden failure, so a replacement by age still comes when it is due.
        enter(w, u, UNATTENDED)
        reschedule(w, u, max(part.age_limit - unit.age, 0.0) if part.hidden else math.inf, OVERDUE)


@called
def _come_back_with_rules(w: World, u: np.int64) -> None:
    unit = w.units[u]
    part = w.parts[unit.part]
    if unit.outcome == TO_REPAIR:
        repairs.begin(w, u)
        return
    repairs.end(w, u)
    if unit.outcome == AS_REPAIRED and part.kept_age:
        unit.stream += STEP
        unit.age *= part.kept_age
        unit.fails_at = life_beyond(w.hazards, part, unit.age, unit.stream)
    elif unit.outcome != AS_IT_WAS:
        new_life(w, u)
    w.clock[0].events += 1
    _come_up(w, u)
    for link in range(part.renews_from, part.renews_to):
        _renew(w, w.lists[link])


@called
def _renew(w: World, p: np.int64) -> None:
    part = w.parts[p]
    for index in range(part.first_unit, part.first_unit + part.count):
        u, unit = np.int64(index), w.units[index]
        new_life(w, u)
        if unit.condition == WORKING:
            unit.running = 0
            reschedule(w, u, math.inf, FAILURE)
        else:
            repairs.end(w, u)
            w.clock[0].events += 1
            _come_up(w, u)
    run_as_allowed(w, p)
