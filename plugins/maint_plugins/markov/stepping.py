"""p(t) on a large chain, by uniformization: a Poisson mixture of the powers of one positive matrix.

Its work grows with the time, so it goes in stages that double. Once the fast changes have died away, what is left
lies in a small Krylov space, from which any later time follows at once. That short cut is taken only when two
stages in a row predict the same.
"""

import math

import numpy as np
from scipy import linalg, sparse, special

from maint_plugins.markov.chain import Arcs, Array

MOST_WORK = 4e10
AGREEMENT = 1e-8
_FIRST_JUMPS = 100.0
_FREE_WORK = 1e9
_BASIS = 30


def course(arcs: Arcs, start: int, rewards: Array, times: Array, last_asked: float, work: float) -> tuple[Array, Array]:
    """For each time, the expected value of each column of `rewards` and its integral; NaN where not reached."""
    out = arcs.sparse.sum(1)
    speed = 1.02 * float(out.max()) or 1.0
    jumps = sparse.csr_array(arcs.sparse / speed + sparse.diags_array(1 - out / speed)).T
    step_work = jumps.nnz + 3 * arcs.size + 20_000
    end = last_asked or min(times.max(), max(_FREE_WORK / step_work, 10) / speed)
    point, total = np.full((2, len(times), rewards.shape[1]), np.nan)
    here, now, gathered = np.eye(1, arcs.size)[0], 0.0, np.zeros(rewards.shape[1])
    here = np.roll(here, start)
    earlier = None
    while now < end and work > 0:
        then = min(end, max(2 * now, _FIRST_JUMPS / speed))
        then = end if end < 2 * then else then
        within = (now <= times) & (times <= then)
        means = speed * (np.append(times[within], then) - now)
        here, values, sums, steps = _stage(jumps, here, rewards, means)
        point[within], total[within] = values[:-1], gathered + sums[:-1] / speed
        now, gathered, work = then, gathered + sums[-1] / speed, work - steps * step_work
        if (end - now) * speed > 4 * _FIRST_JUMPS:
            later = (now < times) & (times <= end)
            guess = np.full((2, *point.shape), np.nan)
            guess[:, later] = _projected(jumps, here, rewards, speed * (times[later] - now))
            guess[1] = gathered + guess[1] / speed
            if earlier is not None and np.allclose(guess[:, later], earlier[:, later], rtol=AGREEMENT, atol=1e-300):
                point[later], total[later] = np.maximum(guess[:, later], 0)
                break
            earlier = guess
    return point, total


def _stage(jumps: sparse.csc_array, here: Array, rewards: Array, means: Array) -> tuple[Array, Array, Array, int]:
    """The last of `means`, the expected numbers of jumps, is the end of the stage."""
    mean = means[-1]
    after, seen, largest = np.zeros_like(here), [], rewards.max(0)
    so_far = np.zeros(rewards.shape[1])
    for count in range(10**9):
        weight = math.exp(special.xlogy(count, mean) - mean - math.lgamma(count + 1))
        seen.append(here @ rewards)
        if weight > 1e-300:
            after += weight * here
            so_far += weight * seen[-1]
        # What is left of the Poisson sum must be small beside the smallest of the answers.
        if count > mean and (special.pdtrc(count, mean) * largest <= np.maximum(1e-14 * so_far, 1e-300)).all():
            break
        here = jumps @ here
    counts, values = np.arange(len(seen)), np.array(seen)
    weights = np.exp(special.xlogy(counts, means[:, None]) - means[:, None] - special.gammaln(counts + 1))
    point = weights / weights.sum(1, keepdims=True) @ values
    return after / after.sum(), point, special.pdtrc(counts, means[:, None]) @ values, len(seen)


def _projected(jumps: sparse.csc_array, here: Array, rewards: Array, means: Array) -> Array:
    """Arnoldi's method on the probabilities relative to the present ones, so that rare states count too."""
    scale = np.maximum(here, 1e-40 * (here @ rewards).clip(1e-250).min() / max(rewards.max(), 1))
    basis = np.zeros((_BASIS + 1, len(here)))
    small = np.zeros((_BASIS + 1, _BASIS))
    length = np.linalg.norm(here / scale)
    basis[0] = here / scale / length
    for size in range(1, _BASIS + 1):
        ahead = jumps @ (basis[size - 1] * scale) / scale - basis[size - 1]
        for _ in range(2):
            shares = basis[:size] @ ahead
            ahead -= shares @ basis[:size]
            small[:size, size - 1] += shares
        small[size, size - 1] = np.linalg.norm(ahead)
        if small[size, size - 1] < 1e-15:
            break
        basis[size] = ahead / small[size, size - 1]
    # One more column makes the exponential give its own integral.
    widened = np.zeros((size + 1, size + 1))
    widened[:size, :size], widened[0, size] = small[:size, :size], 1
    outputs = length * basis[:size] @ (scale[:, None] * rewards)
    with np.errstate(all="ignore"):
        exponentials = linalg.expm(means[:, None, None] * widened)
        return np.array([exponentials[:, :size, column] @ outputs for column in (0, size)])
