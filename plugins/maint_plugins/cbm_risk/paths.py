"""Possible futures of the true value, and when each first passes a limit."""

from dataclasses import dataclass

import numpy as np

from maint_plugins.cbm_risk.noise import Noise
from maint_plugins.cbm_risk.posterior import Draws
from maintcli.numerics import Array

# Where the trend is left to maint, the future may run faster or slower than any curve says, by about this share.
PACE = 0.1
# On this share of paths it also gathers pace, by this much on average over one more history.
GATHERING, GAIN = 0.25, 0.6
_FAR = 1e6


@dataclass(frozen=True, eq=False)
class Paths:
    """`values` has a row for each of `times`. A life beyond the last of these is infinite."""

    times: Array
    values: Array
    lives: Array


def simulate(
    noise: Noise, draws: Draws, times: Array, limits: tuple[float, float], free: bool, random: np.random.Generator
) -> Paths:
    count = len(draws.level)
    haste = np.exp(PACE * free * random.standard_normal(count))
    gain = free * (random.random(count) < GATHERING) * random.exponential(GAIN, count)
    curve = draws.curves.at(1 + times[:, None] * haste * (1 + gain * np.minimum(times[:, None], 1)))
    values, beyond = noise.future(
        draws.scores, draws.state, times, np.diff(curve, axis=0) / np.diff(times)[:, None], random
    )
    values = (values + draws.level + draws.rise * curve).clip(-_FAR, _FAR)
    excess = np.maximum(limits[0] - values, values - limits[1]) + beyond
    step, every = (excess >= 0).argmax(0), np.arange(count)
    before, after = excess[step - 1, every], excess[step, every]
    share = np.where(step > 0, after / np.maximum(after - before, 1e-300), 0.0)
    lives = np.where(after >= 0, times[step] - share * (times[step] - times[step - 1]), np.inf)
    return Paths(times, values, np.sort(lives))
