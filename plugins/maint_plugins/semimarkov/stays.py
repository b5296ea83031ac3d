"""The kernel that a log shows.

A state's mean stay is all the time seen in it over the number of times it was left. That counts cut stays as
censored, and is right for any distribution if the window opens at an arbitrary moment. The form of the distribution,
and its split by next state, is Aalen and Johansen's estimate from the stays whose beginning was seen.
"""

from dataclasses import dataclass, replace

import numpy as np

from maint_plugins.semimarkov.kernel import Kernel, Sojourn
from maintcli.numerics import Array, Curve, survival_curve
from maintcli.plant import Fit, ranked_fits
from maintcli.records import Lifetimes, Log

FEWEST_TO_FIT = 8
_DISTINCT_TO_FIT = 2000


@dataclass(frozen=True, eq=False)
class Observed:
    """Stays of the rising `times`, with `weights`. The rest outlast `longest` by `beyond` on average."""

    times: Array
    weights: Array
    longest: float
    beyond: float
    stretch: float = 1.0

    @property
    def rest(self) -> float:
        return max(1 - float(self.weights.sum()), 0.0)

    @property
    def mean(self) -> float:
        return self.stretch * (float(self.times @ self.weights) + self.rest * (self.longest + self.beyond))

    def limited_mean(self, times: Array) -> Array:
        times = times / self.stretch
        passed = np.searchsorted(self.times, times)
        area, share = (np.append(0.0, np.cumsum(part))[passed] for part in (self.times * self.weights, self.weights))
        tail = -self.beyond * np.expm1(-np.maximum(times - self.longest, 0) / max(self.beyond, 1e-200))
        whole = area + times * (self.weights.sum() - share)
        return np.asarray(self.stretch * (whole + self.rest * (np.minimum(times, self.longest) + tail)))

    def ended(self, times: Array) -> Array:
        """The share of the stays, as they were seen, that is over by each time."""
        return np.asarray(np.append(0.0, np.cumsum(self.weights))[np.searchsorted(self.times, times, side="right")])

    def outlasting(self, times: Array) -> Array:
        return np.asarray(np.maximum(1 - self.ended(times), 0))

    def quantile(self, probability: float) -> float | None:
        place = np.searchsorted(np.cumsum(self.weights), probability - 1e-12)
        return float(self.times[place]) if place < len(self.times) else None


def curve_of(durations: Array, ended: Array) -> Curve:
    data = Lifetimes.of(durations, ended)
    return survival_curve(data.low, data.high, data.count, data.entry)


def kernel(log: Log, up: list[str]) -> Kernel:
    """On the states of the log's cycle."""
    kept: Array = np.flatnonzero(log.cycle)
    counts = log.counts[np.ix_(kept, kept)]
    probability = counts / counts.sum(1, keepdims=True)
    sojourns: dict[tuple[int, int], Sojourn] = {}
    for row, state in enumerate(kept):
        targets = np.flatnonzero(counts[row])
        mean = log.exposure[state] / counts[row].sum()
        found = _by_next_state(*log.stays(state), kept[targets], probability[row, targets], mean)
        sojourns |= {(row, int(target)): each for target, each in zip(targets, found, strict=True)}
    places = [log.position(name) for name in up]
    start = next((list(kept).index(place) for place in places if place in kept), 0)
    names = [log.states[state] for state in kept]
    return Kernel(names, log.among(up)[kept], start, probability, sojourns, np.zeros(len(kept), bool))


def _by_next_state(durations: Array, following: Array, targets: Array, chances: Array, mean: float) -> list[Observed]:
    ended = np.isin(following, targets)
    if not ended.any():
        return [Observed(np.zeros(0), np.zeros(0), 0.0, mean)] * len(targets)
    curve, longest = curve_of(durations, ended), float(durations.max())
    rest, step = float(curve.survival[-1]), np.unique(durations[ended], return_inverse=True)[1]
    seen = float(curve.times @ curve.masses) + rest * longest
    pooled = Observed(curve.times, curve.masses, longest, max(mean - seen, 0.0) / rest if rest else 0.0)
    each = (curve.masses / np.bincount(step))[step]
    found = []
    for target, chance in zip(targets, chances, strict=True):
        mine = following[ended] == target
        weights = np.bincount(step[mine], each[mine], len(curve.times))
        total = weights.sum() + rest * chance
        found.append(
            replace(pooled, times=curve.times[weights > 0], weights=weights[weights > 0] / total)
            if mine.any()
            else pooled
        )
    stretch = mean / float(chances @ [sojourn.mean for sojourn in found])
    return [replace(sojourn, stretch=stretch) for sojourn in found]


def fitted(log: Log, state: int, target: int, own: Observed, others: list[tuple[float, Observed]]) -> Fit | None:
    """The best family for the stays in `state` before `target`.

    A cut stay counts as censored, with the chance that it would have ended in `target`. `others` are the probabilities
    and sojourns of all ways out.
    """
    durations, following = log.stays(state)
    whole, cut = durations[following == target], durations[following < 0]
    if len(whole) < FEWEST_TO_FIT:
        return None
    chance = log.counts[state, target] / log.counts[state].sum()
    outlasting = sum(probability * sojourn.outlasting(cut) for probability, sojourn in others)
    weights = chance * (own.outlasting(cut) + 1e-12) / (outlasting + 1e-12)
    ended, counts = _grouped(whole, np.ones(len(whole)))
    running, shares = _grouped(cut, weights)
    failed = np.arange(len(ended) + len(running)) < len(ended)
    fits = ranked_fits(Lifetimes.of(np.append(ended, running), failed, np.append(counts, shares)))[0]
    sound = [found for found in fits if not found.distribution.reaches_below_zero]
    return sound[0] if sound and np.ptp(whole) > 1e-9 * whole.max() else None


def _grouped(times: Array, weights: Array) -> tuple[Array, Array]:
    """Many times as classes, each at its mean: a thousandth of the range of their logarithms wide."""
    times, weights = times[weights > 1e-9], weights[weights > 1e-9]
    if len(times) <= _DISTINCT_TO_FIT:
        return times, weights
    logs = np.log(times)
    classes = ((logs - logs.min()) * 1000 / (np.ptp(logs) or 1.0)).astype(int)
    totals = np.bincount(classes, weights)
    return np.bincount(classes, times * weights)[totals > 0] / totals[totals > 0], totals[totals > 0]
