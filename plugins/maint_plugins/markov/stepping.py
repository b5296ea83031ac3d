"""p(t) on a large chain, by uniformization: a Poisson mixture of the powers of one positive matrix.

Its work grows with the time, so it goes in stages that double. Once the fast changes have died away, what is left
lies in a small Krylov space, from which any later time follows at once. That short cut is taken only when two
stages in a row predict the same.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse, special

from maint_plugins.markov.chain import Arcs
from maintcli.numerics import Array

MOST_WORK = 4e10
AGREEMENT = 3e-8
_FIRST_JUMPS = 100.0
_FREE_WORK = 1e9
_FIRST_BASIS, _LARGEST_BASIS, _MOST_BASIS_CELLS = 30, 160, 100_000_000


def course(arcs: Arcs, start: int, rewards: Array, times: Array, last_asked: float, work: float) -> tuple[Array, Array]:
    """For each time, the expected value of each column of `rewards` and its integral; NaN where not reached."""
    out = arcs.sparse.sum(1)
    speed = 1.02 * float(out.max()) or 1.0
    jumps = sparse.csr_array(arcs.sparse / speed + sparse.diags_array(1 - out / speed)).T
    step_work = jumps.nnz + 3 * arcs.size + 20_000
    end = last_asked or min(times.max(), max(_FREE_WORK / step_work, 10) / speed)
    point, total = np.full((2, len(times), rewards.shape[1]), np.nan)
    here, now, gathered = np.eye(1, arcs.size, start)[0], 0.0, np.zeros(rewards.shape[1])
    earlier, vectors = None, _FIRST_BASIS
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
            guess[:, later] = _projected(jumps, out > 0, here, rewards, speed * (times[later] - now), vectors)
            work -= vectors * (step_work + vectors * arcs.size)
            vectors = max(vectors, min(3 * vectors // 2, _LARGEST_BASIS, _MOST_BASIS_CELLS // arcs.size))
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


def _projected(
    jumps: sparse.csc_array, moving: Array, here: Array, rewards: Array, means: Array, vectors: int
) -> Array:
    """Values and integrals after so many more jumps. States that are never left count through the flow into them."""
    kept = rewards * ~moving[:, None]
    if not (here * moving).any():
        return np.array([np.ones((len(means), 1)) * (here @ kept), means[:, None] * (here @ kept)])
    # In these units the matrix is nearly symmetric, and its slow rates come out accurately.
    scale = np.sqrt(np.maximum(here, 1e-250))
    first = here * moving / scale
    basis, small = _arnoldi(lambda z: jumps @ (z * scale) * moving / scale - z, first, vectors)
    # Rounding noise brings growing modes into the space. They have no part in the answer.
    small, turn, size = linalg.schur(small, sort=lambda real, _: real < 1e-12)
    outputs = turn[:, :size].T @ (basis @ (scale[:, None] * np.hstack([rewards, jumps.T @ kept])))
    # Two more columns make the exponential give its first and second integral.
    widened = np.zeros((size + 2, size + 2))
    widened[:size, :size], widened[:size, -1], widened[-1, -2] = small[:size, :size], turn[0, :size], 1
    with np.errstate(all="ignore"):
        exponentials = np.linalg.norm(first) * np.array([_exponential(widened, mean) for mean in means])[:, :size]
    value = exponentials[..., :size] @ turn[0, :size]
    once = exponentials[..., -1]
    twice = exponentials[..., -2]
    own, inflow = np.hsplit(outputs, 2)
    return np.array(
        [value @ own + once @ inflow + here @ kept, once @ own + twice @ inflow + means[:, None] * (here @ kept)]
    )


def _exponential(matrix: Array, factor: float) -> Array:
    """scipy.linalg.expm alone scales such a matrix too little, and is then wrong in the fifth digit."""
    squarings = max(0, math.ceil(math.log2(8 * factor)))
    return np.linalg.matrix_power(linalg.expm(matrix * (factor / 2**squarings)), 2**squarings)


def _arnoldi(apply: Callable[[Array], Array], first: Array, vectors: int) -> tuple[Array, Array]:
    """An orthonormal basis, in rows, of the Krylov space, and the operator within it."""
    basis, small = np.zeros((vectors + 1, len(first))), np.zeros((vectors + 1, vectors))
    basis[0] = first / np.linalg.norm(first)
    for size in range(1, vectors + 1):
        ahead = apply(basis[size - 1])
        for _ in range(2):
            shares = basis[:size] @ ahead
            ahead -= shares @ basis[:size]
            small[:size, size - 1] += shares
        small[size, size - 1] = np.linalg.norm(ahead)
        if small[size, size - 1] < 1e-15:
            break
        basis[size] = ahead / small[size, size - 1]
    return basis[:size], small[:size, :size]
