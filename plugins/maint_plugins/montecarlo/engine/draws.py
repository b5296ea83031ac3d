"""Random times. Each takes one random number and one cubic from a table, whatever its distribution.

A stream is a counter, hashed by SplitMix64 (Steele, Lea and Flood, 2014). A unit's stream moves on once per life,
so its nth life and the stop that ends it get the same random numbers under every plan.
"""

import math

import numpy as np

from maint_plugins.montecarlo.engine.jit import called, inlined
from maint_plugins.montecarlo.engine.records import HAZARD_POINTS, HIGHEST_LOG_HAZARD, LOWEST_LOG_HAZARD, Record
from maintcli.numerics import Array

STEP = np.uint64(0x9E3779B97F4A7C15)
FOR_STOP, FOR_WARNING = np.uint64(0x5851F42D4C957F2D), np.uint64(0xD1342543DE82EF95)
_FIRST, _SECOND = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_LOG_HAZARD_STEP = (HIGHEST_LOG_HAZARD - LOWEST_LOG_HAZARD) / (HAZARD_POINTS - 1)


@inlined
def hashed(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * _FIRST
    state = (state ^ (state >> np.uint64(27))) * _SECOND
    return state ^ (state >> np.uint64(31))


@inlined
def uniform(state: np.uint64) -> float:
    return (float(hashed(state) >> np.uint64(12)) + 0.5) * 2.0**-52


@called
def _observed(quantiles: Array, first: int, chance: float) -> float:
    low, high = first, first + int(quantiles[first, 3]) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if chance <= quantiles[middle, 0] else (middle + 1, high)
    return float(np.float64(quantiles[low, 1]) + quantiles[low, 2])


@inlined
def draw(quantiles: Array, distribution: Record, state: np.uint64) -> float:
    """One bit picks the tail. The exponent and first three bits of the rest, as a float, pick the cell."""
    if distribution.table < 0:
        return _observed(quantiles, len(quantiles) + distribution.table, uniform(state))
    random = hashed(state)
    bits = np.float64(np.int64(random >> np.uint64(11)) | 1).view(np.int64)
    row = np.uint64(distribution.table + np.int64(random & np.uint64(1)) + 2 * ((bits >> 49) - (1023 << 3)))
    x = (bits & (2**49 - 1)) * 2.0**-49
    value = (quantiles[row, 0] + x * quantiles[row, 1]) + x * x * (quantiles[row, 2] + x * quantiles[row, 3])
    time: float = max(distribution.shift + distribution.scale * value, 0.0)
    return time


@called
def life_beyond(hazards: Array, part: Record, age: float, state: np.uint64) -> float:
    """The age at failure of a unit that has lasted to `age`: where its cumulative hazard has grown by Exp(1)."""
    growth = -math.log(uniform(state))
    if part.shape > 0:
        return float(part.life.scale * ((age / part.life.scale) ** part.shape + growth) ** (1 / part.shape))
    ages = hazards[part.hazard_table]
    cell = min(int(np.searchsorted(ages, age, side="right")), HAZARD_POINTS - 1) - 1
    if cell >= 0:
        within = (age - ages[cell]) / max(ages[cell + 1] - ages[cell], 1e-300)
        growth += math.exp(min(LOWEST_LOG_HAZARD + (cell + within) * _LOG_HAZARD_STEP, 700.0))
    position = max((math.log(growth) - LOWEST_LOG_HAZARD) / _LOG_HAZARD_STEP, 0.0)
    cell = min(int(position), HAZARD_POINTS - 2)
    return float(max(age, ages[cell] + (position - cell) * (ages[cell + 1] - ages[cell])))
