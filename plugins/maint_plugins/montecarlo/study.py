"""Choosing a plan on one set of random numbers, and measuring it on another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from maint_plugins.montecarlo import estimates, search
from maint_plugins.montecarlo.engine.records import HALF_EVENTS, HALF_STOPS
from maint_plugins.montecarlo.estimates import OBJECTIVE_METRIC, Valuation, half_width
from maint_plugins.montecarlo.pace import Pace
from maint_plugins.montecarlo.renewal import Theory
from maint_plugins.montecarlo.simulator import Sample, Simulator, Task
from maint_plugins.montecarlo.spec import DEFAULT_PRECISION, Intervals, MonteCarloSpec, failure_cost
from maint_plugins.montecarlo.world import Model
from maintcli.plant import System
from maintcli.plugin import Context, Fault, InputError, limits, quantity
from maintcli.results import Estimate

# Work is counted in events, not seconds, so that a seed gives the same numbers on any machine.
LEAST_WORK = 2e6
MOST_WORK = 1.5e9
SPARE_WORK = 1e8
ENOUGH_STOPS = 2000
LEAST_REPLICATIONS, FEWEST_REPLICATIONS = 40, 10
_LEAST_WORK_PER_REPLICATION = 300
_FRESH = 2**40
_COMPILING = "Compiling the simulator. This happens once, and takes about a quarter of a minute."


@dataclass(frozen=True)
class Outcome:
    """`challenger` is the best plan that run-to-failure was preferred to, with its gain."""

    chosen: Intervals
    sample: Sample
    gain: Estimate | None
    challenger: tuple[Intervals, Estimate] | None


class Study:
    def __init__(self, spec: MonteCarloSpec, system: System, context: Context, stretch: float = 1.0) -> None:
        self.spec, self.system, self._context = spec, system, context
        self.model, self.pace = Model(spec, system), Pace(spec, system)
        self.simulator = Simulator(self.model, context.seed, context.workers)
        self.choices = [plan.interval for plan in spec.plans.values()]
        self.unplanned: Intervals = (None,) * len(self.choices)
        self.has_choice = any(choice.kind != "fixed" for choice in self.choices)
        self._trials = search.expected_trials(self.choices)
        self.window, self.long_enough = self.pace.window(stretch, MOST_WORK / LEAST_REPLICATIONS / self._trials)
        self.certain = self.pace.is_deterministic()
        longest = 0.0 if self.certain else self.pace.longest_stop()
        dearest = 0.0 if self.certain else max(map(failure_cost, system.components.values()))
        self.valuation = Valuation(spec.aim(system), spec.benefit or 0.0, self.window.length, longest, dearest)
        theory = Theory(spec, system)
        self.theory = theory if theory.applies() else None
        self.exact_best = theory.optimum() if self.theory else None
        self.candidates: dict[Intervals, Sample | None] = {}
        self.outcome: Outcome | None = None
        self._searched: dict[Intervals, Sample] = {}
        self._fresh: dict[Intervals, Sample] = {}

    def run(self) -> None:
        busiest = tuple(choice.times[0] for choice in self.choices)
        if (work := self._work([busiest]) * self._first_count(busiest)) > limits.EVENTS:
            cause = (
                f"This asks for about {quantity(work, digits=1)} events, and the limit is {quantity(limits.EVENTS)}."
            )
            raise InputError(
                Fault(cause, "Shorten the horizon, lengthen the shortest interval, or ask for fewer replications.")
            )
        self.simulator.compile(lambda: self._context.progress(_COMPILING, None))
        best = self._search() if self.has_choice else busiest
        if self._has_long_run(best):
            self.outcome = self._confirm(best)
        if not self.has_choice:
            self.candidates = {c: self._fresh.get(c) for c in (best, self.unplanned)}

    def gain_in_profit(self, chosen: Intervals) -> Estimate:
        return replace(self.valuation, objective="profit").gain(self._fresh[chosen], self._fresh[self.unplanned])

    def achieved(self, sample: Sample) -> float:
        """The relative half-width of the objective."""
        figure = self.valuation.figures(sample)[OBJECTIVE_METRIC[self.valuation.objective]]
        assert figure
        return half_width(figure) / abs(figure.value) if figure.value else math.inf if half_width(figure) else 0.0

    @property
    def precision(self) -> float | None:
        return None if self.spec.replications else self.spec.precision or DEFAULT_PRECISION

    @property
    def drifts(self) -> bool:
        sample = self.outcome and not self.spec.horizon and self.outcome.sample
        return bool(sample and estimates.drift(sample) > estimates.rare_limit(len(sample)))

    def _has_long_run(self, candidate: Intervals) -> bool:
        return not self.pace.wearing_for_ever(candidate)

    def _search(self) -> Intervals:
        count = self._first_count(tuple(choice.times[-1] for choice in self.choices))
        tried = self._explore(count)
        best = search.best_of(tried)
        if best in self._searched and self.precision:
            affordable = int(MOST_WORK / self._work(list(tried)))
            if (needed := min(self._needed(self._searched[best]), affordable)) > count:
                tried = self._explore(count := needed)
                best = search.best_of(tried)
        if sum(choice.kind != "fixed" for choice in self.choices) > 1 and best in self._searched:
            best = self._without_idle_plans(best, count)
        self._extend(self._searched, [self.unplanned], count, "Comparing plans")
        self.candidates = {c: self._searched.get(c) for c in (*tried, best, self.unplanned)}
        return best

    def _explore(self, count: int) -> dict[Intervals, float]:
        def merits(candidates: Sequence[Intervals]) -> list[float]:
            self._extend(self._searched, candidates, count, "Comparing plans")
            samples = (self._searched.get(candidate) for candidate in candidates)
            return [float(self.valuation.merit(sample).mean()) if sample else -math.inf for sample in samples]

        return search.explore(self.choices, merits)

    def _without_idle_plans(self, best: Intervals, count: int) -> Intervals:
        """A plan that cannot be told from having none is not worth the work."""
        for plan in (index for index, choice in enumerate(self.choices) if choice.kind != "fixed"):
            fewer = search.with_one(best, plan, None)
            self._extend(self._searched, [fewer], count, "Comparing plans")
            if fewer in self._searched and self.valuation.gain(self._searched[best], self._searched[fewer]).low <= 0:
                best = fewer
        return best

    def _confirm(self, best: Intervals) -> Outcome:
        both = [candidate for candidate in dict.fromkeys((best, self.unplanned)) if self._has_long_run(candidate)]
        gain = self._measure(best, both)
        if best == self.unplanned:
            rivals = {c: self.valuation.gain(s, self._searched[best]) for c, s in self._searched.items() if c != best}
            rival = max(rivals, key=lambda candidate: rivals[candidate].value, default=None)
            return Outcome(best, self._fresh[best], gain, None if rival is None else (rival, rivals[rival]))
        if gain and gain.low <= 0 and all(choice.kind != "fixed" for choice in self.choices):
            self._measure(self.unplanned, [self.unplanned])
            return Outcome(self.unplanned, self._fresh[self.unplanned], Estimate(0.0, 0.0, 0.0), (best, gain))
        return Outcome(best, self._fresh[best], gain, None)

    def _measure(self, best: Intervals, both: list[Intervals]) -> Estimate | None:
        """Until the precision is reached. Spare work goes to rare stops, and to a gain that is still in doubt."""
        count = max(self._first_count(best), len(self._fresh.get(best) or ()))
        most, spare = (min(int(work / self._work(both)), limits.REPLICATIONS) for work in (MOST_WORK, SPARE_WORK))
        while True:
            self._extend(self._fresh, both, count, "Measuring")
            sample, reference = self._fresh[best], self._fresh.get(self.unplanned)
            gain = self.valuation.gain(sample, reference) if reference else None
            if not self.precision or (self.certain and self.spec.horizon):
                return gain
            wanted = count * ENOUGH_STOPS / max(float(sample.column(HALF_STOPS).sum()), 1.0)
            if gain and abs(gain.value) < 4 * half_width(gain):
                wanted = max(wanted, spare)
            needed = max(min(self._needed(sample), most), int(min(wanted, spare)))
            if needed <= count:
                return gain
            count = min(max(needed, int(1.2 * count)), max(most, spare))

    def _first_count(self, candidate: Intervals) -> int:
        if self.certain and self.spec.horizon:
            return self.spec.replications or 2
        work = self._work([candidate])
        least = min(LEAST_REPLICATIONS, max(FEWEST_REPLICATIONS, int(MOST_WORK / work / self._trials)))
        return self.spec.replications or max(least, int(LEAST_WORK / work))

    def _needed(self, sample: Sample) -> int:
        assert self.precision
        shortfall = min(self.achieved(sample) / self.precision, 1e4)
        return len(sample) if shortfall <= 1 else min(math.ceil(1.1 * len(sample) * shortfall**2), limits.REPLICATIONS)

    def _work(self, candidates: Sequence[Intervals]) -> float:
        """For one replication of each. Wear can make far more events than the mean life suggests."""
        seen = (self._fresh.get(candidate) or self._searched.get(candidate) for candidate in candidates)
        return sum(
            max(
                self.pace.events(c, self.window),
                _LEAST_WORK_PER_REPLICATION,
                sample.column(HALF_EVENTS).mean() if sample else 0,
            )
            for c, sample in zip(candidates, seen, strict=True)
        )

    def _extend(
        self, samples: dict[Intervals, Sample], candidates: Sequence[Intervals], count: int, doing: str
    ) -> None:
        first = _FRESH if samples is self._fresh else 0
        tasks = [
            Task(c, range(first + len(samples.get(c) or ()), first + count), self.pace.events(c, self.window))
            for c in candidates
            if self._has_long_run(c) and len(samples.get(c) or ()) < count
        ]
        done = self.simulator.run(tasks, self.window, lambda share: self._context.progress(doing, share))
        for task, sample in zip(tasks, done, strict=True):
            whole = Sample.joined([samples[task.intervals], sample]) if task.intervals in samples else sample
            unseen = self.pace.unseen(task.intervals, whole.failures, len(whole) * self.window.length)
            samples[task.intervals] = replace(whole, unseen=unseen)


def solve(spec: MonteCarloSpec, system: System, context: Context) -> Study:
    """If the figures still drift after the warm-up, start again with a longer one."""
    for stretch in (1, 8, 64):
        study = Study(spec, system, context, stretch)
        study.run()
        if not (study.drifts and study.long_enough):
            break
    return study
