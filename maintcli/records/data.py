"""What a table of lifetimes and a table of readings hold, in the case's unit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from maintcli.numerics import Array
from maintcli.records.clock import Clock


@dataclass(frozen=True, eq=False)
class Lifetimes:
    """`count` units were watched from the age `entry`, and failed between the ages `low` and `high`.

    The two are equal for a failure at a known age, and `high` is infinite for a unit that did not fail.
    """

    low: Array
    high: Array
    count: Array
    entry: Array

    @classmethod
    def of(cls, time: ArrayLike, failed: ArrayLike = True, count: ArrayLike = 1.0) -> "Lifetimes":
        low = np.asarray(time, float)
        high = np.where(np.asarray(failed, bool), low, np.inf)
        return cls(low, high, np.broadcast_to(np.asarray(count, float), low.shape), np.zeros_like(low))

    @property
    def units(self) -> float:
        return float(self.count.sum())

    @property
    def failures(self) -> float:
        return float(self.count @ (self.high < np.inf))

    @property
    def has_intervals(self) -> bool:
        return bool(((self.low < self.high) & (self.high < np.inf)).any())


@dataclass(frozen=True, eq=False)
class Series:
    """One asset's readings in the order of time. `repairs` are the times from which it is as new."""

    time: Array
    value: Array
    repairs: Array


@dataclass(frozen=True, eq=False)
class Readings:
    assets: Mapping[str, Series]
    clock: Clock
    quantity: str
