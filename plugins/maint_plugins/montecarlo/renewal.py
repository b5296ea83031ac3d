"""Exact long-run figures by renewal-reward theory, for the plants that it covers.

A rate is what one cycle brings, over how long it lasts. Units that do not depend on each other are combined
through the structure.
"""

import math
from dataclasses import dataclass

import numpy as np

from maint_plugins.montecarlo import search
from maint_plugins.montecarlo.estimates import OBJECTIVE_METRIC
from maint_plugins.montecarlo.spec import Intervals, MonteCarloSpec, Plan, failure_cost
from maintcli import numerics
from maintcli.plant import Component, Distribution, Empirical, Fixed, System

MOST_STATES = 4096
_STEPS = 1000
_INSTANT = Fixed(0.0)


@dataclass(frozen=True)
class Cycle:
    up: float
    down: float
    cost: float
    stops: float


class Theory:
    def __init__(self, spec: MonteCarloSpec, system: System) -> None:
        self._spec, self._system = spec, system
        self._plan_of = {name: index for index, plan in enumerate(spec.plans.values()) for name in plan.components}
        self._plans = list(spec.plans.values())

    def applies(self) -> bool:
        spec, components = self._spec, self._system.components
        units = sum(component.count for component in components.values())
        if spec.horizon or math.prod(c.count + 1 for c in components.values()) > MOST_STATES:
            return False
        if sum(len(plan.components) for plan in self._plans) > len(self._plan_of):
            return False
        if sum(plan.interval.kind != "fixed" for plan in self._plans) > 1:
            return False
        coupled = spec.halt_when_down or (spec.crews or units) < units or any(p.policy != "age" for p in self._plans)
        coupled |= bool(self._system.standbys)
        coupled |= any(isinstance(c.life, Fixed | Empirical) or c.common_cause for c in components.values())
        return not (units > 1 and coupled) and all(_covered(c, self._plan(name)) for name, c in components.items())

    def figures(self, intervals: Intervals) -> dict[str, float] | None:
        """None where there is no long run."""
        components = self._system.components
        cycles = {}
        for name, component in components.items():
            interval = intervals[self._plan_of[name]] if name in self._plan_of else None
            if (cycle := _cycle(component, self._plan(name), interval)) is None:
                return None
            cycles[name] = cycle
        down, frequency = self._system_figures(cycles)
        cost = sum(components[name].count * cycle.cost / (cycle.up + cycle.down) for name, cycle in cycles.items())
        found = {"availability": 1 - down, "unavailability": down, "cost_rate": cost}
        if frequency:
            found |= {"mean_up": (1 - down) / frequency, "mean_down": down / frequency}
        if benefit := self._spec.benefit:
            found |= {"benefit_rate": benefit * (1 - down), "lost_benefit_rate": benefit * down}
            found |= {"profit_rate": benefit * (1 - down) - cost, "net_rate": benefit * (1 - 2 * down) - cost}
        return found

    def optimum(self) -> Intervals:
        choices = [plan.interval for plan in self._plans]
        tried = search.explore(choices, lambda candidates: [self._merit(candidate) for candidate in candidates])
        best = search.best_of(tried)
        for plan in (index for index, choice in enumerate(choices) if choice.kind == "range" and best[index]):
            line = search.along(list(tried), best, plan)
            near = line[max(line.index(best) - 1, 0) : line.index(best) + 2]
            polished = self._polished(best, plan, near[0][plan] or 0.0, near[-1][plan] or 0.0)
            best = polished if self._merit(polished) > tried[best] else best
        without = tuple(time if choice.kind == "fixed" else None for time, choice in zip(best, choices, strict=True))
        return without if self._merit(without) >= self._merit(best) - 1e-11 * abs(self._merit(best)) else best

    def _polished(self, best: Intervals, plan: int, low: float, high: float) -> Intervals:
        from scipy.optimize import minimize_scalar

        def loss(time: float) -> float:
            return -self._merit(search.with_one(best, plan, time))

        found = minimize_scalar(loss, bounds=(low, high), method="bounded", options={"xatol": 1e-9 * high})
        return search.with_one(best, plan, float(found.x))

    def _merit(self, intervals: Intervals) -> float:
        figures, aim = self.figures(intervals), self._spec.aim(self._system)
        if figures is None:
            return -math.inf
        if aim == "availability":
            return -figures["unavailability"]
        return -figures["cost_rate"] if aim == "cost" else figures[OBJECTIVE_METRIC[aim]]

    def _plan(self, name: str) -> Plan | None:
        return self._plans[self._plan_of[name]] if name in self._plan_of else None

    def _system_figures(self, cycles: dict[str, Cycle]) -> tuple[float, float]:
        """The share of time down and the stops per unit of time, from all combinations of working units."""
        from scipy.special import binom

        counts = {name: component.count for name, component in self._system.components.items()}
        grid = dict(
            zip(counts, np.indices([count + 1 for count in counts.values()]).reshape(len(counts), -1), strict=True)
        )
        up = self._system.working(grid)[self._system.root]
        chance = np.ones(len(up))
        for name, cycle in cycles.items():
            share, working = cycle.up / (cycle.up + cycle.down), grid[name]
            chance *= (
                binom(counts[name], working)
                * share**working
                * (cycle.down / (cycle.up + cycle.down)) ** (counts[name] - working)
            )
        frequency = 0.0
        for name, cycle in ((name, cycle) for name, cycle in cycles.items() if cycle.up):
            fatal = up & ~self._system.working(grid | {name: grid[name] - 1})[self._system.root]
            frequency += float((chance * grid[name])[fatal].sum()) * cycle.stops / cycle.up
        return float(chance[~up].sum()), frequency


def _covered(c: Component, plan: Plan | None) -> bool:
    assert c.life
    if c.spare or c.suspends or c.renews or not c.repair or c.count > 1000:
        return False
    as_new = c.restoration == 1 or bool(c.life.constant_rate)
    if plan is None or plan.policy == "age":
        return as_new and not c.hidden
    duration = plan.duration or _INSTANT
    if c.repair != _INSTANT or not isinstance(duration, Fixed) or duration.value >= plan.interval.times[0]:
        return False
    if plan.policy == "inspect":
        return c.hidden and bool(c.life.constant_rate) and not c.warning
    smooth = not c.life.below_zero and c.life.quantile(0.01) > plan.interval.times[-1] / _STEPS * 5
    return (
        not c.hidden
        and not isinstance(c.life, Fixed | Empirical)
        and (bool(smooth) if c.restoration == 1 else not c.restoration and not c.life.below_zero)
    )


def _cycle(c: Component, plan: Plan | None, interval: float | None) -> Cycle | None:
    assert c.life
    assert c.repair
    repair = c.repair.mean_time
    if plan is None or interval is None:
        if c.hidden:
            return Cycle(0.0, 1.0, 0.0, 0.0)
        return Cycle(c.life.mean_time, repair, failure_cost(c), 1.0) if c.restoration or c.life.constant_rate else None
    stop = (plan.duration or _INSTANT).mean_time
    planned_cost = c.stop_cost if plan.stop_cost is None else plan.stop_cost
    planned_cost += stop * (c.downtime_cost if plan.downtime_cost is None else plan.downtime_cost)
    running = interval if plan.policy == "age" else interval - stop
    lasts, fails = map(float, c.life.tails(running))
    if plan.policy == "age":
        return Cycle(
            _mean_within(c.life, running),
            fails * repair + lasts * stop,
            fails * failure_cost(c) + lasts * planned_cost,
            1.0,
        )
    if plan.policy == "inspect":
        up = fails * c.life.mean_time
        return Cycle(up, interval - up, planned_cost + fails * failure_cost(c), 1.0 if stop else fails)
    if c.restoration == 1:
        failures = _renewals(c.life, running)
    else:
        failures = -math.log1p(-fails) if fails < 0.5 else -math.log(lasts) if lasts else math.inf
    return (
        Cycle(running, stop, planned_cost + failures * failure_cost(c), 1 + failures) if failures < math.inf else None
    )


def _mean_within(life: Distribution, time: float) -> float:
    levels = np.array([1e-18, 1e-9, 1e-3, 0.1, 0.5])
    knots = np.unique(
        np.concatenate([[0.0, time], life.quantile(levels), life.quantile(levels, upper=True)]).clip(0, time)
    )
    return numerics.integral(lambda times: life.tails(times)[0], knots, 1e-13)


def _renewals(life: Distribution, time: float) -> float:
    """The renewal equation M = F + M * dF by trapezoids, at two step lengths to remove the error of the step."""

    def solved(steps: int) -> float:
        failed = life.tails(np.linspace(0, time, steps + 1))[1]
        mass, renewals = np.diff(failed), np.zeros(steps + 1)
        weights = (mass[:-1] + mass[1:]) / 2
        for step in range(1, steps + 1):
            renewals[step] = (failed[step] + renewals[step - 1 : 0 : -1] @ weights[: step - 1]) / (1 - mass[0] / 2)
        return float(renewals[-1])

    return (4 * solved(_STEPS) - solved(_STEPS // 2)) / 3
