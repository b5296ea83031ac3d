"""Maximum-likelihood fits to lifetimes, with censoring, late entry and counts.

scipy.stats fits without late entry, and by a search whose result depends on the unit of time.
Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapters 7, 8 and 11.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintcli import fields
from maintcli.numerics import Array
from maintcli.plant.distributions import Distribution
from maintcli.plant.likelihood import Likelihood
from maintcli.records import Lifetimes

FAMILIES = ("exponential", "weibull", "lognormal", "gamma", "normal")
# Half the 95 % point of chi-square with one degree of freedom.
DROP = 1.920729410347062
# From so many failures on, the likelihood is as good as quadratic.
MANY_FAILURES = 1000
_RAYS, _STEP = 180, 1e-3


class Undetermined(Exception):
    """The data do not determine this family's parameters. The text says why."""


@dataclass(frozen=True, eq=False)
class Fit:
    family: str
    data: Lifetimes
    distribution: Distribution
    log_likelihood: float
    _likelihood: Likelihood
    _point: Array

    @property
    def parameter_count(self) -> int:
        return len(self._point)

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def aicc(self) -> float | None:
        """None with too few units."""
        k, spare = self.parameter_count, self.data.units - self.parameter_count - 1
        return self.aic + 2 * k * (k + 1) / spare if spare > 0 else None

    @property
    def interval_method(self) -> str:
        return "likelihood ratio" if self.data.failures < MANY_FAILURES else "normal approximation to the likelihood"

    @property
    def survival_at_entry(self) -> float:
        """The data's own curve starts at the first age under observation."""
        first = self.data.entry.min()
        return max(float(self.distribution.tails(first)[0]), 1e-300) if first else 1.0

    @cached_property
    def plausible(self) -> list[Distribution]:
        """The edge of the likelihood region. A figure's extremes on it are its 95 % interval."""
        angles = np.linspace(0, math.tau, _RAYS, endpoint=False)
        rays = np.column_stack([np.cos(angles), np.sin(angles)]) if self.parameter_count > 1 else np.array([[1], [-1]])
        rays = math.sqrt(2 * DROP) * rays @ _climb(self._likelihood, self._point)[1].T
        reach = np.ones(len(rays)) if self.data.failures >= MANY_FAILURES else self._reach(rays)
        return [self._likelihood.distribution(point) for point in self._point + reach[:, None] * rays]

    def _reach(self, rays: Array) -> Array:
        """Along a ray the root of the drop is nearly linear: scale by it, within a bracket."""
        low, high, reach = np.zeros(len(rays)), np.full(len(rays), 1e3), np.ones(len(rays))
        going = np.arange(len(rays))
        for turn in range(60):
            drop = self.log_likelihood - self._likelihood(self._point + reach[going, None] * rays[going])
            ratio = np.sqrt(np.maximum(drop, 1e-12) / DROP)
            going, ratio = going[abs(ratio - 1) > 1e-5], ratio[abs(ratio - 1) > 1e-5]
            if not len(going):
                return reach
            low[going], high[going] = np.where(ratio < 1, [reach[going], high[going]], [low[going], reach[going]])
            guess = reach[going] / ratio
            inside = (low[going] < guess) & (guess < high[going]) & (turn < 12)
            reach[going] = np.where(inside, guess, (low[going] + high[going]) / 2)
        reach[going] = low[going]
        return reach


def fit(data: Lifetimes, family: str) -> Fit:
    """Raises Undetermined."""
    if reason := obstacle(data, family):
        raise Undetermined(reason)
    likelihood = Likelihood(data, family)
    point = likelihood.start()
    if family not in ("weibull", "exponential") or data.has_intervals or data.entry.any() or data.failures < 100:
        point = _climb(likelihood, point)[0]
    distribution = likelihood.distribution(point)
    if not 1 / fields.LARGEST < distribution.mean_time < fields.LARGEST:
        raise Undetermined("The most likely parameters give a mean that is out of all range.")
    return Fit(family, data, distribution, float(likelihood(point[None])[0]), likelihood, point)


def ranked_fits(data: Lifetimes, families: Iterable[str] = FAMILIES) -> tuple[list[Fit], dict[str, str]]:
    """The fits, best first by AICc (by AIC if one has none); and why the other families have no fit."""
    fits, reasons = [], {}
    for family in families:
        try:
            fits.append(fit(data, family))
        except Undetermined as error:
            reasons[family] = str(error)
    corrected = all(found.aicc is not None for found in fits)
    return sorted(fits, key=lambda found: (found.aicc or 0.0) if corrected else found.aic), reasons


def obstacle(data: Lifetimes, family: str) -> str | None:
    """Why the data cannot determine the family, where that shows without fitting."""
    if not data.failures:
        return "No unit has failed."
    if not (data.low > data.entry).any():
        return "Every unit had failed when it was first looked at."
    if family == "exponential":
        return None
    if data.failures < 2:
        return "One failure does not tell how lives scatter."
    if data.low.max() <= data.high.min() * (1 + 1e-12):
        return "All failures could have come at one and the same age, so nothing tells how lives scatter."
    return None


def _climb(likelihood: Likelihood, point: Array) -> tuple[Array, Array]:
    """Newton's method, with differences taken along the axes of the last curvature. Returns the top, and those axes."""
    axes = np.eye(len(point)) / 10
    lengths = 2.0 ** np.arange(1, -25, -1)
    for _ in range(200):
        value, slope, bend = _derivatives(likelihood, point, axes)
        if not np.isfinite(bend).all():
            point, axes = (point, axes / 10) if np.isfinite(value) else (point * [1, 0.5][: len(point)], axes)
            continue
        bends, turn = np.linalg.eigh(-bend)
        scaled = turn / np.sqrt(np.abs(bends).clip(1e-2, None))
        axes, step = axes @ scaled, scaled.T @ slope
        noise = 1e-15 * abs(value) / _STEP
        if bends.min() > 0.25 and bends.max() < 4 and np.abs(step).max() < 1e-5 + 30 * noise:
            return point + axes @ step, axes
        for tried in np.split(point + lengths[:, None] * (axes @ step), [3]):
            values = likelihood(tried)
            if values.max() >= value:
                point = tried[values.argmax()]
                break
        if np.abs(axes).max() > 1e6:
            break
    raise Undetermined("The likelihood has no peak: very different parameters explain the data equally well.")


def _derivatives(likelihood: Likelihood, point: Array, axes: Array) -> tuple[float, Array, Array]:
    size = len(point)
    moves = np.array([[1.0]] if size == 1 else [[1.0, 0], [0, 1], [1, 1]])
    values = likelihood(point + _STEP * np.concatenate([moves, -moves, np.zeros((1, size))]) @ axes.T)
    value, (ahead, behind) = float(values[-1]), values[:-1].reshape(2, -1)
    with np.errstate(invalid="ignore"):
        slope = (ahead - behind)[:size] / (2 * _STEP)
        bends = (ahead + behind - 2 * value) / _STEP**2
        mixed = (bends[-1] - bends[:size].sum()) / 2
    return value, slope, np.where(np.eye(size), bends[:size], mixed)
