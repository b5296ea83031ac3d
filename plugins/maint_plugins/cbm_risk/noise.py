"""The process noise about the trend, as state-space models for many sets of parameters at once.

A set is a row of scores, each standard logistic beforehand. The state is a level, a slope, and what fades. The slope
wanders only where the model is left to maint: it stands for a change of pace that no trend foresees.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from maint_plugins.cbm_risk.series import Scaled
from maintcli.numerics import Array

WANDER = 0.05
_WALK_POINTS = 260
_STEPS_PER_STRIDE = 80
# A walk that is looked at only now and then passes a level as if it were this many standard deviations higher.
_OVERSHOOT = 0.5826
# Of noise that fades, the highest of twice as many values is higher by about this share of a shock.
_PER_DOUBLING = 0.28


class Noise(Protocol):
    """`data` has the times at which the state moves; an infinite variance marks one with no reading."""

    @property
    def data(self) -> Scaled: ...

    @property
    def first_spread(self) -> Array:
        """How widely to look for each score at first."""

    def system(self, scores: Array) -> tuple[Array, Array, Iterator[tuple[Array, Array]]]:
        """What a reading sees of the state; the state's first covariance; and each step's matrix and covariance."""

    def times(self, horizon: float, detail: float) -> Array:
        """The times ahead to simulate, from 0."""

    def future(
        self, scores: Array, state: Array, times: Array, pace: Array, random: np.random.Generator
    ) -> tuple[Array, Array]:
        """The noise on each path at each time; and how much further it may have gone in between.

        `pace` is the trend's rate in each step over its mean rate so far.
        """


@dataclass(frozen=True, eq=False)
class Walk:
    """In continuous time: a random walk, and scatter that fades within about one interval between readings.

    Beforehand the walk is expected to explain most of the roughness; if the readings are `level`, the scatter is.
    """

    data: Scaled
    wanders: bool
    level: bool

    @property
    def first_spread(self) -> Array:
        return np.full(4, 1.6)

    def parameters(self, scores: Array) -> tuple[Array, Array, Array, Array]:
        """The walk's standard deviation over the history, the scatter's, its time to fade, and the slope's."""
        steps, gaps = np.diff(self.data.value), np.diff(self.data.time)
        spacing = float(np.median(gaps))
        squares = ((steps - gaps * steps.sum()) ** 2 / np.maximum(gaps, spacing / 4)).sum()
        rough = np.sqrt((squares + 0.02 / len(gaps)) / len(gaps))
        walk, scatter, fading, wander = np.exp(scores.T.clip(-14, 8) * np.array([[0.8], [0.8], [0.6], [0.5]]))
        shares = (0.1, 0.5) if self.level else (0.8, 0.15)
        return (
            shares[0] * rough * walk,
            shares[1] * rough * np.sqrt(spacing) * scatter,
            spacing * fading / 2,
            self.wanders * WANDER * wander,
        )

    def system(self, scores: Array) -> tuple[Array, Array, Iterator[tuple[Array, Array]]]:
        walk, scatter, fading, wander = self.parameters(scores)
        first, gaps = np.zeros((len(scores), 3, 3)), np.diff(self.data.time)[:, None]
        first[:, 2, 2] = scatter**2
        move, spread = np.zeros((2, len(gaps), len(scores), 3, 3))
        move[..., 0, 0] = 1
        move[..., 1, 1] = 1
        move[..., 0, 1] = gaps
        move[..., 2, 2] = np.exp(-gaps / fading)
        spread[..., 0, 0] = walk**2 * gaps + wander**2 * gaps**3 / 3
        spread[..., 1, 1] = wander**2 * gaps
        spread[..., 0, 1] = spread[..., 1, 0] = wander**2 * gaps**2 / 2
        spread[..., 2, 2] = scatter**2 * -np.expm1(-2 * gaps / fading)
        return np.array([1.0, 0, 1]), first, zip(move, spread, strict=True)

    def times(self, horizon: float, detail: float) -> Array:
        return np.append(0.0, np.geomspace(min(horizon, 1) / 1000, horizon, int(_WALK_POINTS * detail)))

    def future(
        self, scores: Array, state: Array, times: Array, pace: Array, random: np.random.Generator
    ) -> tuple[Array, Array]:
        walk, scatter, fading, wander = self.parameters(scores)
        gaps, spacing = np.diff(times)[:, None], float(np.median(np.diff(self.data.time)))
        shocks = random.standard_normal((3, len(gaps), len(scores)))
        stride = walk * np.sqrt(gaps * pace.clip(1, 100))
        slope = state[:, 1] + np.cumsum(wander * np.sqrt(gaps) * shocks[0], 0)
        level = state[:, 0] + np.cumsum(slope * gaps + stride * shocks[1], 0)
        kept = np.exp(-gaps / fading)
        fresh, fades = scatter * np.sqrt(1 - kept**2) * shocks[2], [state[:, 2]]
        for keep, new in zip(kept, fresh, strict=True):
            fades.append(keep * fades[-1] + new)
        # A long step holds several readings' worth of scatter, and the highest counts.
        looks = np.maximum(gaps / np.maximum(spacing, 2 * fading), 1)
        beyond = _OVERSHOOT * stride + scatter * special.ndtri(0.5 ** (1 / looks))
        return np.vstack([state[:, 0], level]) + np.array(fades), np.vstack([0 * walk, beyond])


@dataclass(frozen=True, eq=False)
class Arima:
    """Scores are the logarithm of the shocks' size over `shock`, the wander, and the partial autocorrelations."""

    data: Scaled
    order: tuple[int, int, int]
    shock: float
    wanders: bool

    @property
    def first_spread(self) -> Array:
        """So many readings tell the size of the shocks well, unless the gauge hides them."""
        hidden = float(np.median(self.data.variance[self.data.variance < np.inf])) / self.shock**2
        return np.array([min(1.6, 3 * (1 + hidden) * self._step**0.5), *[1.6] * (1 + self.order[0] + self.order[2])])

    @property
    def _step(self) -> float:
        return 1 / (len(self.data.time) - 1)

    def system(self, scores: Array) -> tuple[Array, Array, Iterator[tuple[Array, Array]]]:
        seen, move, spread = self._matrices(scores)
        first, power = spread.copy(), move[:, 2:, 2:]
        for _ in range(16):
            first[:, 2:, 2:] += power @ first[:, 2:, 2:] @ power.mT
            power = power @ power
        first[:, 1, 1] = (self.order[1] == 2) * (3 * self._step) ** 2
        return seen, first, iter([(move, spread)] * (len(self.data.time) - 1))

    def times(self, horizon: float, detail: float) -> Array:
        """Step by step at first, and then in strides that double."""
        strides = np.repeat(2.0 ** np.arange(40), _STEPS_PER_STRIDE)
        times = np.append(0.0, strides.cumsum()) * self._step
        return np.asarray(times[: np.searchsorted(times, horizon * (1 - 1e-9)) + 1])

    def future(
        self, scores: Array, state: Array, times: Array, pace: Array, random: np.random.Generator
    ) -> tuple[Array, Array]:
        seen, move, spread = self._matrices(scores)
        values, beyond, state = [state @ seen], [np.zeros(len(scores))], state.T
        single = np.sqrt(spread @ seen @ seen)
        for first in range(1, len(times), _STEPS_PER_STRIDE):
            count = min(_STEPS_PER_STRIDE, len(times) - first)
            shocks = np.einsum(
                "nij,tjn->tin", root(spread), random.standard_normal((count, *state.shape), np.float32), optimize=True
            )
            turned = np.ascontiguousarray(move.transpose(1, 2, 0))
            for shock in shocks:
                state = np.einsum("ijn,jn->in", turned, state) + shock
                values.append(seen @ state)
            walked = _OVERSHOOT * (np.sqrt(spread @ seen @ seen) - single)
            beyond += [np.maximum(walked, _PER_DOUBLING * single * (first // _STEPS_PER_STRIDE))] * count
            move, spread = move @ move, move @ spread @ move.mT + spread
        return np.array(values), np.array(beyond)

    def _matrices(self, scores: Array) -> tuple[Array, Array, Array]:
        p, d, q = self.order
        size, partial = 2 + max(p, q + 1), np.tanh(scores[:, 2:] / 2).clip(-0.9995, 0.9995)
        move = np.zeros((len(scores), size, size))
        loading = np.zeros((len(scores), size))
        seen = np.zeros(size)
        seen[:3], move[:, 0, :3], move[:, 1, 1:3] = (1, d == 2, 1), (1, 1, d > 0), (1, d == 2)
        move[:, 2 : 2 + p, 2], move[:, 2:-1, 3:] = _coefficients(partial[:, :p]), np.eye(size - 3)
        loading[:, 2], loading[:, 3 : 3 + q] = 1, -_coefficients(partial[:, p:])
        shock, wander = np.exp(scores[:, :2].T.clip(-14, 8) * 0.6)
        spread = loading[:, :, None] * loading[:, None, :] * (self.shock * shock[:, None, None]) ** 2
        spread[:, 1, 1] = self.wanders * (WANDER * wander) ** 2 * self._step**3
        return seen, move, spread


def root(covariances: Array) -> Array:
    """Square roots, also of singular covariances, which have no Cholesky factor."""
    scale = np.sqrt(np.maximum(np.einsum("nii->ni", covariances), 1e-40))
    values, vectors = np.linalg.eigh(covariances / scale[:, :, None] / scale[:, None, :])
    return np.asarray(scale[:, :, None] * (vectors * np.sqrt(values.clip(0))[:, None, :]) @ vectors.mT)


def _coefficients(partial: Array) -> Array:
    """Durbin and Levinson's recursion: any partial autocorrelations within (-1, 1) give a stable polynomial."""
    found = partial[:, :0]
    for last in partial.T[:, :, None]:
        found = np.hstack([found - last * found[:, ::-1], last])
    return found
