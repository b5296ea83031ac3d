"""Figures with 95 % intervals, from independent replications."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from maint_plugins.montecarlo.engine.records import HALF_COST, HALF_DOWNTIME, HALF_FAILURES, HALF_STOPS
from maint_plugins.montecarlo.simulator import Sample
from maint_plugins.montecarlo.spec import Objective
from maintcli.numerics import Array
from maintcli.results import Estimate

# What was never seen in a time T happens at a rate below 3 / T, with 95 % confidence.
UNSEEN = 3.0
_EARNINGS: tuple[Objective, ...] = ("profit", "net")
OBJECTIVE_METRIC = {"net": "net_rate", "profit": "profit_rate", "cost": "cost_rate", "availability": "availability"}


def half_width(figure: Estimate) -> float:
    return (figure.high - figure.low) / 2


def scaled(figure: Estimate, factor: float, offset: float = 0.0) -> Estimate:
    low, high = sorted((offset + factor * figure.low, offset + factor * figure.high))
    return Estimate(offset + factor * figure.value, low, high)


def mean_of(values: Array) -> Estimate:
    """Student's interval."""
    mean = float(values.mean())
    half = _student(len(values)) * float(values.std(ddof=1)) / math.sqrt(len(values))
    return Estimate(mean, mean - half, mean + half)


def amount(mean: float, variance: float, count: int) -> Estimate:
    """For what cannot be negative. Where it rests on few events, the interval is the skewed one of a count."""
    half = _student(count) * math.sqrt(max(variance, 0) / count)
    if half <= 0.1 * mean:
        return Estimate(mean, mean - half, mean + half)
    events = (1.96 * mean / half) ** 2
    low, high = special.gammaincinv([events, events + 1], [0.025, 0.975]) * mean / events
    return Estimate(mean, float(low), float(high))


def from_moments(sums: Array, count: int) -> Estimate:
    mean = float(sums[0]) / count
    return amount(mean, (float(sums[1]) - count * mean**2) / (count - 1), count) if mean else Estimate(0.0, 0.0, 0.0)


def quantile_of(values: Array, share: float) -> Estimate:
    """Between the order statistics that the binomial distribution allows."""
    reach = 1.96 * math.sqrt(share * (1 - share) / len(values)) + 0.5 / len(values)
    value, low, high = np.quantile(values, np.clip([share, share - reach, share + reach], 0, 1))
    return Estimate(float(value), float(low), float(high))


@dataclass(frozen=True)
class Valuation:
    """`longest_stop` and `dearest_stop` size the bounds on what was never seen; with no chance at all they are 0."""

    objective: Objective
    benefit: float
    length: float
    longest_stop: float
    dearest_stop: float

    def merit(self, sample: Sample, objective: Objective | None = None) -> Array:
        """The objective in each replication, with the sign that makes more better."""
        down, cost = (sample.column(column) / self.length for column in (HALF_DOWNTIME, HALF_COST))
        match objective or self.objective:
            case "availability":
                return np.asarray(1 - down)
            case "cost":
                return np.asarray(-cost)
            case "profit":
                return np.asarray(self.benefit * (1 - down) - cost)
        return np.asarray(self.benefit * (1 - 2 * down) - cost)

    def gain(self, sample: Sample, other: Sample) -> Estimate:
        """Replication by replication, since the two share their random numbers."""
        count = min(len(sample), len(other))
        gain = mean_of(self.merit(sample)[:count] - self.merit(other)[:count])
        if sample is other:
            return gain
        return Estimate(gain.value, gain.low - self._loss(*sample.unseen), gain.high + self._loss(*other.unseen))

    def shortfall(self, sample: Sample) -> float:
        """How far the objective is from that of a plant that never stops and costs nothing."""
        down, cost = (float(sample.column(column).mean()) / self.length for column in (HALF_DOWNTIME, HALF_COST))
        return self._loss(cost, down)

    def _loss(self, cost: float, down: float, objective: Objective | None = None) -> float:
        weight = {"cost": 0, "profit": self.benefit, "net": 2 * self.benefit}.get(objective or self.objective)
        return down if weight is None else cost + weight * down

    def figures(self, sample: Sample) -> dict[str, Estimate | None]:
        down = self._rate(sample, HALF_DOWNTIME, min(self.longest_stop, self.length), sample.unseen[1])
        cost = self._rate(sample, HALF_COST, self.dearest_stop, sample.unseen[0])
        down = Estimate(min(down.value, 1.0), max(down.low, 0.0), min(down.high, 1.0))
        up = scaled(down, -1, 1)
        found: dict[str, Estimate | None] = {
            "availability": up,
            "unavailability": down,
            **self._spells(sample),
            "cost_rate": cost,
        }
        if self.benefit:
            found |= {"benefit_rate": scaled(up, self.benefit), "lost_benefit_rate": scaled(down, self.benefit)}
            unseen = [
                part.high if not part.value else bound for part, bound in zip((cost, down), sample.unseen, strict=True)
            ]
            for objective in _EARNINGS:
                figure = mean_of(self.merit(sample, objective))
                low = figure.low - self._loss(unseen[0], unseen[1], objective)
                found[f"{objective}_rate"] = Estimate(figure.value, low, figure.high)
        return found

    def _rate(self, sample: Sample, column: np.int64, size: float, unseen: float) -> Estimate:
        values = sample.column(column) / self.length
        if not values.any():
            return Estimate(0.0, 0.0, UNSEEN * size / (self.length * len(sample)))
        seen = amount(float(values.mean()), float(values.var(ddof=1)), len(sample))
        return Estimate(seen.value, seen.low, seen.high + unseen)

    def _spells(self, sample: Sample) -> dict[str, Estimate | None]:
        """Ratios of totals, with the interval of their logarithm."""
        down, stops = sample.column(HALF_DOWNTIME), sample.column(HALF_STOPS)
        up = np.maximum(self.length - down, 0)
        if not stops.any():
            least = float(up.sum()) / UNSEEN
            return {"mean_up": None if down.any() else Estimate(math.inf, least, math.inf), "mean_down": None}
        spells: dict[str, Estimate | None] = {}
        for name, time in (("mean_up", up), ("mean_down", down)):
            ratio = float(time.sum() / stops.sum())
            spread = half_width(mean_of(time / time.mean() - stops / stops.mean())) if ratio else 0.0
            # A handful of stops say little about their own scatter.
            if stops.sum() < 30 and self.longest_stop:
                spread = max(spread, 2.5 / math.sqrt(stops.sum()))
            spells[name] = Estimate(ratio, ratio * math.exp(-spread), ratio * math.exp(spread))
        return spells


def drift(sample: Sample) -> float:
    """How far the second half of the windows differs from the first, in standard errors, at worst."""
    worst = 0.0
    for column in (HALF_DOWNTIME, HALF_COST, HALF_FAILURES):
        first, whole = sample.totals[:, 0, column], sample.totals[:, 1, column]
        change = whole - 2 * first
        error = float(change.std(ddof=1)) / math.sqrt(len(sample)) + 1e-7 * float(whole.mean())
        worst = max(worst, abs(float(change.mean())) / error if error else 0.0)
    return worst


def rare_limit(count: int) -> float:
    """The standard errors that chance alone exceeds once in about 15,000 times: four, or more for few replications."""
    return float(special.stdtrit(count - 1, special.ndtr(4.0)))


def _student(count: int) -> float:
    return float(special.stdtrit(count - 1, 0.975))
