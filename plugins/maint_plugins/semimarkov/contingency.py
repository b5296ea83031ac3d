"""One test of independence over several tables of counts: the sum of their Pearson statistics.

With sparse counts chi-square is a poor guide. The p-value then comes from tables drawn with the same margins; where
there are too many cells for that, from the exact mean and variance under those margins (Haldane, Biometrika 31, 1940).
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import special

from maintcli.numerics import Array

FEWEST = 20
DRAWS = 1999
_MOST_CELLS_DRAWN = 2000


@dataclass(frozen=True)
class Outcome:
    """`p` is None where there is too little to test."""

    p: float | None = None
    statistic: float | None = None
    method: str = ""


def independence(tables: Iterable[Array], random: np.random.Generator) -> Outcome:
    trimmed = (table[np.ix_(table.any(1), table.any(0))] for table in tables)
    kept = [table for table in trimmed if min(table.shape) > 1 and table.sum() > max(*table.shape, 3)]
    if sum(table.sum() for table in kept) < FEWEST:
        return Outcome()
    expected = [np.outer(table.sum(1), table.sum(0)) / table.sum() for table in kept]
    statistic = float(sum(((table - each) ** 2 / each).sum() for table, each in zip(kept, expected, strict=True)))
    if min(each.min() for each in expected) < 5 and sum(table.size for table in kept) <= _MOST_CELLS_DRAWN:
        drawn = sum(_drawn(table, random) for table in kept)
        return Outcome(resampled_p(np.asarray(drawn), statistic), statistic, "resampling")
    mean, variance = np.sum([_moments(table) for table in kept], 0)
    return Outcome(matched_p(statistic, mean, variance), statistic, "chi-square")


def resampled_p(drawn: Array, statistic: float) -> float:
    return (1 + int((drawn >= statistic * (1 - 1e-9)).sum())) / (1 + len(drawn))


def matched_p(statistic: float, mean: float, variance: float) -> float | None:
    """From the multiple of a chi-square that has this mean and variance."""
    if not variance > 1e-9 * mean**2 > 0:
        return None
    return float(special.gammaincc(mean**2 / variance, statistic * mean / variance))


def _drawn(table: Array, random: np.random.Generator) -> Array:
    rows, columns, total = table.sum(1), table.sum(0), table.sum()
    left, squares = np.tile(columns[:, None], DRAWS), np.zeros(DRAWS)
    for row in rows:
        wanted, later = np.full(DRAWS, row), left.sum(0)
        for place, column in enumerate(columns):
            later = later - left[place]
            taken = random.hypergeometric(left[place], later, wanted) if place + 1 < len(columns) else wanted
            left[place] -= taken
            wanted = wanted - taken
            squares += taken**2 / (row * column)
    return np.asarray(total * (squares - 1))


def _moments(table: Array) -> tuple[float, float]:
    n = float(table.sum())
    (r, row_mean, row_tilt), (c, column_mean, column_tilt) = (
        (size, (size - 1) * (n - size) / (n - 1), (n * (1 / sums).sum() - size**2) / (n - 2))
        for sums in (table.sum(1), table.sum(0))
        for size in [len(sums)]
    )
    variance = (
        2 * n / (n - 3) * (row_mean - row_tilt) * (column_mean - column_tilt) + n**2 / (n - 1) * row_tilt * column_tilt
    )
    return n * (r - 1) * (c - 1) / (n - 1), variance
