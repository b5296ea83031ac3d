"""From one history to a band, a remaining life, and what to do next."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from maint_plugins.cbm_risk import action_limits, paths, posterior, trends
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.noise import Noise
from maint_plugins.cbm_risk.posterior import Draws, Posterior
from maint_plugins.cbm_risk.series import History, Scaled
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.numerics import Array

HISTORIES_AHEAD, IF_LEVEL = 10, 3
FURTHEST = 1000
FEWEST_READINGS = 3
ROWS = 41


@dataclass(frozen=True)
class Effort:
    sets: int
    paths: int
    detail: float


FULL, QUICK = Effort(200, 2000, 1.0), Effort(80, 400, 0.3)
Reason = Literal["reached", "dear", "due", "distant", "unknown"]


@dataclass(frozen=True, eq=False)
class Band:
    """`times` count from the last reading. `low` to `high` holds 95 %; each of `bounds` holds with the confidence.

    `actions` has the action limit of each side that has a limit.
    """

    times: Array
    mean: Array
    low: Array
    high: Array
    bounds: tuple[Array, Array]
    failed: Array
    actions: dict[int, Array]

    def until(self, time: float) -> "Band":
        kept = slice(max(int(np.searchsorted(self.times, time)) + 1, 2))
        times, mean, low, high = (part[kept] for part in (self.times, self.mean, self.low, self.high))
        bounds = (self.bounds[0][kept], self.bounds[1][kept])
        actions = {side: each[kept] for side, each in self.actions.items()}
        return Band(times, mean, low, high, bounds, self.failed[kept], actions)


@dataclass(frozen=True, eq=False)
class Forecast:
    """Times are infinite beyond the horizon. `life` holds the 2.5 %, 50 % and 97.5 % points."""

    band: Band
    life: Array
    due: float
    reason: Reason
    horizon: float
    side: int


def fit(spec: CbmRiskSpec, noise: Noise, effort: Effort, random: np.random.Generator) -> tuple[Posterior, Draws]:
    found = posterior.infer(noise, trends.candidates(spec.trend, noise.data), effort.sets, random)
    return found, found.draw(round(effort.paths * max(1.0, 0.01 / (1 - spec.confidence))), random)


def forecast(
    spec: CbmRiskSpec,
    error: Law,
    history: History,
    noise: Noise,
    draws: Draws,
    effort: Effort,
    random: np.random.Generator,
) -> Forecast:
    data = noise.data
    horizon = spec.horizon / history.span if spec.horizon else IF_LEVEL if trends.is_level(data) else HISTORIES_AHEAD
    horizon = min(horizon, FURTHEST)
    low, high = sorted((limit - data.zero) / data.size for limit in spec.limits)
    future = paths.simulate(
        noise, draws, noise.times(horizon, effort.detail), (low, high), spec.trend == "auto", random
    )
    lives = np.where(future.lives <= horizon, future.lives, np.inf) * history.span
    horizon *= history.span
    life = np.quantile(lives, [0.025, 0.5, 0.975], method="inverted_cdf")
    end = min(horizon, max(1.05 * min(life[2], 2.5 * life[1]), history.spacing))
    band = _band(spec, error, data, future, lives, end * np.linspace(0, 1, ROWS) ** 1.5, history.span)
    due = min(_meeting(band, error.moments[0]), float(np.quantile(lives, 1 - spec.confidence, method="lower")))
    side = min(band.actions, key=lambda side: (spec.limits[side] - band.mean[-1]) * (-1, 1)[side])
    if is_reached(spec, error, history) or band.failed[0] >= (action_limits.stop_at(spec) if not spec.guard else 0.5):
        return Forecast(band, life, 0.0, "reached", horizon, side)
    dear = spec.measurement_cost is not None and due < np.inf and spec.measurement_cost > (spec.benefit or 0.0) * due
    return Forecast(band, life, due, "dear" if dear else "due" if due < np.inf else "distant", horizon, side)


def is_reached(spec: CbmRiskSpec, error: Law, history: History) -> bool:
    """Whether the last reading is past a limit, or past a given guard band."""
    (low, high), value = spec.limits, history.value[-1]
    if spec.guard:
        return not low + spec.guard.lower < value + error.moments[0] < high - spec.guard.upper
    return not low < value < high


def _band(
    spec: CbmRiskSpec, error: Law, data: Scaled, future: paths.Paths, lives: Array, times: Array, span: float
) -> Band:
    tail, within = 1 - spec.confidence, float(special.ndtr(-1))
    rows = np.unique(
        np.searchsorted(future.times, times / span).clip(0, len(future.times) - 1) - np.array([[0], [1]])
    ).clip(0)
    points = np.quantile(
        data.zero + data.size * future.values[rows], [tail, 0.025, within, 0.5, 1 - within, 0.975, 1 - tail], 1
    )
    least, low, under, middle, over, high, most = (np.interp(times / span, future.times[rows], each) for each in points)
    sides = [side for side in (0, 1) if np.isfinite(spec.limits[side])]
    actions = {side: action_limits.at_times(spec, error, side, middle, (over - under) / 2) for side in sides}
    return Band(times, middle, low, high, (least, most), np.searchsorted(lives, times, "right") / len(lives), actions)


def _meeting(band: Band, bias: float) -> float:
    """When a bound, as a gauge would read it, first meets an action limit."""
    gaps = [(band.bounds[side] + bias - limit) * (-1, 1)[side] for side, limit in band.actions.items()]
    excess = np.maximum.accumulate(np.max(gaps, 0))
    if excess[-1] < 0:
        return np.inf
    first = int((excess >= 0).argmax())
    return float(np.interp(0, excess[max(first - 1, 0) : first + 1], band.times[max(first - 1, 0) : first + 1]))
