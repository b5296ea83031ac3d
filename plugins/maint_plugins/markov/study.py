"""Every number of one analysis."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maint_plugins.markov import balance, long_run, over_time, sensitivity, squaring
from maint_plugins.markov.chain import Chain, Charge
from maint_plugins.markov.classes import Classes, classify
from maint_plugins.markov.long_run import Life, LongRun
from maint_plugins.markov.over_time import Course
from maint_plugins.markov.sensitivity import Sensitivity
from maintcli.numerics import Array
from maintcli.plugin import short_of_one

CURVE_POINTS = 80
START_MATTERS = 0.05


@dataclass(frozen=True)
class Study:
    chain: Chain
    classes: Classes
    long_run: LongRun
    life: Life
    mttf: float
    sensitivity: Sensitivity
    course: Course
    settling_times: Array
    survival_times: Array

    def rate(self, measure: str) -> float:
        return float(self.sensitivity.value[measure])

    def count(self, charge: Charge) -> float:
        """How often a charge falls due per unit of time; for one by time, the share of the time."""
        probability, arcs, where = self.long_run.probability, self.chain.arcs, charge.where
        each = probability[where] if charge.basis == "time" else probability[arcs.source[where]] * arcs.rate[where]
        return float((each * charge.weight).sum())

    def share(self, state: int) -> float:
        """A state's long-run probability: exactly 1 only if the chain ends nowhere else."""
        elsewhere = sum(map(len, self.classes.closed)) - 1
        return min(float(self.long_run.probability[state]), short_of_one(1.0, elsewhere))

    @cached_property
    def frequency(self) -> float:
        return failure_frequency(self.chain, self.long_run.probability)

    def mean_stay(self, up: bool) -> float | None:
        """The mean up or down time. A closed class that never changes between the two has neither."""
        chain, probability = self.chain, self.long_run.probability
        cycling = (states for states in self.classes.closed if chain.up[states].any() and not chain.up[states].all())
        share = sum(float(probability[states[chain.up[states] == up]].sum()) for states in cycling)
        return share / frequency if (frequency := self.frequency) else None

    def from_start(self, measure: str, time: float) -> float:
        """The mean rate of a measure from the start until one of the times asked for; NaN if not reached."""
        if measure == "profit":
            return self.from_start("revenue", time) - self.from_start("cost", time)
        return float(self.course.mean[measure][self.at(time)]) if measure in self.course.mean else 0.0

    def unsettled(self, horizon: float | None) -> bool:
        """Whether the long run is a poor guide to the horizon."""
        measures = [m for m in ("unavailability", "cost", "labour", "revenue") if horizon and m in self.course.mean]
        pairs = ((self.from_start(m, horizon or 0), self.rate(m)) for m in measures)
        return any(abs(actual - steady) > START_MATTERS * max(actual, steady) for actual, steady in pairs)

    @cached_property
    def time_to_end(self) -> float | None:
        """The mean time until a closed class is entered, if the start is in none."""
        passing = self.classes.passing
        return (
            float(long_run.mean_life(self.chain.arcs, Life(passing, True), self.chain.start)) if len(passing) else None
        )

    def at(self, times: Array | float) -> Array:
        """Where these times stand in the course."""
        return np.searchsorted(self.course.times, times)


def solve(chain: Chain, times: list[float], horizon: float | None) -> Study:
    times = [*times, horizon] if horizon else times
    classes = classify(chain.arcs, chain.start)
    base = long_run.solve(chain.arcs, classes)
    life = long_run.life(chain.arcs, chain.up, chain.start)
    mttf = float(long_run.mean_life(chain.arcs, life, chain.start))
    fails_for_good = not failure_frequency(chain, base.probability) and 0 < mttf < math.inf
    effects = sensitivity.solve(chain, classes, base, life if fails_for_good else None)
    settling, survival = _curve_times(chain, mttf, max(times, default=0.0), fails_for_good)
    course = over_time.solve(chain, life, np.unique([*times, *settling, *survival]), max(times, default=0.0))
    study = Study(chain, classes, base, life, mttf, effects, course, settling, survival)
    if horizon and study.unsettled(horizon):
        return replace(study, sensitivity=sensitivity.with_levers_from_start(effects, chain, horizon))
    return study


def failure_frequency(chain: Chain, probability: Array) -> float:
    arcs = chain.arcs
    failing = chain.up[arcs.source] & ~chain.up[arcs.target]
    return float(probability[arcs.source[failing]] @ arcs.rate[failing])


def component_imbalance(study: Study) -> float:
    """How far the units of any component fail more often than they are restored, or less.

    Fast components can hide an error in a slow one from the balance of single states, but not from this.
    """
    chain, worst = study.chain, 0.0
    rates, probability = chain.arcs.sparse, study.long_run.probability
    out = rates.sum(1)
    for failed in chain.failed:
        drift = rates @ failed.astype(float) - out * failed
        if (size := float(probability @ np.abs(drift))) > 1e-12 * float(probability @ (out * failed)) + 1e-200:
            worst = max(worst, abs(float(probability @ drift)) / size)
    return worst


def imbalance(study: Study) -> float:
    return balance.imbalance(study.chain.arcs, study.long_run.probability)


def gap_to_limit(study: Study) -> float | None:
    """The largest relative difference between the long run and where time leads; None for a large chain."""
    chain, probability = study.chain, study.long_run.probability
    if chain.arcs.size > sensitivity.MOST_STATES:
        return None
    limit = squaring.limit(chain.arcs.matrix(), chain.start)
    return float((np.abs(limit - probability) / np.maximum(np.maximum(limit, probability), 1e-200)).max())


def _curve_times(chain: Chain, mttf: float, last_asked: float, fails_for_good: bool) -> tuple[Array, Array]:
    """Times for the curve of availability, on a log scale, and for that of reliability."""
    out = chain.arcs.leaving(chain.arcs.rate)
    stays = 1 / out[out > 0] if out.any() else np.ones(1)
    end = last_asked or (3 * mttf if fails_for_good else 5 * stays.max())
    first = max(min(stays.min() / 3, end / 100), end * 1e-12)
    life = min(last_asked, 5 * mttf) if last_asked else 3 * mttf
    life = life if 0 < life < 1e300 else end
    return np.geomspace(first, end, CURVE_POINTS), np.linspace(0, life, CURVE_POINTS)
