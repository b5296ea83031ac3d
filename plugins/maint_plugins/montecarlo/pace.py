"""How fast a plant makes events, and how slowly it forgets its start."""

import numpy as np

from maint_plugins.montecarlo.estimates import UNSEEN
from maint_plugins.montecarlo.simulator import Window
from maint_plugins.montecarlo.spec import Intervals, MonteCarloSpec, failure_cost
from maintcli.numerics import Array
from maintcli.plant import Component, Distribution, Fixed, System

WARM_UP_CYCLES = 15
WINDOW_PER_WARM_UP = 6
LEAST_EVENTS = 5000
MOST_EVENTS = 10_000_000


class Pace:
    def __init__(self, spec: MonteCarloSpec, system: System) -> None:
        self._spec, self._system = spec, system
        self._units = sum(component.count for component in system.components.values())

    def cycle(self, name: str, intervals: Intervals) -> float:
        """Roughly the time from one stop of a unit to the next."""
        component = self._system.components[name]
        plans = zip(self._spec.plans.values(), intervals, strict=True)
        planned = [interval for plan, interval in plans if interval and name in plan.components]
        return min([_mean(component.life) + _mean(component.repair) or np.inf, *planned])

    def rate(self, intervals: Intervals) -> float:
        return sum(2 * c.count / self.cycle(name, intervals) for name, c in self._system.components.items()) or 1.0

    def events(self, intervals: Intervals, window: Window) -> float:
        """Of one replication, counting its set-up as some."""
        return self.rate(intervals) * (1.5 * window.warm_up + window.length) + 4 * self._units + 20

    def window(self, stretch: float, affordable: float) -> tuple[Window, bool]:
        """The same for every candidate, and whether it is as long as the slowest part of the plant asks."""
        if self._spec.horizon:
            return Window(0.0, self._spec.horizon), True
        plans = self._spec.plans.values()
        rate = self.rate(tuple(plan.interval.times[0] for plan in plans))
        calendars = [WARM_UP_CYCLES * plan.interval.times[-1] for plan in plans if plan.policy != "age"]
        wanted = stretch * max([*calendars, *map(self._settling, self._system.components.values())])
        least = LEAST_EVENTS / self.rate((None,) * len(plans)) / WINDOW_PER_WARM_UP
        most = max(min(MOST_EVENTS, affordable), 300 * self._units) / rate / (1.5 + WINDOW_PER_WARM_UP)
        warm_up = min(max(wanted, stretch * least), most)
        return Window(warm_up, WINDOW_PER_WARM_UP * warm_up), wanted <= 2 * most

    def wearing_for_ever(self, intervals: Intervals) -> list[str]:
        """Components whose failure rate changes without end, since nothing ever makes them younger."""
        if self._spec.horizon:
            return []
        renewed = {name for component in self._system.components.values() for name in component.renews}
        for plan, interval in zip(self._spec.plans.values(), intervals, strict=True):
            served = plan.components if interval else ()
            renewed |= {name for name in served if plan.policy != "inspect" or self._system.components[name].warning}
        return [
            name
            for name, c in self._system.components.items()
            if c.life and c.repair and not c.restoration and not c.life.constant_rate and name not in renewed
        ]

    def worsens(self, name: str) -> bool:
        """Whether the failure rate of a unit that is never made younger grows without end."""
        life = self._system.components[name].life
        assert life
        chances = np.array([1e-100, 1e-250])
        late, later = ages = life.quantile(chances, upper=True)
        if later <= late * (1 + 1e-9):
            return True
        early_rate, late_rate = life.density(ages) / chances
        return bool(late_rate > 1.01 * early_rate)

    def unseen(self, intervals: Intervals, failures: Array, time: float) -> tuple[float, float]:
        """Bounds on the rates of cost and downtime from components that never failed in so much time."""
        cost = downtime = 0.0
        for (name, c), seen in zip(self._system.components.items(), failures, strict=False):
            if seen or not c.life or isinstance(c.life, Fixed):
                continue
            plans = zip(self._spec.plans.values(), intervals, strict=True)
            renewals = [t for plan, t in plans if t and plan.policy != "inspect" and name in plan.components]
            oldest = min([*renewals, self._spec.horizon or np.inf])
            by_age = c.count * float(c.life.tails(oldest)[1]) / min(oldest, c.life.mean_time)
            rate = min(UNSEEN / time, 2 * by_age)
            cost = max(cost, rate * failure_cost(c))
            downtime = max(downtime, rate * self._stop(c))
        return cost, downtime

    def longest_stop(self) -> float:
        stops = [self._stop(component) for component in self._system.components.values()]
        stops += [_mean(plan.duration) for plan in self._spec.plans.values()]
        lasting = any(c.hidden or not c.repair for c in self._system.components.values())
        return np.inf if lasting else max(stops)

    def is_deterministic(self) -> bool:
        times = [time for c in self._system.components.values() for time in (c.life, c.repair, c.warning)]
        times += [self._system.spares[c.spare].lead_time for c in self._system.components.values() if c.spare]
        times += [time for plan in self._spec.plans.values() for time in (plan.duration, plan.defect_duration)]
        return all(isinstance(time, Fixed | None) for time in times)

    def _stop(self, component: Component) -> float:
        return _mean(component.repair) + (
            _mean(self._system.spares[component.spare].lead_time) if component.spare else 0
        )

    def _settling(self, component: Component) -> float:
        assert component.life
        lead_time = self._system.spares[component.spare].lead_time if component.spare else None
        mending = max(map(_memory, (component.repair, lead_time)))
        living = _memory(component.life) / (component.restoration or 1)
        if component.life.constant_rate and component.repair and not component.hidden:
            # Such a life has no memory; only the queues that it feeds have.
            queues = 10 * self._units if self._spec.crews or component.spare else 0
            return max(mending, min(living, queues * mending))
        waits = component.count if self._system.standbys else 1
        return max(mending * (self._units if self._spec.crews else 1), living * waits)


def _mean(time: Distribution | None) -> float:
    return time.mean_time if time else 0.0


def _memory(time: Distribution | None) -> float:
    """Many mean times; or, with a long tail, the time beyond which lies a ten-thousandth of the mean."""
    if time is None:
        return 0.0
    chances = np.logspace(-30, -1, 30)
    far = time.quantile(chances, upper=True)
    return max(WARM_UP_CYCLES * time.mean_time, float(far[2 * chances * far > 1e-4 * time.mean_time].max(initial=0)))
