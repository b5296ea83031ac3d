"""The four outcomes of acting on a reading y = x + m, and the action limits that lose least.

At the best action limit a reading is just worth a stop: loss(missed fault) P(unfit | y) = loss(needless stop)
P(fit | y). Every root of that is tried, and so are always and never stopping. It is free of units, as a minimiser's
tolerance is not. Integrals are Gauss sums between the quantiles of both distributions.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import optimize, special

from maint_plugins.cbm_risk.laws import Law
from maintcli.numerics import Array

Pair = tuple[float, float]
ALWAYS, NEVER = (np.inf, -np.inf), (-np.inf, np.inf)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_GRID_SCORES = np.array([-30, -15, -8, -5, -3, -1.8, -0.8, 0.1, 0.9, 1.8, 3, 5, 8, 15, 30])


@dataclass(frozen=True)
class Decision:
    """The machine is fit while its true value is within `limits`, and runs while the reading is `accepted`."""

    process: Law
    error: Law
    limits: Pair

    def chances(self, accepted: Pair) -> Array:
        """Of a correct run, a needless stop, a missed fault and a correct stop."""
        if accepted[0] >= accepted[1]:
            return np.array([0.0, self._fit, 0.0, self.unfit])
        x, weight = (part[0] for part in self._nodes(np.array([[end for end in accepted if np.isfinite(end)]])))
        (above_low, below_low), (above_high, below_high) = (
            self.error.tails(np.clip(end - x, -1e300, 1e300)) for end in accepted
        )
        runs = np.where(below_low < 0.5, below_high - below_low, above_low - above_high)
        stops = below_low + above_high
        fit = self._is_fit(x)
        return np.array([(weight * side) @ share for side in (fit, ~fit) for share in (runs, stops)]).clip(0, 1)

    def loss(self, accepted: Pair, losses: Pair) -> float:
        return float(self.chances(accepted)[[2, 1]] @ losses)

    def with_guard(self, lower: float, upper: float) -> Pair:
        return self.limits[0] + lower, self.limits[1] - upper

    def best(self, losses: Pair) -> Pair:
        if min(losses) <= 0:
            return NEVER if losses[0] <= 0 else ALWAYS
        grid, densities = self._scan
        tilt = _tilt(densities, losses)
        grid, tilt = grid[np.isfinite(tilt)], tilt[np.isfinite(tilt)]
        ends: tuple[list[float], list[float]] = [-np.inf], [np.inf]
        for place in np.flatnonzero((tilt[:-1] > 0) != (tilt[1:] > 0)):
            side = int(tilt[place] <= 0)
            if np.isfinite(self.limits[side]):
                ends[side].append(
                    _root(lambda y: _tilt(self._densities(np.array([y])), losses)[0], *grid[place : place + 2])
                )
        choices = [*itertools.product(*ends), ALWAYS][::-1]
        return min(
            (pair for pair in choices if pair[0] < pair[1] or pair == ALWAYS), key=lambda pair: self.loss(pair, losses)
        )

    def for_risk(self, missed_fault: float) -> Pair:
        """One guard band for both limits."""
        if self.unfit <= missed_fault:
            return NEVER
        reach = sum(self.error.moments[1:]) + abs(self.error.moments[0]) + self.process.moments[1]

        def excess(guard: float) -> float:
            return float(self.chances(self.with_guard(guard, guard))[2] / missed_fault - 1)

        while excess(-reach) < 0 or excess(reach) > 0:
            reach *= 2
        guard = _root(excess, -reach, reach)
        return self.with_guard(guard, guard)

    def simulated(self, accepted: Pair, draws: int, random: np.random.Generator) -> Array:
        """How often each outcome occurs."""
        x, error = (law.at_scores(random.standard_normal(draws)) for law in (self.process, self.error))
        runs = (accepted[0] <= x + error) & (x + error <= accepted[1])
        return np.bincount(2 * ~self._is_fit(x) + ~runs, minlength=4)

    @cached_property
    def unfit(self) -> float:
        above, below = self.process.tails(np.clip(self.limits, -1e300, 1e300))
        return float(below[0] + above[1])

    @property
    def _fit(self) -> float:
        return float(self.chances(NEVER)[0])

    def _is_fit(self, x: Array) -> Array:
        return np.asarray((self.limits[0] <= x) & (x <= self.limits[1]))

    @cached_property
    def _scan(self) -> tuple[Array, Array]:
        errors = self.error.at_scores(_GRID_SCORES)
        near = [limit + errors for limit in self.limits if np.isfinite(limit)]
        whole = self.process.at_scores(_GRID_SCORES)
        grid = np.unique(np.concatenate([*near, whole + errors, whole + np.median(errors)]))
        return grid, self._densities(grid)

    def _densities(self, readings: Array) -> Array:
        """Of each reading together with a fault, and with none."""
        if self.error.is_fixed:
            fit = self._is_fit(readings - self.error.moments[0])
            return np.array([~fit, fit], float)
        x, weight = self._nodes(readings[:, None], exact=False)
        weight, fit = weight * self.error.density(readings[:, None] - x), self._is_fit(x)
        return np.array([(weight * ~fit).sum(1), (weight * fit).sum(1)])

    def _nodes(self, readings: Array, exact: bool = True) -> tuple[Array, Array]:
        """True values and their chances, for each row of readings. If `exact`, each panel has exactly its chance."""
        own = self.process.knots
        shifted = (readings[:, :, None] - self.error.knots).reshape(len(readings), -1)
        knots = np.sort(
            np.column_stack([np.tile(np.append(own, self.limits), (len(readings), 1)), shifted]).clip(own[0], own[-1])
        )
        half = np.diff(knots)[..., None] / 2
        x = knots[:, :-1, None] + half * (1 + _NODES)
        weight = np.minimum(self.process.density(x), 1e300) * half * _WEIGHTS
        if exact:
            above, below = self.process.tails(knots)
            chance = np.where(below[:, 1:] < 0.5, np.diff(below), -np.diff(above))
            weight = weight / np.maximum(weight.sum(2, keepdims=True), 1e-305) * chance[..., None]
        return x.reshape(len(x), -1), weight.reshape(len(x), -1)


def _tilt(densities: Array, losses: Pair) -> Array:
    """From -1 where running on is surely better to 1 where stopping is; NaN for a reading that cannot occur."""
    running, stopping = densities * (np.array(losses) / max(losses))[:, None]
    return np.asarray((running - stopping) / np.where(running + stopping > 0, running + stopping, np.nan))


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    share = optimize.brentq(
        lambda share: np.nan_to_num(function(low + share * (high - low))), 0, 1, xtol=1e-11, maxiter=500
    )
    return float(low + share * (high - low))


def surprise(counts: Array, chances: Array) -> float:
    """The least tail probability of the simulated counts, if the chances are right."""
    draws = int(counts.sum())
    return float(np.minimum(special.bdtr(counts, draws, chances), special.bdtrc(counts - 1, draws, chances)).min())
