"""The likelihood of lifetimes under each family, in coordinates (a, b) that do not depend on the unit of time.

With y the standardised time (its logarithm, but for the normal), F = G(b y - a). In a and b the log-likelihood of
the Weibull, lognormal and normal is concave unless units enter late. The gamma gets coordinates that act alike.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maintcli.numerics import Array
from maintcli.plant.distributions import Distribution, Exponential, Gamma, Lognormal, Normal, Weibull, special
from maintcli.records import Lifetimes

_HALF_LOG_TAU = math.log(math.tau) / 2
_CELLS_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class _Rows:
    y: Array
    count: Array


class Likelihood:
    """Calling it with points, one (a, b) a row, gives their log-likelihoods. The exponential has only a."""

    def __init__(self, data: Lifetimes, family: str) -> None:
        self.family, self._logs = family, family != "normal"
        exact, alive = data.low == data.high, data.high == np.inf
        middles = self._raw((data.low + data.high)[~alive] / 2)
        self.centre = float(np.average(middles, weights=data.count[~alive]))
        later = self._raw(data.low[alive])
        deviations = np.concatenate([middles, later[later > self.centre]]) - self.centre
        self.spread = 1.0 if family == "exponential" else math.hypot(deviations.std(), deviations.mean()) or 1.0
        between, late = ~exact & ~alive, data.entry > 0

        def rows(times: Array, which: NDArray[np.bool_]) -> _Rows:
            return _Rows((self._raw(times[which]) - self.centre) / self.spread, data.count[which])

        self._exact = rows(data.low, exact)
        self._alive = rows(data.low, alive)
        self._entered = rows(data.entry, late)
        self._after, self._before = rows(data.low, between), rows(data.high, between)
        self._after.y[data.low[between] == 0] = -np.inf
        logs = float(self._raw(data.low[exact]) @ self._exact.count) if self._logs else 0.0
        self._jacobian = -logs - math.log(self.spread) * float(self._exact.count.sum())
        self._size = len(data.low)

    def __call__(self, points: Array) -> Array:
        pieces = np.array_split(points, min(len(points), 1 + len(points) * self._size // _CELLS_AT_ONCE))
        with np.errstate(all="ignore"):
            values = np.concatenate([self._sum(piece[:, :1], self._slope(piece)) for piece in pieces])
        return np.where(np.isfinite(values), values + self._jacobian, -np.inf)

    def start(self) -> Array:
        """The Weibull's maximum where it has a direct solution; otherwise a point from which to climb."""
        if self.family in ("weibull", "exponential") and not len(self._before.y):
            return self._weibull_maximum()
        return np.array([0.0] if self.family == "exponential" else [0.0, 1.0])

    def distribution(self, point: Array) -> Distribution:
        a, b = float(point[0]), float(point[-1])
        if self.family == "exponential":
            return Exponential(_exp(self.centre + a))
        if self.family == "gamma":
            shape, reference = self._gamma(np.array(a), np.array(b))
            return Gamma(float(shape), _exp(self.centre) / max(float(reference), 1e-300))
        place, scale = self.centre + self.spread * a / b, self.spread / b
        if self.family == "weibull":
            return Weibull(1 / scale, _exp(place))
        return Normal(place, scale) if self.family == "normal" else Lognormal(place, scale)

    def _raw(self, times: Array) -> Array:
        with np.errstate(divide="ignore"):
            return np.log(times) if self._logs else times

    def _slope(self, points: Array) -> Array:
        return np.ones((len(points), 1)) if self.family == "exponential" else points[:, 1:]

    def _sum(self, a: Array, b: Array) -> Array:
        total = self._log_density(a, b, self._exact.y) @ self._exact.count
        for rows, sign in ((self._alive, 1), (self._entered, -1)):
            total += sign * self._log_tail(a, b, rows.y, upper=True) @ rows.count
        if len(self._before.y):
            ends = self._after.y, self._before.y
            (s_after, s_before), (f_after, f_before) = (
                [self._log_tail(a, b, y, up) for y in ends] for up in (True, False)
            )
            late = s_after + np.log(-np.expm1(s_before - s_after))
            early = f_before + np.log(-np.expm1(f_after - f_before))
            total += np.where(s_after < f_before, late, early) @ self._before.count
        return np.where(b[:, 0] > 0, total, -np.inf)

    def _log_density(self, a: Array, b: Array, y: Array) -> Array:
        if self.family == "gamma":
            shape, reference = self._gamma(a, b)
            # About the mode, and with Stirling's terms apart: a large shape then loses no digits.
            u = np.log(reference / shape) + self.spread * y
            stirling = np.where(shape < 1e3, shape * np.log(shape) - shape - special().gammaln(shape), 0.0)
            stirling += np.where(shape < 1e3, 0.0, np.log(shape) / 2 - _HALF_LOG_TAU - 1 / (12 * shape))
            return np.asarray(shape * (u - np.expm1(u)) + stirling + math.log(self.spread))
        z = b * y - a
        return np.asarray(np.log(b) + (-z * z / 2 - _HALF_LOG_TAU if self.family.endswith("normal") else z - np.exp(z)))

    def _log_tail(self, a: Array, b: Array, y: Array, upper: bool) -> Array:
        if self.family == "gamma":
            shape, reference = self._gamma(a, b)
            tail = special().gammaincc if upper else special().gammainc
            return np.asarray(np.log(tail(shape, reference * np.exp(self.spread * y))))
        z = b * y - a
        if self.family.endswith("normal"):
            return np.asarray(special().log_ndtr(-z if upper else z))
        return np.asarray(-np.exp(z) if upper else np.log(-np.expm1(-np.exp(z))))

    def _gamma(self, a: Array, b: Array) -> tuple[Array, Array]:
        """The shape, and the central time over the scale, such that F there is that of a normal at -a."""
        shape = b / self.spread * (1 + b / self.spread) / 2
        return shape, special().gammaincinv(shape, special().ndtr(-a))

    def _weibull_maximum(self) -> Array:
        """For each b the best a is known, which leaves Newton's method one equation."""
        y = np.concatenate([self._exact.y, self._alive.y, self._entered.y])
        weight = np.concatenate([self._exact.count, self._alive.count, -self._entered.count])
        failures, top = self._exact.count.sum(), y.max()
        y, b = y - top, 1.0
        aim = float(self._exact.y @ self._exact.count) / failures - top
        for _ in range(30):
            terms = weight * np.exp(b * y)
            total, moments = max(float(terms.sum()), 1e-300), terms * y
            mean = float(moments.sum()) / total
            bend = 1 / b**2 + float(moments @ y) / total - mean**2
            step = (1 / b + aim - mean) / bend if bend > 0 else 0.0
            point = np.array([math.log(total / failures) + b * top, b])
            if self.family == "exponential" or abs(step) < 1e-11 * b:
                break
            b = min(max(b + step, b / 4), 4 * b)
        return point[:1] if self.family == "exponential" else point


def _exp(power: float) -> float:
    return math.exp(min(max(power, -700.0), 700.0))
