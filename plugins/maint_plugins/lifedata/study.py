"""Every number of one analysis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Literal

import numpy as np

from maintcli.numerics import Curve, survival_curve
from maintcli.plant import Distribution, Fit, Normal
from maintcli.results import Estimate

Ageing = Literal["wears out", "fails at random", "fails early", "cannot tell"]
# A Weibull shape known to lie between these is as good as 1 for planning.
NEARLY_RANDOM = (2 / 3, 3 / 2)
# Families within this AICc of the best are not told apart.
CLOSE = 2.0
_CRITICAL = 3.841458820694124


@dataclass(frozen=True)
class Study:
    chosen: Fit
    fits: list[Fit]
    unfitted: dict[str, str]

    @cached_property
    def curve(self) -> Curve:
        data = self.chosen.data
        return survival_curve(data.low, data.high, data.count, data.entry)

    def of(self, family: str) -> Fit | None:
        return next((found for found in self.fits if found.family == family), None)

    def behind(self, found: Fit) -> float:
        """How far a fit's AICc is above the best; its AIC, if some fit has no AICc."""
        if any(each.aicc is None for each in self.fits):
            return found.aic - self.fits[0].aic
        return (found.aicc or 0.0) - (self.fits[0].aicc or 0.0)

    @cached_property
    def shape(self) -> Estimate | None:
        weibull = self.of("weibull")
        return estimate(weibull, attrgetter("shape")) if weibull else None

    @cached_property
    def ageing(self) -> Ageing:
        """By the likelihood ratio of the Weibull to the exponential, which few failures make too large."""
        weibull, exponential = self.of("weibull"), self.of("exponential")
        if not weibull or not exponential or not self.shape:
            return "cannot tell"
        ratio = 2 * (weibull.log_likelihood - exponential.log_likelihood)
        if ratio > _CRITICAL * (1 + 1.5 / weibull.data.failures):
            return "wears out" if self.shape.value > 1 else "fails early"
        narrow = NEARLY_RANDOM[0] < self.shape.low and self.shape.high < NEARLY_RANDOM[1]
        return "fails at random" if narrow and self.behind(exponential) < 5 * CLOSE else "cannot tell"


def estimate(found: Fit, figure: Callable[[Distribution], float]) -> Estimate:
    value = figure(found.distribution)
    values = [value, *map(figure, found.plausible)]
    return Estimate(value, min(values), max(values))


def mean(distribution: Distribution) -> float:
    return distribution.mean if isinstance(distribution, Normal) else distribution.mean_time


def b10(distribution: Distribution) -> float:
    return float(distribution.quantile(0.1))


def recomputed(found: Fit) -> float:
    """The log-likelihood again, from the distribution's own density and tails."""
    data, life = found.data, found.distribution
    beyond_low, within_low = life.tails(data.low)
    beyond_high, within_high = life.tails(data.high)
    between = np.where(within_high < 0.5, within_high - within_low, beyond_low - beyond_high)
    chance = np.where(data.low == 0, within_high, between)
    exact = data.low == data.high
    chance[exact] = life.density(data.low[exact])
    with np.errstate(divide="ignore", invalid="ignore"):
        return float(data.count @ np.log(chance / np.where(data.entry > 0, life.tails(data.entry)[0], 1.0)))
