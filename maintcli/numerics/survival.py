"""Survival without a model, and whether a constant rate explains it.

Kaplan and Meier, JASA 53 (1958); Turnbull, JRSS B 38 (1976).
"""

import math
from dataclasses import dataclass

import numpy as np

from maintcli.numerics.arrays import Array

FEWEST_TO_TEST = 10
_ROUNDS, _SETTLED = 5000, 1e-7


@dataclass(frozen=True, eq=False)
class Curve:
    """`survival` is the share that lasts beyond each of `times`; `error` is its standard error, by Greenwood."""

    times: Array
    survival: Array
    error: Array
    settled: bool = True

    @property
    def masses(self) -> Array:
        return np.asarray(-np.diff(self.survival, prepend=1.0))

    def at(self, times: Array) -> Array:
        return np.asarray(np.append(1.0, self.survival)[np.searchsorted(self.times, times, side="right")])


def survival_curve(low: Array, high: Array, count: Array, entry: Array) -> Curve:
    """Kaplan-Meier, for the arrays of a Lifetimes.

    A failure within an interval is shared among the times in it, as the curve itself suggests, until that settles.
    """
    order = np.argsort(low)  # searching for sorted values is several times as fast
    low, high, count, entry = low[order], high[order], count[order], entry[order]
    failed = high < np.inf
    times, last = np.unique(high[failed], return_inverse=True)
    size = len(times) + 1

    def up_to(ages: Array, weights: Array) -> Array:
        return np.asarray(np.bincount(np.searchsorted(times, ages, side="right"), weights, size).cumsum()[:-1])

    present = up_to(entry, count) - up_to(low[~failed], count[~failed])
    first = np.minimum(np.searchsorted(times, low[failed], side="right"), last)
    weight = count[failed]
    events, survival = np.bincount(last, weight, len(times)), np.linspace(1, 0, size + 1)[1:-1]
    for _ in range(_ROUNDS):
        if loose := bool((first < last).any()):
            before = np.append(1.0, survival)
            share = weight / np.maximum(before[first] - survival[last], 1e-12)
            events = (
                -np.diff(before) * (np.bincount(first, share, size) - np.bincount(last + 1, share, size)).cumsum()[:-1]
            )
        at_risk = np.maximum(present - events.cumsum() + events, np.maximum(events, 1e-300))
        previous, survival = survival, np.cumprod(1 - events / at_risk)
        if settled := not loose or np.abs(survival - previous).max() < _SETTLED:
            break
    spread = np.cumsum(events / np.maximum(at_risk * (at_risk - events), 1e-12))
    return Curve(times, survival, survival * np.sqrt(spread), bool(settled))


def constant_rate_p(durations: Array, ended: Array) -> float | None:
    """The p-value of the hypothesis that durations are exponential; None with too few that ended.

    If they are, the endings fall uniformly on the scale of total time on test. Neyman's smooth test of order 3 sees
    a rate that rises, falls, or does both.
    """
    if ended.sum() < FEWEST_TO_TEST:
        return None
    order = np.argsort(durations, kind="stable")
    on_test = np.cumsum(np.diff(durations[order], prepend=0.0) * np.arange(len(order), 0, -1))
    places = 2 * on_test[ended[order] & (on_test < on_test[-1])] / on_test[-1] - 1
    if len(places) < FEWEST_TO_TEST - 1:
        places = 2 * on_test[ended[order]] / on_test[-1] - 1
    sums = np.polynomial.legendre.legvander(places, 3).sum(0)[1:]
    statistic = float(sums**2 @ np.array([3, 5, 7])) / len(places)
    return math.erfc(math.sqrt(statistic / 2)) + math.sqrt(2 * statistic / math.pi) * math.exp(-statistic / 2)
