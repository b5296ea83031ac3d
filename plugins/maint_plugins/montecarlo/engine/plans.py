"""Planned work. It takes no repair crew and no spare, and passes over units that are known to be down."""

import math

import numpy as np

from maint_plugins.montecarlo.engine import repairs
from maint_plugins.montecarlo.engine.conditions import age_now, enter, reschedule
from maint_plugins.montecarlo.engine.draws import FOR_STOP, FOR_WARNING, STEP, draw
from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import (
    AS_IT_WAS,
    AS_NEW,
    CALENDAR,
    NOBODY,
    PLANNED,
    PLANNED_COST,
    RETURN,
    STOPS,
    TO_REPAIR,
    UNATTENDED,
    WORKING,
    Record,
    World,
)


@called
def replace_by_age(w: World, u: np.int64) -> None:
    unit = w.units[u]
    part = w.parts[unit.part]
    unit.plan = NOBODY
    w.tally[unit.part, PLANNED_COST] += part.age_stop_cost
    _stop(w, u, draw(w.quantiles, part.age_duration, unit.stream ^ FOR_STOP), part.age_downtime_cost, AS_NEW)


@called
def keep_calendar(w: World, index: np.int64) -> None:
    """One stop for all units of the plan. Its own costs, where it has them, are shared among those."""
    plan, clock = w.plans[index], w.clock[0]
    plan.done += 1
    plan.stream += STEP
    reschedule(w, clock.first_plan + index, max((plan.done + 1) * plan.interval - clock.now, 0.0), CALENDAR)
    duration, count = draw(w.quantiles, plan.duration, plan.stream), 0
    served = w.stack[len(w.nodes) + len(w.vertices) :]
    for link in range(plan.parts_from, plan.parts_to):
        part = w.parts[w.lists[link]]
        for u in range(part.first_unit, part.first_unit + part.count):
            outlasts = w.units[u].plan != index and clock.now + duration > w.due[u]
            if _is_due(plan, part, w.units[u], outlasts):
                served[count], count = u, count + 1
    for u in served[:count]:
        part = w.parts[w.units[u].part]
        own_cost, own_rate = not math.isnan(plan.stop_cost), not math.isnan(plan.downtime_cost)
        w.tally[w.units[u].part, PLANNED_COST] += plan.stop_cost / count if own_cost else part.stop_cost
        cost_rate = plan.downtime_cost / count if own_rate else part.downtime_cost
        w.units[u].plan = index
        if plan.inspects:
            _inspect(w, u, plan, duration, cost_rate)
        else:
            _stop(w, u, duration, cost_rate, AS_NEW)


@inlined
def _is_due(plan: Record, part: Record, unit: Record, outlasts: bool) -> bool:
    """A block stop takes over from an inspection, and from other planned work that would end sooner."""
    if plan.inspects:
        return bool(unit.condition == WORKING or (unit.condition == UNATTENDED and part.hidden and part.repairable))
    takes_over = unit.condition == PLANNED and (outlasts or unit.outcome != AS_NEW)
    return bool(unit.condition in (WORKING, UNATTENDED) or takes_over)


@inlined
def _inspect(w: World, u: np.int64, plan: Record, duration: float, cost_rate: float) -> None:
    unit = w.units[u]
    warning = draw(w.quantiles, w.parts[unit.part].warning, unit.stream ^ FOR_WARNING)
    if unit.condition == UNATTENDED and not duration:
        repairs.begin(w, u)
    elif unit.condition == UNATTENDED:
        _stop(w, u, duration, cost_rate, TO_REPAIR)
    elif warning > 0 and unit.fails_at - age_now(w, u) <= warning:
        w.tally[unit.part, PLANNED_COST] += plan.defect_cost
        _stop(w, u, duration + draw(w.quantiles, plan.defect_duration, unit.stream ^ FOR_STOP), cost_rate, AS_NEW)
    elif duration:
        _stop(w, u, duration, cost_rate, AS_IT_WAS)


@called
def _stop(w: World, u: np.int64, duration: float, cost_rate: float, outcome: np.int64) -> None:
    unit = w.units[u]
    w.clock[0].events += unit.condition == WORKING
    w.tally[unit.part, STOPS] += 1
    enter(w, u, PLANNED)
    unit.cost_rate, unit.outcome = cost_rate, outcome
    reschedule(w, u, duration, RETURN)
