"""Whether stays are longer in some groups than in others, by their ranks within each state.

Long stays are the likeliest to be cut by the end of the window. So all are cut off at one length, and only those
count that began at least that long before the end: whether a stay counts then does not depend on its own length.
"""

from dataclasses import dataclass

import numpy as np

from maint_plugins.semimarkov.contingency import FEWEST, Outcome, matched_p
from maintcli.numerics import Array
from maintcli.records import Log


@dataclass(frozen=True, eq=False)
class Ranked:
    """Spells of one state, by their positions in the log, with scores of mean 0 and variance 1."""

    state: int
    spells: Array
    scores: Array


def ranked(log: Log) -> list[Ranked]:
    spells, found = log.spells, []
    for state in range(len(log.states)):
        seen = np.flatnonzero((spells.state == state) & ~spells.first)
        if len(seen) < FEWEST:
            continue
        limit = min(float(np.quantile(spells.duration[seen], 0.95)), (log.until - log.since) / 4)
        seen = seen[spells.start[seen] <= log.until - limit]
        lengths = np.round(np.minimum(spells.duration[seen] / (limit or 1.0), 1), 7)
        _, tie, counts = np.unique(lengths, return_inverse=True, return_counts=True)
        if len(seen) >= FEWEST and len(counts) > 1:
            ranks = (np.cumsum(counts) - counts / 2)[tie]
            found.append(Ranked(state, seen, (ranks - ranks.mean()) / ranks.std()))
    return found


def between(states: list[Ranked], group: Array) -> Outcome:
    """The squares of the groups' sums of scores, against their mean and variance when scores are dealt at random."""
    statistic = mean = variance = 0.0
    for each in states:
        sizes, sums = np.bincount(group[each.spells]), np.bincount(group[each.spells], each.scores)
        if (sizes > 0).sum() < 2 or sizes.max() < 2:
            continue
        n = len(each.scores)
        shares = sizes / len(each.scores)
        weight = (sizes > 0).sum() / len(each.scores)
        second, third = (shares**2).sum(), (shares**3).sum()
        flatness = (each.scores**4).mean() - 3
        statistic += weight * float(sums @ sums)
        mean += weight * n**2 / (n - 1) * (1 - second)
        spread = 2 * n**2 * (second - 2 * third + second**2) - 2 * n * (1 - second) ** 2
        variance += weight**2 * max(spread + 4 * flatness * n * (third - second**2), spread / 2)
    return Outcome(matched_p(statistic, mean, variance), statistic, "ranks") if variance > 0 else Outcome()
