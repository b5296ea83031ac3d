"""The frequencies of being in j, r changes after i, against the r-th power of the embedded matrix.

The pairs overlap and the matrix is estimated, so the p-value comes from chains simulated with that matrix.
"""

import numpy as np

from maint_plugins.semimarkov.contingency import FEWEST, Outcome, resampled_p
from maintcli.numerics import Array
from maintcli.records import Log

STEPS = (2, 3)
DRAWS = 399
_PIECE, _MOST_SPELLS, _MOST_STATES = 100, 10_000, 60


def frequencies(log: Log, steps: int) -> tuple[Array, Array]:
    """The counts of r-step pairs, and the power that should give their shares."""
    spells, size = log.spells, len(log.states)
    same = spells.asset[steps:] == spells.asset[:-steps]
    pairs = (spells.state[:-steps] * size + spells.state[steps:])[same]
    return np.bincount(pairs, minlength=size**2).reshape(size, size), np.linalg.matrix_power(_matrix(log.counts), steps)


def test(log: Log, random: np.random.Generator) -> Outcome:
    size, paths = len(log.states), _pieces(log, random)
    counts = _counts(paths[None], 1, size)[0]
    branches = (counts > 0).sum(1) > 1
    if counts[branches].sum() < FEWEST or size > _MOST_STATES:
        return Outcome()
    bounds = (_matrix(counts).cumsum(1).clip(0, 1) + np.arange(size)[:, None]).ravel()
    drawn = np.repeat(paths[None], DRAWS, 0)
    for place in range(1, paths.shape[1]):
        going = np.flatnonzero(paths[:, place] >= 0)
        before = drawn[:, going, place - 1]
        drawn[:, going, place] = (
            np.searchsorted(bounds, before + random.random(before.shape) * (1 - 1e-9), "right") % size
        )
    statistic, simulated = float(_statistic(paths[None], size)[0]), _statistic(drawn, size)
    return Outcome(resampled_p(simulated, statistic), statistic, "resampling") if simulated.max() > 1e-9 else Outcome()


def _matrix(counts: Array) -> Array:
    """A state that was never left is taken to last."""
    counts = counts + np.eye(counts.shape[-1]) * (counts.sum(-1, keepdims=True) == 0)
    return np.asarray(counts / counts.sum(-1, keepdims=True))


def _pieces(log: Log, random: np.random.Generator) -> Array:
    """The assets' sequences of states in pieces, one a row, filled up with -1; of a long log, a sample."""
    spells = log.spells
    every = np.arange(len(spells.state))
    place = (every - np.maximum.accumulate(np.where(spells.first, every, 0))) % _PIECE
    piece = np.cumsum(place == 0) - 1
    lengths = np.bincount(piece)
    order = random.permutation(np.flatnonzero(lengths > 1))
    chosen = order[np.cumsum(lengths[order]) <= _MOST_SPELLS][: _MOST_SPELLS // 10]
    row = np.full(len(lengths), -1)
    row[chosen] = np.arange(len(chosen))
    paths, kept = np.full((len(chosen), lengths.max()), -1, np.int16), row[piece] >= 0
    paths[row[piece[kept]], place[kept]] = spells.state[kept]
    return paths


def _counts(paths: Array, steps: int, size: int) -> Array:
    row, place = np.nonzero(paths[0, :, steps:] >= 0)
    pairs = (
        paths[:, row, place].astype(int) * size
        + paths[:, row, place + steps]
        + np.arange(len(paths))[:, None] * size**2
    )
    return np.bincount(pairs.ravel(), minlength=len(paths) * size**2).reshape(-1, size, size)


def _statistic(paths: Array, size: int) -> Array:
    matrix, total = _matrix(_counts(paths, 1, size)), np.zeros(len(paths))
    for steps in STEPS:
        counts = _counts(paths, steps, size)
        expected = counts.sum(2, keepdims=True) * np.linalg.matrix_power(matrix, steps)
        total += ((counts - expected) ** 2 / (expected + 1)).sum((1, 2))
    return total
