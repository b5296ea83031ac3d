"""A life that is known only through its survival function: its density, quantiles and mean."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from maintcli import numerics
from maintcli.numerics import Array

STEP = 2e-6
_LOG_SPAN = 650.0


@dataclass(frozen=True)
class Survival:
    """`chances` takes a flat array of times, and gives [failed or not, time]."""

    chances: Callable[[Array], Array]

    def tails(self, time: ArrayLike) -> tuple[Array, Array]:
        within, beyond = self.chances(np.ravel(time).astype(float)).reshape(2, *np.shape(time))
        return beyond, within

    def density(self, time: ArrayLike) -> Array:
        """By a central difference of the smaller tail."""
        time = np.asarray(time, dtype=float)
        beyond, within = self.tails([time * (1 - STEP), time * (1 + STEP)])
        lost = np.where(within[1] < 0.5, within[1] - within[0], beyond[0] - beyond[1])
        return np.asarray(np.maximum(lost, 0) / (2 * STEP * time))

    def hazard(self, time: Array) -> Array:
        beyond = self.tails(time)[0]
        return np.asarray(self.density(time) / np.where(beyond > 1e-290, beyond, np.nan))

    def quantile(self, probability: ArrayLike, upper: bool = False) -> Array:
        """By bisection, for many at once."""
        low = np.full(np.shape(probability), -_LOG_SPAN)
        high = np.full(np.shape(probability), _LOG_SPAN)
        for _ in range(50):
            beyond, within = self.tails(np.exp((low + high) / 2))
            passed = beyond <= probability if upper else within >= probability
            low, high = np.where(passed, low, (low + high) / 2), np.where(passed, (low + high) / 2, high)
        return np.asarray(np.exp(high))

    def time_at(self, works: float, fails: float) -> float:
        """When the reliability falls to `works`: 0 if it starts below, infinite if it stays above."""

        def passed(log_time: Array) -> Array:
            beyond, within = self.tails(np.exp(log_time))
            return np.asarray(within >= fails if fails < works else beyond <= works)

        at_first, at_last = passed(np.array([-_LOG_SPAN, _LOG_SPAN]))
        if at_first or not at_last:
            return 0.0 if at_first else math.inf
        return math.exp(numerics.crossing(passed, -_LOG_SPAN, _LOG_SPAN))

    def mean(self) -> float:
        """The integral of the reliability, over the logarithm of time."""
        start = float(self.tails(0.0)[0])
        if start < 1e-250:
            return 0.0
        first, last = (self.time_at(start * share, 1 - start * share) for share in (0.5, 1e-40))
        if not first or math.isinf(last):
            return last if first else 0.0
        knots = np.concatenate(
            [math.log(first) - np.array([32, 16, 8, 4, 2, 1]), np.log(np.geomspace(first, 2 * last, 6))]
        )
        return numerics.integral(lambda log_time: self.tails(np.exp(log_time))[0] * np.exp(log_time), knots)
