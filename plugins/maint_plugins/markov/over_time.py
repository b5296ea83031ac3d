"""Availability, reliability and totals as time passes from the start."""

from dataclasses import dataclass

import numpy as np

from maint_plugins.markov import balance, squaring
from maint_plugins.markov.chain import Arcs, Chain
from maint_plugins.markov.long_run import Life
from maintcli.numerics import Array

ALWAYS_SQUARED = 400


@dataclass(frozen=True)
class Course:
    """Per measure, its expected rate at each time and its mean since the start."""

    times: Array
    point: dict[str, Array]
    mean: dict[str, Array]
    reliability: Array
    unreliability: Array


def solve(chain: Chain, life: Life, times: Array, last_asked: float) -> Course:
    """On a large chain, times after `last_asked`, and any that would take too long, get NaN."""
    rewards = np.column_stack([reward.by_state(chain.arcs) for reward in chain.rewards.values()])
    point, total = _course(chain.arcs, chain.start, rewards, times, last_asked)
    mean = np.divide(total, times[:, None], out=point.copy(), where=times[:, None] > 0)
    return Course(
        times,
        dict(zip(chain.rewards, point.T, strict=True)),
        dict(zip(chain.rewards, mean.T, strict=True)),
        *_survival(chain, life, times, last_asked),
    )


def _survival(chain: Chain, life: Life, times: Array, last_asked: float) -> tuple[Array, Array]:
    if not len(life.states):
        return np.zeros(len(times)), np.ones(len(times))
    arcs = chain.arcs.within(life.states).arcs
    alive = np.arange(arcs.size) < len(life.states)
    start = int(np.searchsorted(life.states, chain.start))
    shares = _course(arcs, start, np.column_stack([alive, ~alive]).astype(float), times, last_asked)[0]
    return shares[:, 0], shares[:, 1]


def _course(arcs: Arcs, start: int, rewards: Array, times: Array, last_asked: float) -> tuple[Array, Array]:
    if arcs.size > ALWAYS_SQUARED:
        from maint_plugins.markov import stepping

        can_square = arcs.size <= balance.MOST_DENSE_STATES
        work = stepping.MOST_WORK / 50 if can_square else stepping.MOST_WORK
        point, total = stepping.course(arcs, start, rewards, times, last_asked, work)
        if not can_square or not np.isnan(point[times <= last_asked]).any():
            return point, total
    return squaring.course(arcs.matrix(), start, rewards, times)
