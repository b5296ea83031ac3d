"""An axis: round limits, ticks and their labels, and values to points."""

import math
from collections.abc import Iterable

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from maintcli.results import Axis
from maintcli.wording import quantity

MOST_DECADES = 40


class Scale:
    def __init__(self, axis: Axis, values: Iterable[float | None], most_ticks: int = 5) -> None:
        self._axis = axis
        if len(axis.ticks) > 1:
            self.ticks = [tick for tick, _ in axis.ticks]
            self.labels = [label for _, label in axis.ticks]
            return
        usable = [v for v in values if v is not None and math.isfinite(v) and (v > 0 or not axis.log)]
        low, high = min(usable, default=1.0), max(usable, default=1.0)
        self.ticks = _decades(low, high, most_ticks) if axis.log else _round_values(low, high, most_ticks)
        if axis.style == "probability" and high <= 1 < self.ticks[-1]:
            self.ticks = [*(tick for tick in self.ticks if tick < 1 - 1e-13), 1.0]
        self.labels = [self._label(tick) for tick in self.ticks]

    def points(self, values: ArrayLike, start: float, end: float) -> NDArray[np.float64]:
        """Where values lie on an axis drawn from `start` to `end`; NaN for those that it cannot show."""
        numbers, limits = np.asarray(values, dtype=float), np.array([self.ticks[0], self.ticks[-1]])
        if self._axis.log:
            numbers = np.log10(np.where(numbers >= limits[0] * (1 - 1e-9), numbers, np.nan))
            limits = np.log10(limits)
        return np.asarray(start + (end - start) * (numbers - limits[0]) / (limits[1] - limits[0]))

    def _label(self, tick: float) -> str:
        """With as many digits as tell the ticks apart."""
        digits = 3
        if not self._axis.log and tick:
            digits = max(3, 2 + math.ceil(math.log10(abs(tick) / (self.ticks[1] - self.ticks[0]))))
        if self._axis.style == "probability":
            return quantity(100 * tick, "%", digits)
        return ("+" if self._axis.style == "change" and tick > 0 else "") + quantity(tick, digits=digits)


def _round_values(low: float, high: float, most: int) -> list[float]:
    if high - low <= 1e-12 * max(abs(low), abs(high)):
        low, high = min(low, 0.0), max(high, 0.0) or float(low == 0)
    size = 10.0 ** math.floor(math.log10(high - low))  # the locator takes a very short span for none
    ticks = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low / size, high / size)
    return [round(float(tick), 9) * size for tick in ticks]


def _decades(low: float, high: float, most: int) -> list[float]:
    last = math.ceil(math.log10(high) - 1e-9)
    first = max(min(math.floor(math.log10(low) + 1e-9), last - 1), last - MOST_DECADES)
    step = math.ceil((last - first) / most)
    return [10.0**power for power in range(last, first - step, -step)][::-1]
