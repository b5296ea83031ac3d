"""Which trends and which noise the readings support, and how strongly.

For a set of noise parameters, a Kalman filter whitens the readings and all trends at once; the trend's level and size
then integrate out in closed form. The sets are drawn by adaptive importance sampling (Cornuet and others, 2012).
statsmodels filters one set and one series at a time, which is hundreds of times too slow for this.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from maint_plugins.cbm_risk.noise import Noise, root
from maint_plugins.cbm_risk.trends import Curves
from maintcli.numerics import Array

# Beforehand, the trend's rise over the history has this standard deviation, in ranges of the readings.
_RISE = 1.5
_RANK, _ROUNDS, _TAILS = 13, 7, 6.0
_ENOUGH = 0.4


@dataclass(frozen=True, eq=False)
class _Filtered:
    """Per set. Columns of `state` are the readings, a constant, and the basis of the trends."""

    gram: Array
    state: Array
    covariance: Array
    log_determinant: Array


@dataclass(frozen=True, eq=False)
class Draws:
    """One model for each path."""

    scores: Array
    curves: Curves
    level: Array
    rise: Array
    state: Array


@dataclass(frozen=True, eq=False)
class Posterior:
    """`weights` has a row for each set and a column for each curve; `shapes` are the curves in the basis."""

    noise: Noise
    curves: Curves
    scores: Array
    weights: Array
    shapes: Array
    filtered: _Filtered

    @cached_property
    def effective_sets(self) -> float:
        return _effective(self.weights.sum(1))

    def draw(self, count: int, random: np.random.Generator) -> Draws:
        picks = np.searchsorted(self.weights.cumsum(), (np.arange(count) + 0.5) / count)
        each, curve = np.divmod(picks.clip(0, self.weights.size - 1), self.weights.shape[1])
        gram, shape = self.filtered.gram[each], self.shapes[curve]
        with_shape = np.einsum("nij,nj->ni", gram[:, :, 2:], shape)
        ones, shared = gram[:, 1, 1], with_shape[:, 1]
        precision = np.maximum((with_shape[:, 2:] * shape).sum(1) - shared**2 / ones, 0) + _RISE**-2
        rise = (with_shape[:, 0] - shared * gram[:, 0, 1] / ones) / precision + random.standard_normal(count) / np.sqrt(
            precision
        )
        level = (gram[:, 0, 1] - rise * shared) / ones + random.standard_normal(count) / np.sqrt(ones)
        mixture = np.column_stack([np.ones(count), -level, -rise[:, None] * shape])
        used, place = np.unique(each, return_inverse=True)
        spread = root(self.filtered.covariance[used])[place]
        state = self.filtered.state[each] @ mixture[:, :, None] + spread @ random.standard_normal(
            (*spread.shape[:2], 1)
        )
        return Draws(self.scores[each], self.curves[curve], level, rise, state[:, :, 0])


def infer(noise: Noise, curves: Curves, sets: int, random: np.random.Generator) -> Posterior:
    data = noise.data
    shapes = curves.at(data.time[:, None])
    basis = np.linalg.svd(shapes[:, :: -1 - shapes.shape[1] // 120], full_matrices=False)[0][:, :_RANK]
    shapes, columns = shapes.T @ basis, np.column_stack([data.value, np.ones(len(basis)), basis])
    size = len(noise.first_spread)
    proposals = [(np.zeros(size), np.diag(noise.first_spread))]
    scores, evidence, rounds = np.zeros((0, size)), np.zeros((0, len(shapes))), []
    while True:
        centre, factor = proposals[-1]
        fresh = centre + random.standard_normal((sets, size)) @ factor.T / np.sqrt(
            random.chisquare(_TAILS, (sets, 1)) / _TAILS
        )
        rounds.append(_filter(noise, fresh, columns))
        scores = np.vstack([scores, fresh])
        evidence = np.vstack([evidence, _evidence(rounds[-1], shapes) + np.log(curves.prior)])
        drawn = special.logsumexp([_log_density(scores, *proposal) for proposal in proposals], 0)
        prior = -(np.abs(scores) + 2 * np.log1p(np.exp(-np.abs(scores)))).sum(1) - drawn
        relative = np.exp(evidence - evidence.max(1, keepdims=True))
        fit = evidence.max(1) + np.log(relative.sum(1))
        if len(rounds) == _ROUNDS or _effective(weights := special.softmax(prior + fit)) >= _ENOUGH * sets:
            break
        proposals.append(_proposal(scores, prior, fit, 0.15 * sets))
    weights = special.softmax(prior + fit)[:, None] * relative / relative.sum(1, keepdims=True)
    parts = (
        np.concatenate([getattr(each, part) for each in rounds])
        for part in ("gram", "state", "covariance", "log_determinant")
    )
    return Posterior(noise, curves, scores, weights, shapes, _Filtered(*parts))


def _filter(noise: Noise, scores: Array, columns: Array) -> _Filtered:
    seen, covariance, steps = noise.system(scores)
    state = np.zeros((len(scores), len(seen), columns.shape[1]))
    surprises = np.zeros((len(scores), *columns.shape))
    spreads = np.ones((len(scores), len(columns)))
    for time, (row, gauge) in enumerate(zip(columns, noise.data.variance, strict=True)):
        if time:
            move, spread = next(steps)
            state = move @ state
            covariance = move @ covariance @ np.ascontiguousarray(move.mT) + spread
        if gauge < np.inf:
            shared = covariance @ seen
            spreads[:, time] = variance = np.maximum(shared @ seen, 0) + gauge + 1e-10
            surprises[:, time] = surprise = row - seen @ state
            gain = (shared / variance[:, None])[:, :, None]
            state = state + gain * surprise[:, None]
            covariance = covariance - gain * shared[:, None]
    surprises /= np.sqrt(spreads)[:, :, None]
    return _Filtered(surprises.mT @ surprises, state, (covariance + covariance.mT) / 2, np.log(spreads).sum(1))


def _evidence(filtered: _Filtered, shapes: Array) -> Array:
    """The log-likelihood of each set and curve, with the level and the rise integrated out."""
    gram = filtered.gram
    ones = gram[:, 1, 1]
    centred = gram - gram[:, :, 1:2] * gram[:, 1:2, :] / ones[:, None, None]
    squares = (
        centred[:, 2:, 2:].reshape(len(gram), -1) @ (shapes[:, :, None] * shapes[:, None, :]).reshape(len(shapes), -1).T
    )
    precision = np.maximum(squares, 0) + _RISE**-2
    left = np.maximum(centred[:, :1, 0] - (centred[:, 0, 2:] @ shapes.T) ** 2 / precision, 0)
    return np.asarray(-(left + np.log(precision) + (filtered.log_determinant + np.log(ones))[:, None]) / 2)


def _effective(weights: Array) -> float:
    return float(1 / (weights @ weights))


def _proposal(scores: Array, prior: Array, fit: Array, fewest: float) -> tuple[Array, Array]:
    """Around the weighted sets. While few of them fit, the fit counts for less."""
    power = 1.0
    while _effective(weights := special.softmax(prior + power * fit)) < fewest and power > 1e-6:
        power /= 2
    centre = weights @ scores
    spread = (scores - centre).T @ ((scores - centre) * weights[:, None])
    return centre, np.linalg.cholesky(spread + 1e-6 * np.eye(len(centre)))


def _log_density(scores: Array, centre: Array, factor: Array) -> Array:
    distance = (np.linalg.solve(factor, (scores - centre).T) ** 2).sum(0)
    return np.asarray(-(_TAILS + len(centre)) / 2 * np.log1p(distance / _TAILS) - np.log(factor.diagonal()).sum())
