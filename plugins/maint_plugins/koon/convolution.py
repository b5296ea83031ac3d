"""The distribution of a sum of independent lives, as a cold standby uses them up.

With h = t / 2, each of the distribution, the survival and the density of A + B is two integrals over [0, h]:

    P(A + B > t) = int S_A(t - x) dF_B(x) + int S_B(t - x) dF_A(x) + S_A(h) S_B(h)

All terms are positive, so both tails keep their relative accuracy. The result is tabulated as log(F / S) against
log t, where the tails are nearly straight, and refined until interpolation is accurate.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from maintcli.numerics import Array
from maintcli.plant import Exponential, Fixed, Gamma, Triangular
from maintcli.plugin import AnalysisError

TOLERANCE = 2e-8
SMALLEST = 1e-150
_LEVELS = np.array([1e-100, 1e-60, 1e-35, 1e-20, 1e-12, 1e-7, 1e-4, 0.01, 0.15, 0.5])
_SPLITS = np.concatenate([3.0 ** np.arange(-29, -2), np.linspace(0.1, 1, 10)])
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


class Life(Protocol):
    def tails(self, time: ArrayLike) -> tuple[Array, Array]: ...
    def density(self, time: ArrayLike) -> Array: ...
    def quantile(self, probability: ArrayLike, upper: bool = False) -> Array: ...


@dataclass(frozen=True)
class Delayed:
    life: Life
    delay: float

    def tails(self, time: ArrayLike) -> tuple[Array, Array]:
        rest = np.asarray(time) - self.delay
        beyond, within = self.life.tails(np.maximum(rest, 0))
        return np.where(rest < 0, 1.0, beyond), np.where(rest < 0, 0.0, within)

    def density(self, time: ArrayLike) -> Array:
        rest = np.asarray(time) - self.delay
        return np.where(rest > 0, self.life.density(np.maximum(rest, 1e-300)), 0.0)

    def quantile(self, probability: ArrayLike, upper: bool = False) -> Array:
        return self.life.quantile(probability, upper) + self.delay


def added(first: Life, second: Life) -> Life:
    if isinstance(first, Fixed) and isinstance(second, Fixed):
        return Fixed(first.value + second.value)
    for one, other in ((first, second), (second, first)):
        if isinstance(one, Fixed):
            return Delayed(other, one.value)
        if isinstance(one, Delayed):
            return added(Fixed(one.delay), added(one.life, other))
    a, b = (Gamma(1, life.mean) if isinstance(life, Exponential) else life for life in (first, second))
    if isinstance(a, Gamma) and isinstance(b, Gamma) and a.scale == b.scale:
        return Gamma(a.shape + b.shape, a.scale)
    return _Sum(first, second).tabulated()


def knots(life: Life) -> Array:
    """Times between which the density changes gently."""
    own = [life.mode] if isinstance(life, Triangular) else []
    return np.unique(np.concatenate([life.quantile(_LEVELS), life.quantile(_LEVELS, upper=True), own]).clip(0, 1e300))


class Tabulated:
    """Cubic between the points, straight below the first, and certain failure above the last."""

    def __init__(self, log_time: Array, odds: Array, slope: Array, at_zero: float) -> None:
        self._log_time, self._odds, self._slope, self._at_zero = log_time, odds, slope, at_zero

    @cached_property
    def _cubic(self) -> Array:
        width = np.diff(self._log_time)
        chord, left, right = np.diff(self._odds) / width, self._slope[:-1], self._slope[1:]
        pieces = [self._odds[:-1], left, (3 * chord - 2 * left - right) / width, (left + right - 2 * chord) / width**2]
        return np.column_stack([[self._odds[0], self._slope[0], 0, 0], pieces, [1e4, 0, 0, 0]])

    def odds(self, log_time: Array) -> tuple[Array, Array]:
        """log(F / S) and its slope."""
        piece = np.searchsorted(self._log_time, log_time)
        x = log_time - self._log_time[np.maximum(piece - 1, 0)]
        a, b, c, d = self._cubic[:, piece]
        return a + x * (b + x * (c + x * d)), np.maximum(b + x * (2 * c + 3 * x * d), 0)

    def tails(self, time: ArrayLike) -> tuple[Array, Array]:
        beyond, within = _from_odds(self.odds(np.log(np.maximum(time, 1e-300)))[0])
        at_zero = np.asarray(time) <= 0
        return np.where(at_zero, 1 - self._at_zero, beyond), np.where(at_zero, self._at_zero, within)

    def density(self, time: ArrayLike) -> Array:
        odds, slope = self.odds(np.log(time))
        beyond, within = _from_odds(odds)
        return np.asarray(beyond * within * slope / np.asarray(time))

    def quantile(self, probability: ArrayLike, upper: bool = False) -> Array:
        odds = np.log(probability) - np.log1p(-np.asarray(probability))
        return np.asarray(
            np.exp(np.interp(-odds if upper else odds, np.maximum.accumulate(self._odds), self._log_time))
        )


class _Sum:
    def __init__(self, first: Life, second: Life) -> None:
        self._lives = first, second
        self._knots = knots(first), knots(second)
        self._at_zero = float(first.tails(0.0)[1] * second.tails(0.0)[1])

    def tabulated(self) -> Tabulated:
        levels = np.array([SMALLEST, *_LEVELS])
        sums = [sum(life.quantile(levels, upper) for life in self._lives) for upper in (False, True)]
        middle = max(float(np.asarray(sums[1])[-4]), 1e-280)
        guesses = np.log(np.clip(np.concatenate([*sums, middle * np.logspace(-15, 0, 16)]), middle * 1e-15, 1e300))
        points = self._points(np.unique(guesses.round(9)))
        unsure = np.ones(points.shape[1] - 1, bool)
        while unsure.any():
            low, high = points[:, :-1][:, unsure], points[:, 1:][:, unsure]
            fresh = self._points((low[0] + high[0]) / 2)
            usable = np.isfinite(low[1]), np.isfinite(high[1])
            error = np.where(usable[0] & usable[1], np.abs(self._table(points).odds(fresh[0])[0] - fresh[1]), np.inf)
            # Far out in a tail, an error in the odds is allowed to grow with them.
            allowed = TOLERANCE * (1 + np.minimum(np.abs(low[1]), np.abs(high[1])).clip(max=400) ** 2 / 10)
            again = (error > allowed) & (low[1] != high[1]) & (high[0] - low[0] > 1e-7)
            order = np.argsort(np.concatenate([points[0], fresh[0]]), kind="stable")
            marked = np.concatenate([np.zeros(points.shape[1], bool), again])[order]
            points, unsure = np.hstack([points, fresh])[:, order], marked[:-1] | marked[1:]
            if points.shape[1] > 20_000:
                raise AnalysisError("The lives in a cold standby could not be added accurately. Use montecarlo.")
        return self._table(points)

    def _table(self, points: Array) -> Tabulated:
        log_time, odds, slope = points[:, np.isfinite(points[1])]
        return Tabulated(log_time, odds, slope, self._at_zero)

    def _points(self, log_time: Array) -> Array:
        """Rows of log t, log(F / S) and its slope; the odds are infinite outside the range of interest."""
        time = np.exp(log_time)
        beyond, within, density = self._half(0, time) + self._half(1, time)
        (a_beyond, a_within), (b_beyond, b_within) = (life.tails(time / 2) for life in self._lives)
        beyond, within = beyond + a_beyond * b_beyond, within - a_within * b_within
        if np.abs(beyond + within - 1).max() > 1e-5:
            raise AnalysisError("The lives in a cold standby could not be added accurately. Use montecarlo.")
        odds = np.log(np.maximum(within, SMALLEST)) - np.log(np.maximum(beyond, SMALLEST))
        odds = np.where(within < SMALLEST, -np.inf, np.where(beyond < SMALLEST, np.inf, odds))
        return np.array([log_time, odds, time * density / np.maximum(beyond * within, SMALLEST)])

    def _half(self, short: int, time: Array) -> Array:
        """The three integrals in which the life `short` takes less than half of the time."""
        mine, other, time = self._lives[short], self._lives[1 - short], time[:, None]
        edges = np.hstack([time / 2 * _SPLITS, self._knots[short] + 0 * time, time - self._knots[1 - short]])
        edges = np.sort(edges.clip(time / 2 * _SPLITS[0], time / 2))
        row, panel = np.nonzero(np.diff(edges))
        low, width = edges[row, panel, None], np.diff(edges)[row, panel, None]
        x = low + width * (_NODES + 1) / 2
        mass, rest = mine.density(x) * width * _WEIGHTS / 2, time[row] - x
        sums = [np.bincount(row, (mass * f).sum(1), len(time)) for f in (*other.tails(rest), other.density(rest))]
        first_mass = mine.tails(edges[:, 0])[1]
        return np.asarray(sums + first_mass * np.array([*other.tails(time[:, 0]), other.density(time[:, 0])]))


def _from_odds(odds: Array) -> tuple[Array, Array]:
    small = np.exp(-np.abs(odds))
    return np.where(odds > 0, small, 1) / (1 + small), np.where(odds > 0, 1, small) / (1 + small)
