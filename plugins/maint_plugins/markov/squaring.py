"""p(t) = p(0) exp(Q t), and its integral, by scaling and squaring.

The first short step is a series of terms that are all positive, and each squaring is followed by making the rows
sum to 1 again. Small probabilities so keep their relative accuracy, which scipy.linalg.expm does not promise,
and the work grows with the logarithm of the time. All times share one ladder of steps, 2**k long.
"""

import math

import numpy as np

from maintcli.numerics import Array

TERMS = 12
JUMPS_PER_STEP = 1 / 8
# Products of smaller numbers leave the range of a float, and processors are slow there.
NEGLIGIBLE = 1e-300


def course(rates: Array, start: int, rewards: Array, times: Array) -> tuple[Array, Array]:
    """For each time, the expected value of each column of `rewards`, and its integral since time zero."""
    speed, jumps = _uniformized(rates)
    # Even the shortest time takes many steps, so that it reaches states far from the start.
    shortest = times[times > 0].min(initial=1 / speed)
    step = 2.0 ** math.floor(math.log2(JUMPS_PER_STEP * min(1 / speed, shortest / len(rates))))
    here = np.zeros((len(times), len(rates)))
    here[:, start] = 1
    here, spent = _short_step(here, jumps, speed, np.fmod(times, step)[:, None])
    gathered = spent @ rewards
    ahead, spent = _short_step(np.eye(len(rates)), jumps, speed, np.array(step))
    gain = spent @ rewards
    while step <= times.max(initial=0):
        taken = np.fmod(times, 2 * step) >= step
        gathered[taken] += here[taken] @ gain
        here[taken] = here[taken] @ ahead
        gain, ahead, step = gain + ahead @ gain, _squared(ahead), 2 * step
    return here @ rewards, gathered


def limit(rates: Array, start: int) -> Array:
    """p(t) once it no longer changes."""
    ahead = (np.eye(len(rates)) + _uniformized(rates)[1]) / 2
    for _ in range(1100):
        ahead, before = _squared(ahead), ahead
        if np.allclose(ahead, before, rtol=1e-12, atol=0):
            break
    return np.asarray(ahead[start])


def _uniformized(rates: Array) -> tuple[float, Array]:
    out = rates.sum(1)
    speed = float(out.max()) or 1.0
    return speed, (rates + np.diag(speed - out)) / speed


def _short_step(here: Array, jumps: Array, speed: float, length: Array) -> tuple[Array, Array]:
    """Where the rows of `here` are after `length`, and the time they spent in each state."""
    mean = speed * length
    poisson = [np.exp(-mean) * mean**count / math.factorial(count) for count in range(TERMS + 2)]
    after, spent = np.zeros_like(here), np.zeros_like(here)
    for count in range(TERMS + 1):
        after += poisson[count] * here
        spent += sum(poisson[count + 1 :]) / speed * here
        here = here @ jumps
    return after, spent


def _squared(ahead: Array) -> Array:
    ahead = ahead @ ahead
    ahead[ahead < NEGLIGIBLE] = 0
    return np.asarray(ahead / ahead.sum(1, keepdims=True))
