"""Which intervals to try. All of a short list of combinations; otherwise one plan at a time, closing in on a range."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from maint_plugins.montecarlo.spec import Interval, Intervals

GRID = 13
MOST_COMBINATIONS = 200
_ZOOMS = 2
_SWEEPS = 4

Merits = Callable[[Sequence[Intervals]], Sequence[float]]


def options(interval: Interval) -> list[float | None]:
    if interval.kind == "range":
        low, high = interval.times
        return [*sorted({low, high, *(_within(t, interval) for t in np.geomspace(low, high, GRID)[1:-1])}), None]
    return [*interval.times, None] if interval.kind == "list" else [*interval.times]


def expected_trials(choices: Sequence[Interval]) -> int:
    sizes = [len(options(choice)) for choice in choices]
    first = math.prod(sizes) if math.prod(sizes) <= MOST_COMBINATIONS else 2 * sum(sizes)
    return first + 4 * _ZOOMS * sum(choice.kind == "range" for choice in choices)


def with_one(intervals: Intervals, plan: int, interval: float | None) -> Intervals:
    return (*intervals[:plan], interval, *intervals[plan + 1 :])


def explore(choices: Sequence[Interval], merits: Merits) -> dict[Intervals, float]:
    """Every candidate that was tried, with its merit."""
    tried: dict[Intervals, float] = {}

    def best_after(candidates: Sequence[Intervals]) -> Intervals:
        fresh = [candidate for candidate in dict.fromkeys(candidates) if candidate not in tried]
        tried.update(zip(fresh, merits(fresh), strict=True))
        return best_of(tried)

    grids = [options(choice) for choice in choices]
    if math.prod(map(len, grids)) <= MOST_COMBINATIONS:
        starts = list(itertools.product(*grids))
    else:
        # Plans that pay only together, such as stops that coincide, are missed from a start with none.
        starts = [
            tuple(grid[round(share * (len(grid) - 1))] for grid in grids) for share in np.linspace(0, 1, GRID + 1)
        ]
    best = best_after(starts)
    for _ in range(_SWEEPS):
        before = best
        for plan, (choice, grid) in enumerate(zip(choices, grids, strict=True)):
            best = best_after([with_one(best, plan, time) for time in (*grid, *_in_step(best, plan, choice))])
            for _ in range(_ZOOMS if choice.kind == "range" else 0):
                best = best_after([with_one(best, plan, time) for time in _closer(tried, best, plan, choice)])
        if best == before or len(choices) == 1:
            break
    return tried


def best_of(tried: dict[Intervals, float]) -> Intervals:
    """Of equals, the one with the least planned work."""
    return max(tried, key=lambda candidate: (tried[candidate], [time or math.inf for time in candidate]))


def along(candidates: Sequence[Intervals], through: Intervals, plan: int) -> list[Intervals]:
    """Those that carry out this plan and are otherwise like `through`, by their interval."""
    line = (c for c in candidates if c[plan] and with_one(c, plan, None) == with_one(through, plan, None))
    return sorted(line, key=lambda candidate: candidate[plan] or 0.0)


def _closer(tried: dict[Intervals, float], best: Intervals, plan: int, choice: Interval) -> list[float]:
    """Between the best interval that is carried out and each of its neighbours."""
    line = along(list(tried), best, plan)
    at = line.index(max(line, key=tried.__getitem__))
    times = [candidate[plan] or 0.0 for candidate in line[max(at - 1, 0) : at + 2]]
    return [_within(t, choice) for low, high in itertools.pairwise(times) for t in np.geomspace(low, high, 4)[1:-1]]


def _in_step(best: Intervals, plan: int, choice: Interval) -> list[float]:
    others = (time for index, time in enumerate(best) if time and index != plan and choice.kind == "range")
    multiples = (time * factor for time in others for factor in (0.25, 0.5, 1, 2, 3, 4))
    return [time for time in multiples if choice.times[0] <= time <= choice.times[1]]


def _within(time: float, choice: Interval) -> float:
    """To three digits, or as many more as a narrow range needs."""
    low, high = choice.times
    digits = max(3, 2 + math.ceil(math.log10(high / (high - low))))
    return min(max(float(f"{time:.{digits}g}"), low), high)
