"""The assets that differ from the fleet, with at most a 5 % chance of naming any in a uniform one.

Every asset's every branch and stay is compared with the fleet's, at a level divided by the number of comparisons.
The clearest are set aside and the rest compared again, so that a few bad assets do not make the good ones look odd.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maint_plugins.semimarkov.deviations import Matrices
from maint_plugins.semimarkov.hypotheses import LEVEL
from maint_plugins.semimarkov.ranks import Ranked
from maintcli.numerics import Array
from maintcli.records import Log


@dataclass(frozen=True)
class Outlier:
    """The share of the branch from `state` to `target`; with no target, the median stay in `state`."""

    asset: int
    state: int
    target: int | None
    own: float
    others: float
    p: float


def find(log: Log, matrices: Matrices, ranked: list[Ranked]) -> list[Outlier]:
    pool = matrices.counts.sum(1) > 0
    comparisons = (matrices.departures > 0)[:, _is_branch(matrices)].sum()
    comparisons += sum(len(np.unique(log.spells.asset[each.spells])) for each in ranked)
    found: list[tuple[int, int, float]] = []
    # The usual is what most assets do.
    while (room := (pool.sum() - len(found) - 1) // 2) > 0:
        p = np.column_stack([_branch_p(matrices, pool), *(_stay_p(log, each, pool) for each in ranked)])
        least = np.where(pool, p.min(1) * comparisons, 1.0)
        clear = np.argsort(least, kind="stable")[: (least <= LEVEL).sum()] if comparisons else np.zeros(0, int)
        if not len(clear):
            break
        for asset in clear[: min(room, 1 + len(clear) // 3)].tolist():
            found.append((asset, _clearest(p[asset], matrices, asset), float(least[asset])))
            pool[asset] = False
    if not found:
        return []
    rest = (each.spells[pool[log.spells.asset[each.spells]]] for each in ranked)
    usual = [float(np.median(log.spells.duration[spells])) if len(spells) else np.nan for spells in rest]
    shares = matrices.counts[pool].sum(0) / np.maximum(matrices.departures[pool].sum(0), 1)
    return [_described(log, matrices, ranked, [*shares, *usual], *each) for each in found]


def _is_branch(matrices: Matrices) -> Array:
    return np.asarray(np.bincount(matrices.source)[matrices.source] > 1)


def _branch_p(matrices: Matrices, pool: Array) -> Array:
    counts, trials = matrices.counts, matrices.departures.astype(int)
    share = counts[pool].sum(0) / np.maximum(trials[pool].sum(0), 1)
    return np.asarray(2 * np.minimum(special.bdtr(counts, trials, share), special.bdtrc(counts - 1, trials, share)))


def _stay_p(log: Log, each: Ranked, pool: Array) -> Array:
    asset = log.spells.asset[each.spells]
    scores = each.scores[pool[asset]]
    if len(scores) < 2 or not scores.std():
        return np.ones(log.fleet)
    sizes = np.bincount(asset, minlength=log.fleet)
    sums = np.bincount(asset, each.scores - scores.mean(), log.fleet)
    # Scores are bounded: with many ties, a short run of the rare value is no surprise.
    spread = np.maximum(scores.std(), np.ptp(each.scores) / 3.5) * np.sqrt(np.maximum(sizes, 1))
    return np.asarray(2 * special.ndtr(-np.abs(sums) / spread))


def _clearest(p: Array, matrices: Matrices, asset: int) -> int:
    """Of a branch taken too seldom and its rival taken too often, the second says more."""
    place = int(p.argmin())
    if place >= len(matrices.source):
        return place
    rivals = np.flatnonzero(matrices.source == matrices.source[place])
    pooled = matrices.counts[:, rivals].sum(0) / matrices.counts[:, rivals].sum()
    return int(rivals[np.where(matrices.probability[asset, rivals] >= pooled, p[rivals], np.inf).argmin()])


def _described(
    log: Log, matrices: Matrices, ranked: list[Ranked], usual: list[float], asset: int, place: int, p: float
) -> Outlier:
    if place < len(matrices.source):
        state, target = int(matrices.source[place]), int(matrices.target[place])
        return Outlier(asset, state, target, float(matrices.probability[asset, place]), float(usual[place]), p)
    each = ranked[place - len(matrices.source)]
    first, last = np.searchsorted(each.spells, np.searchsorted(log.spells.asset, [asset, asset + 1]))
    return Outlier(
        asset, each.state, None, float(np.median(log.spells.duration[each.spells[first:last]])), usual[place], p
    )
