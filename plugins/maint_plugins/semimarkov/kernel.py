"""A semi-Markov kernel: which state is next, and how long the stay before it lasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from maint_plugins.semimarkov.spec import SemimarkovSpec
from maintcli.numerics import Array
from maintcli.plant import Distribution, Exponential

_CHANCES = np.concatenate([np.geomspace(1e-12, 0.01, 60), np.linspace(0.01, 0.5, 200)])


class Sojourn(Protocol):
    @property
    def mean(self) -> float: ...

    def limited_mean(self, times: Array) -> Array:
        """The mean of the stay, cut off at each of the rising `times`."""

    def quantile(self, probability: float) -> float | None: ...


@dataclass(frozen=True)
class Typed:
    distribution: Distribution

    @property
    def mean(self) -> float:
        return self.distribution.mean_time

    def limited_mean(self, times: Array) -> Array:
        quantiles = np.concatenate([self.distribution.quantile(_CHANCES, upper) for upper in (False, True)])
        knots = np.union1d(np.append(times, 0.0), quantiles[quantiles < times[-1]])
        widths, (nodes, weights) = np.diff(knots), np.polynomial.legendre.leggauss(3)
        beyond = self.distribution.tails(knots[:-1, None] + widths[:, None] * (nodes + 1) / 2)[0]
        return np.asarray(np.append(0.0, np.cumsum(beyond @ weights * widths / 2))[np.searchsorted(knots, times)])

    def quantile(self, probability: float) -> float:
        return float(self.distribution.quantile(probability))


@dataclass(frozen=True, eq=False)
class Kernel:
    """A `final` state is never left; it is given a way back to itself."""

    states: Sequence[str]
    up: Array
    start: int
    probability: Array
    sojourns: Mapping[tuple[int, int], Sojourn]
    final: Array

    @cached_property
    def means(self) -> Array:
        """The mean stay in i, given that j is next."""
        means = np.zeros_like(self.probability)
        for pair, sojourn in self.sojourns.items():
            means[pair] = sojourn.mean
        return means

    @cached_property
    def mean_stay(self) -> Array:
        return np.asarray((self.probability * self.means).sum(1))


def typed(spec: SemimarkovSpec) -> Kernel:
    names = spec.state_names
    probability = np.zeros((len(names), len(names)))
    sojourns: dict[tuple[int, int], Sojourn] = {}
    for way in (way for way in spec.transitions if way.probability):
        pair = names.index(way.source), names.index(way.target)
        probability[pair], sojourns[pair] = way.probability, Typed(way.sojourn)
    final = probability.sum(1) == 0
    for state in np.flatnonzero(final).tolist():
        probability[state, state], sojourns[state, state] = 1.0, Typed(Exponential(1.0))
    probability /= probability.sum(1, keepdims=True)
    return Kernel(names, np.isin(names, spec.up), names.index(spec.up[0]), probability, sojourns, final)
