"""One asset's readings since a repair, on a scale that does not depend on any unit."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from maintcli.numerics import Array
from maintcli.records import Series

MOST_READINGS = 600
_JITTER, _FILLED = 0.15, 0.8


@dataclass(frozen=True, eq=False)
class History:
    """The mean of the readings at each time, less the gauge's bias, and that mean's variance from the gauge."""

    time: Array
    value: Array
    variance: Array

    def __getitem__(self, which: Array | slice) -> "History":
        return History(self.time[which], self.value[which], self.variance[which])

    def __len__(self) -> int:
        return len(self.time)

    @property
    def span(self) -> float:
        return float(self.time[-1] - self.time[0])

    @cached_property
    def spacing(self) -> float:
        return float(np.median(np.diff(self.time)))

    @cached_property
    def slots(self) -> Array | None:
        """The readings' places on an even grid, if they lie on one and fill most of it."""
        steps = np.diff(self.time) / self.spacing
        whole = steps.round()
        if whole.min() < 1 or np.abs(steps - whole).max() > _JITTER or len(steps) < _FILLED * whole.sum():
            return None
        return np.append(0, whole.cumsum()).astype(int)

    def thinned(self) -> "History":
        """Of very many readings, every so many, with the last."""
        return self[np.arange(len(self) - 1, -1, -int(np.ceil(len(self) / MOST_READINGS)))[::-1]]


@dataclass(frozen=True, eq=False)
class Scaled:
    """Time runs from 0 to 1. Values count from the last reading, in units of `size`, which has the sign of wear."""

    time: Array
    value: Array
    variance: Array
    zero: float
    size: float


def scaled(history: History, limits: tuple[float, float]) -> Scaled:
    value = history.value
    nearest = min(abs(limit - value[-1]) for limit in limits)
    size = max(float(np.ptp(value)), float(np.sqrt(history.variance.mean()))) or 1e-3 * nearest or 1.0
    rises = value[-1] >= value[0] if np.isfinite(limits).all() else np.isfinite(limits[1])
    size = size if rises else -size
    time = (history.time - history.time[0]) / history.span
    return Scaled(time, (value - value[-1]) / size, history.variance / size**2, float(value[-1]), size)


def sample_scatter(series: Series) -> float:
    """The standard deviation among readings of one time; 0 if few show it."""
    _, sample, sizes = np.unique(series.time, return_inverse=True, return_counts=True)
    spare = len(sample) - len(sizes)
    deviations = series.value - (np.bincount(sample, series.value) / sizes)[sample]
    return float(np.sqrt(deviations @ deviations / spare)) if spare >= 4 else 0.0


def histories(series: Series, bias: float, sd: float) -> list[History]:
    """One for each stretch between repairs; the last may be empty."""
    time, sample, sizes = np.unique(series.time, return_inverse=True, return_counts=True)
    whole = History(time, np.bincount(sample, series.value) / sizes - bias, sd**2 / sizes)
    cuts = [0, *np.unique(np.searchsorted(time, series.repairs[series.repairs > time[0]])), len(time)]
    return [whole[first:last] for first, last in pairwise(cuts)]


def jump_back(history: History, limits: tuple[float, float]) -> int | None:
    """The last reading that lies suddenly, and lastingly, much further from the limit than the one before."""
    if len(history) < 4:
        return None
    middle = np.median(history.value[:3]) if np.isfinite(limits).all() else None
    wear = (
        np.abs(history.value - middle) if middle is not None else history.value * (1 if np.isfinite(limits[1]) else -1)
    )
    steps = np.diff(wear)
    usual = max(1.5 * float(np.median(np.abs(steps - np.median(steps)))), float(np.sqrt(2 * history.variance.max())))
    reached = (wear - np.minimum.accumulate(wear))[:-1]
    # A single high reading goes up as far as it comes down.
    spike = np.append(False, steps[:-1] > -0.7 * steps[1:])
    found = np.flatnonzero((steps < -5 * usual) & (steps < -0.3 * reached) & (reached > 3 * usual) & ~spike)
    return int(found[-1]) + 1 if len(found) else None


def stray_reading(history: History) -> int | None:
    """The reading that lies furthest from both its neighbours, or as the first from the second, if that is very far."""
    if len(history) < 6:
        return None
    steps = np.diff(history.value)
    steps -= np.median(steps / np.diff(history.time)) * np.diff(history.time)
    usual = max(
        1.5 * float(np.median(np.abs(steps))), float(np.sqrt(2 * history.variance.max())), 1e-3 * np.ptp(history.value)
    )
    both = np.where(steps[:-1] * steps[1:] < 0, np.minimum(np.abs(steps[:-1]), np.abs(steps[1:])), 0.0)
    away = np.append(abs(steps[0]) / 2 if abs(steps[1]) < abs(steps[0]) / 4 else 0.0, both)
    return int(away.argmax()) if away.max() > 7 * usual else None


def excess(history: History, limits: tuple[float, float]) -> Array:
    """How far each reading is past a limit; negative within."""
    return np.asarray(np.maximum(limits[0] - history.value, history.value - limits[1]))
