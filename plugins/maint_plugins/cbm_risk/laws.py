"""Distributions of a measured quantity, which may have any sign."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import special

from maintcli.numerics import Array
from maintcli.plant import Distribution, Empirical, Fixed, Normal, Triangular, Uniform

_SCORES = np.concatenate([np.arange(0, 8, 0.8), np.arange(8, 37, 2.4)])
_MOST_KERNELS = 60


@dataclass(frozen=True)
class Law:
    """`distribution`, stretched about its median. Observed values are smoothed, keeping their mean and variance."""

    distribution: Distribution
    stretch: float = 1.0

    @property
    def is_fixed(self) -> bool:
        return isinstance(self.distribution, Fixed)

    def stretched(self, factor: float) -> "Law":
        return replace(self, stretch=factor)

    def tails(self, value: Array) -> tuple[Array, Array]:
        """The chances of being above the value, and of not being."""
        value = self._unstretched(value)
        if isinstance(self.distribution, Empirical):
            centres, weights, width = self._kernels
            scores = (value[..., None] - centres) / width
            return special.ndtr(-scores) @ weights, special.ndtr(scores) @ weights
        return self.distribution.tails(value if self._signed else np.maximum(value, 0))

    def density(self, value: Array) -> Array:
        value = self._unstretched(value)
        if isinstance(self.distribution, Empirical):
            centres, weights, width = self._kernels
            return np.asarray(Normal(0, width).density(value[..., None] - centres) @ weights / self.stretch)
        inside = (value > 0) | self._signed
        return np.where(inside, self.distribution.density(np.where(inside, value, 1.0)), 0.0) / self.stretch

    def at_scores(self, scores: Array) -> Array:
        """The values with the same chance below them as these scores have under the standard normal."""
        values = self._at_scores(scores)
        return values if self.stretch == 1 else self._median + self.stretch * (values - self._median)

    @cached_property
    def knots(self) -> Array:
        """Between two of these the density is smooth, and changes by a moderate factor."""
        corners = [self.distribution.mode] if isinstance(self.distribution, Triangular) else []
        kinks = self._median + self.stretch * (np.array(corners) - self._median)
        scores = (
            np.array([-37.0, 37.0])
            if isinstance(self.distribution, Uniform | Triangular)
            else np.append(-_SCORES, _SCORES)
        )
        return np.union1d(self.at_scores(scores), kinks)

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        values, weights = self.atoms(1201, 8.0)
        mean = float(values[0] + (values - values[0]) @ weights)
        return mean, float(np.sqrt((values - mean) ** 2 @ weights))

    def atoms(self, count: int, reach: float) -> tuple[Array, Array]:
        scores = np.linspace(-reach, reach, count)
        weights = np.exp(-(scores**2) / 2)
        return self.at_scores(scores), weights / weights.sum()

    @property
    def _signed(self) -> bool:
        return isinstance(self.distribution, Normal | Uniform | Triangular | Fixed)

    @cached_property
    def _median(self) -> float:
        return float(self._at_scores(np.zeros(1))[0])

    def _unstretched(self, value: Array) -> Array:
        return np.asarray(value if self.stretch == 1 else self._median + (value - self._median) / self.stretch)

    def _at_scores(self, scores: Array) -> Array:
        if isinstance(self.distribution, Empirical):
            centres, _, width = self._kernels
            grid = np.unique(centres[:, None] + width * np.linspace(-37, 37, 297))
            above, below = replace(self, stretch=1.0).tails(grid)
            return np.interp(scores, np.where(below < 0.5, special.ndtri(below), -special.ndtri(above)), grid)
        chance, values, upper = special.ndtr(-np.abs(scores)), np.empty(len(scores)), scores > 0
        for side in (False, True):
            values[upper == side] = self.distribution.quantile(chance[upper == side], side, signed=True)
        return values

    @cached_property
    def _kernels(self) -> tuple[Array, Array, float]:
        assert isinstance(self.distribution, Empirical)
        values, chances = np.array(self.distribution.times), np.array(self.distribution.chances)
        mean = values @ chances
        variance = (values - mean) ** 2 @ chances
        classes = ((values - values[0]) * (_MOST_KERNELS / np.ptp(values))).astype(int)
        weights = np.bincount(classes, chances)
        offsets = np.bincount(classes, (values - mean) * chances)[weights > 0] / weights[weights > 0]
        share, weights = min(0.5, 0.9 * len(values) ** -0.2), weights[weights > 0]
        shrunk = offsets * np.sqrt((1 - share**2) * variance / (offsets**2 @ weights))
        return mean + shrunk, weights, float(share * np.sqrt(variance))
