"""Csiba's measures of homogeneity: each asset's embedded matrix against the mean of all.

Matrices are kept as one column for each transition that occurs.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintcli.numerics import Array
from maintcli.plugin import Fault, InputError, limits
from maintcli.records import Log


@dataclass(frozen=True, eq=False)
class Matrices:
    """`counts` has a row for each asset of the fleet."""

    source: Array
    target: Array
    counts: Array
    states: int

    @cached_property
    def departures(self) -> Array:
        """For each column, how often the asset left that column's state."""
        return np.asarray(
            (self.counts @ (self.source[:, None] == np.arange(self.states)).astype(float))[:, self.source]
        )

    @cached_property
    def probability(self) -> Array:
        """A state that an asset never left has a row of zeros."""
        return np.asarray(self.counts / np.maximum(self.departures, 1))

    @cached_property
    def mean(self) -> Array:
        return np.asarray(self.probability.mean(0))

    @cached_property
    def measures(self) -> dict[str, Array]:
        gaps = np.abs(self.probability - self.mean)
        norm, smallest = np.sqrt((gaps**2).sum(1)), np.where(gaps > 1e-12, gaps, np.inf).min(1)
        return {
            "min_deviation": np.where(smallest < np.inf, smallest, 0.0),
            "max_deviation": gaps.max(1),
            "norm": norm,
            "norm_per_element": norm / self.states**2,
        }


def matrices(log: Log) -> Matrices:
    spells, (source, target) = log.spells, np.nonzero(log.counts)
    if log.fleet * len(source) > limits.ASSET_TRANSITIONS:
        cause = (
            f"{log.fleet:,} assets times {len(source):,} kinds of transition are more than "
            f"{limits.ASSET_TRANSITIONS:,}."
        )
        raise InputError(Fault(cause, "Take one kind of asset at a time, with the key where.", ("log",)))
    column = np.zeros(log.counts.shape, int)
    column[source, target] = np.arange(len(source))
    moved = spells.following >= 0
    cells = spells.asset[moved] * len(source) + column[spells.state[moved], spells.following[moved]]
    counts = np.bincount(cells, minlength=log.fleet * len(source)).reshape(log.fleet, -1)
    return Matrices(source, target, counts, len(log.states))
