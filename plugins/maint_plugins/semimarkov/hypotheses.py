"""Whether one model serves the whole log: all assets, the whole window, and whatever came before."""

import numpy as np

from maint_plugins.semimarkov import powers, ranks
from maint_plugins.semimarkov.contingency import Outcome, independence
from maint_plugins.semimarkov.deviations import Matrices
from maintcli.numerics import Array
from maintcli.records import Log

LEVEL = 0.05
PERIODS = 3


def tests(log: Log, matrices: Matrices, ranked: list[ranks.Ranked], seed: int) -> dict[str, Outcome]:
    spells, size, random = log.spells, len(log.states), np.random.default_rng(seed)
    moved = spells.following >= 0
    by_asset = (matrices.counts[:, matrices.source == state] for state in range(size))
    return {
        "homogeneity": independence(by_asset, random),
        "sojourn_homogeneity": ranks.between(ranked, spells.asset),
        "stationarity": independence(_tables(log, period(log, spells.end), PERIODS, moved), random),
        "sojourn_stationarity": ranks.between(ranked, period(log, spells.start)),
        "independence": independence(_tables(log, np.roll(spells.state, 1), size, moved & ~spells.first), random),
        "r_step": powers.test(log, random),
        "exponential": Outcome() if log.exponential_p is None else Outcome(log.exponential_p, None, "smooth test"),
    }


def period(log: Log, times: Array) -> Array:
    return np.asarray(np.minimum((times - log.since) * PERIODS / (log.until - log.since), PERIODS - 1).astype(int))


def rejected(outcome: Outcome) -> bool:
    return outcome.p is not None and outcome.p <= LEVEL


def _tables(log: Log, group: Array, groups: int, counted: Array) -> Array:
    """For each state, the next states by group."""
    spells, size = log.spells, len(log.states)
    cells = (spells.state * groups + group) * size + spells.following
    return np.bincount(cells[counted], minlength=size * groups * size).reshape(size, groups, size)
