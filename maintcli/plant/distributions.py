"""Distributions of times. Both tails keep their relative accuracy, and mass below zero counts as zero.

They rest on scipy.special, imported on first use: scipy.stats takes a second to import.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintcli.numerics import Array
from maintcli.wording import quantity


def special() -> Any:
    from scipy import special

    return special


def _bell(z: Array | float) -> Array:
    return np.asarray(np.exp(-np.square(z) / 2) / math.sqrt(2 * math.pi))


class Distribution(ABC):
    """The methods take times of zero or more, or probabilities, as numbers or arrays."""

    def tails(self, time: ArrayLike) -> tuple[Array, Array]:
        """The chances of lasting beyond `time`, and of not doing so."""
        with np.errstate(divide="ignore", over="ignore"):
            beyond, within = self._tails(np.asarray(time, dtype=float))
        return np.asarray(beyond), np.asarray(within)

    def density(self, time: ArrayLike) -> Array:
        """For times above zero."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(self._density(np.asarray(time, dtype=float)))

    def quantile(self, probability: ArrayLike, upper: bool = False, signed: bool = False) -> Array:
        """The time with this probability below it or, if `upper`, above it. If `signed`, it may be below zero."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.asarray(
                np.maximum(self._quantile(np.asarray(probability, dtype=float), upper), -np.inf if signed else 0.0)
            )

    def describe(self, time_unit: str) -> str:
        """Such as "Weibull, shape 1.8, scale 1,500 h"."""
        shown = (
            f"{key} {quantity(value, '' if key in ('shape', 'mu', 'sigma') else time_unit)}"
            for key, value in vars(self).items()
            if not isinstance(value, bool)
        )
        return ", ".join([type(self).__name__, *shown]).replace("Fixed, value", "exactly")

    @property
    def below_zero(self) -> float:
        return float(self.tails(0.0)[1])

    @property
    def reaches_below_zero(self) -> bool:
        """By enough to warn of."""
        return self.below_zero > 0.001

    @property
    def constant_rate(self) -> float | None:
        """The rate, if this is an exponential distribution under whatever name."""
        return None

    @property
    @abstractmethod
    def mean_time(self) -> float: ...

    @abstractmethod
    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]: ...

    @abstractmethod
    def _density(self, time: Array) -> ArrayLike: ...

    @abstractmethod
    def _quantile(self, probability: Array, upper: bool) -> ArrayLike: ...


@dataclass(frozen=True)
class Fixed(Distribution):
    value: float

    @property
    def below_zero(self) -> float:
        return 0.0

    @property
    def mean_time(self) -> float:
        return self.value

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        return 1.0 * (time < self.value), 1.0 * (time >= self.value)

    def _density(self, time: Array) -> ArrayLike:
        return np.zeros_like(time)

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        return np.full_like(probability, self.value)


@dataclass(frozen=True)
class Exponential(Distribution):
    mean: float
    typed_as_rate: bool = field(default=False, compare=False)

    @property
    def constant_rate(self) -> float:
        return 1 / self.mean

    @property
    def mean_time(self) -> float:
        return self.mean

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        return np.exp(-time / self.mean), -np.expm1(-time / self.mean)

    def _density(self, time: Array) -> ArrayLike:
        return np.exp(-time / self.mean) / self.mean

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        return -self.mean * (np.log(probability) if upper else np.log1p(-probability))


@dataclass(frozen=True)
class Weibull(Distribution):
    shape: float
    scale: float

    @property
    def constant_rate(self) -> float | None:
        return 1 / self.scale if self.shape == 1 else None

    @property
    def mean_time(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape) if self.shape > 0.006 else math.inf

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        return Exponential(1.0).tails((time / self.scale) ** self.shape)

    def _density(self, time: Array) -> ArrayLike:
        wear = np.minimum((time / self.scale) ** self.shape, 1e4)
        return self.shape * wear * np.exp(-wear) / time

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        return self.scale * Exponential(1.0).quantile(probability, upper) ** (1 / self.shape)


@dataclass(frozen=True)
class Normal(Distribution):
    mean: float
    sd: float

    @property
    def mean_time(self) -> float:
        return float(self.mean * self.tails(0.0)[0] + self.sd * _bell(self.mean / self.sd))

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        z = (time - self.mean) / self.sd
        return special().ndtr(-z), special().ndtr(z)

    def _density(self, time: Array) -> ArrayLike:
        return _bell((time - self.mean) / self.sd) / self.sd

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        return np.asarray(self.mean + (-self.sd if upper else self.sd) * special().ndtri(probability))


@dataclass(frozen=True)
class Lognormal(Distribution):
    mu: float
    sigma: float

    @property
    def mean_time(self) -> float:
        return math.exp(power) if (power := self.mu + self.sigma**2 / 2) < 700 else math.inf

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        return Normal(self.mu, self.sigma)._tails(np.log(time))

    def _density(self, time: Array) -> ArrayLike:
        return _bell((np.log(time) - self.mu) / self.sigma) / (self.sigma * time)

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        return np.exp(Normal(self.mu, self.sigma)._quantile(probability, upper))


@dataclass(frozen=True)
class Gamma(Distribution):
    shape: float
    scale: float

    @property
    def constant_rate(self) -> float | None:
        return 1 / self.scale if self.shape == 1 else None

    @property
    def mean_time(self) -> float:
        return self.shape * self.scale

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        scaled = time / self.scale
        return special().gammaincc(self.shape, scaled), special().gammainc(self.shape, scaled)

    def _density(self, time: Array) -> ArrayLike:
        scaled = time / self.scale
        return np.exp(self.shape * np.log(scaled) - scaled - math.lgamma(self.shape)) / time

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        inverse = special().gammainccinv if upper else special().gammaincinv
        return np.asarray(self.scale * inverse(self.shape, probability))


@dataclass(frozen=True)
class Uniform(Distribution):
    low: float
    high: float

    @property
    def mean_time(self) -> float:
        return float(self.tails(0.0)[0]) * (max(self.low, 0) + self.high) / 2

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        time, width = np.clip(time, self.low, self.high), self.high - self.low
        return (self.high - time) / width, (time - self.low) / width

    def _density(self, time: Array) -> ArrayLike:
        return ((self.low <= time) & (time <= self.high)) / (self.high - self.low)

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        part = probability * (self.high - self.low)
        return self.high - part if upper else self.low + part


@dataclass(frozen=True)
class Triangular(Distribution):
    low: float
    mode: float
    high: float

    @property
    def mean_time(self) -> float:
        if self.mode < 0:
            return float(self.tails(0.0)[0]) * self.high / 3
        return (self.low + self.mode + self.high - self.below_zero * self.low) / 3

    @property
    def _sides(self) -> tuple[float, float, float]:
        """The whole width, and those of the rising and the falling side, which are never quite zero."""
        return self.high - self.low, max(self.mode - self.low, 1e-150), max(self.high - self.mode, 1e-150)

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        width, rise, fall = self._sides
        early, late = np.clip(time, self.low, self.mode), np.clip(time, self.mode, self.high)
        beyond = (self.high - late) ** 2 / fall + (self.mode - early) * (1 + (early - self.low) / rise)
        within = (early - self.low) ** 2 / rise + (late - self.mode) * (1 + (self.high - late) / fall)
        return beyond / width, within / width

    def _density(self, time: Array) -> ArrayLike:
        width, rise, fall = self._sides
        return np.asarray(np.minimum((time - self.low) / rise, (self.high - time) / fall).clip(0) * 2 / width)

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        width, rise, fall = self._sides
        within, beyond = (1 - probability, probability) if upper else (probability, 1 - probability)
        rising = self.low + np.sqrt(within * width * rise)
        falling = self.high - np.sqrt(beyond * width * fall)
        return np.where(within * width <= self.mode - self.low, rising, falling)


@dataclass(frozen=True)
class Empirical(Distribution):
    """Each of `times`, which rise, with its chance. Like Fixed, it has no density."""

    times: tuple[float, ...]
    chances: tuple[float, ...]

    def describe(self, time_unit: str) -> str:
        return f"Empirical, {len(self.times):,} different values, mean {quantity(self.mean_time, time_unit)}"

    @property
    def mean_time(self) -> float:
        return float(np.dot(self.times, self.chances))

    @cached_property
    def _steps(self) -> tuple[Array, Array, Array]:
        beyond = np.append(np.cumsum(self.chances[::-1])[::-1], 0.0)
        return np.array(self.times), beyond / beyond[0], 1 - beyond / beyond[0]

    def _tails(self, time: Array) -> tuple[ArrayLike, ArrayLike]:
        times, beyond, within = self._steps
        passed = np.searchsorted(times, time, side="right")
        return beyond[passed], within[passed]

    def _density(self, time: Array) -> ArrayLike:
        return np.zeros_like(time)

    def _quantile(self, probability: Array, upper: bool) -> ArrayLike:
        times, beyond, within = self._steps
        place = np.searchsorted(-beyond[1:], -probability) if upper else np.searchsorted(within[1:], probability)
        return np.asarray(times[np.minimum(place, len(times) - 1)])
