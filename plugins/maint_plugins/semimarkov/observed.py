"""What a log shows without a model, and how far chance may have moved it."""

import numpy as np
from scipy import special

from maint_plugins.semimarkov.long_run import LongRun
from maintcli.numerics import Array
from maintcli.records import Log
from maintcli.results import Estimate

FEWEST_ASSETS = 5
NO_CAUSE = "(not given)"
_MOMENTS = 4000


def by_asset(log: Log, up: Array) -> tuple[Array, Array, Array]:
    """Each asset's time under observation, its time down, and its number of stops."""
    spells = log.spells
    down = ~up[spells.state]
    stops = ~down & (spells.following >= 0) & ~up[spells.following]
    time, downtime, count = (
        np.bincount(spells.asset, each) for each in (spells.duration, spells.duration * down, stops)
    )
    return time, downtime, count


def margin(log: Log, up: Array, run: LongRun) -> float:
    """Half the 95 % interval of the availability's logit.

    The variance is the larger of two: that among single stays, if assets are alike, and that among assets.
    """
    spells, values = log.spells, np.zeros(len(log.states))
    values[log.cycle] = run.values
    time, downtime, _ = by_asset(log, up)
    down = downtime.sum() / time.sum()
    if not 0 < down < 1:
        return np.inf
    gained = (down - ~up[spells.state]) * spells.duration
    moved = spells.following >= 0
    reach = _reach((gained + values[spells.following] - values[spells.state])[moved])
    if log.fleet >= FEWEST_ASSETS:
        reach = max(reach, _reach(down * time - downtime))
    return float(reach / (time.sum() * down * (1 - down)))


def _reach(surprises: Array) -> float:
    """Student's bound on their sum. Where a few carry the variance, it has few degrees of freedom."""
    largest, size = np.abs(surprises).max(), len(surprises)
    if size < 4 or not largest:
        return np.inf if size < 4 else 0.0
    squares = (surprises / largest) ** 2
    freedom = min(size - 1, 2 * squares.sum() ** 2 / max(size * squares.var(), 1e-300))
    return float(special.stdtrit(freedom, 0.975) * largest * np.sqrt(squares.sum() * size / (size - 1)))


def around(share: float, half_width: float) -> Estimate:
    if half_width == np.inf or not 0 < share < 1:
        return Estimate(share, 0.0, 1.0)
    low, high = special.expit(special.logit(share) + np.array([-half_width, half_width]))
    return Estimate(share, min(share, float(low)), max(share, float(high)))


def after_step(log: Log, step: float) -> Array:
    """Where assets were one step after evenly spread moments in each state; NaN where the window is too short."""
    spells, size = log.spells, len(log.states)
    offset = spells.asset * 2 * (log.until - log.since) - log.since
    usable = np.maximum(np.minimum(spells.end, log.until - step) - spells.start, 0)
    shares, starts = np.full((size, size), np.nan), spells.start + offset
    for state in range(size):
        if len(mine := np.flatnonzero((spells.state == state) & (usable > 0))):
            passed = np.cumsum(usable[mine])
            points = (np.arange(_MOMENTS) + 0.5) * passed[-1] / _MOMENTS
            spell = np.searchsorted(passed, points)
            later = starts[mine[spell]] + usable[mine[spell]] - (passed[spell] - points) + step
            shares[state] = (
                np.bincount(spells.state[np.searchsorted(starts, later, "right") - 1], minlength=size) / _MOMENTS
            )
    return shares


def by_cause(log: Log, up: Array) -> list[tuple[str, float, int]]:
    """Each cause with its downtime and stops, the greatest first. Within a stop, a row with none keeps the last."""
    rows = log.rows
    down = ~up[rows.state]
    begins = down & (rows.first | ~np.roll(down, 1))
    blank = np.array([not name for name in log.causes] + [True])
    cause = rows.cause[np.maximum.accumulate(np.where(begins | ~blank[rows.cause], np.arange(len(down)), 0))]
    new = begins | (cause != np.roll(cause, 1))
    times, stops = (np.bincount(cause[down], each[down], len(log.causes)) for each in (rows.duration, new))
    order = np.argsort(-times, kind="stable")
    return [(log.causes[n] or NO_CAUSE, float(times[n]), int(stops[n])) for n in order if times[n] > 0]
