"""Where a chain ends up, and how long it lasts until its first failure.

Both questions become one of balance: a chain that starts again whenever it leaves some states is irreducible
on them, and its flows out say where it leaves and how soon.
"""

from dataclasses import dataclass

import numpy as np

from maint_plugins.markov import balance
from maint_plugins.markov.chain import Arcs, Part
from maint_plugins.markov.classes import Classes, classify
from maintcli.numerics import Array


@dataclass(frozen=True)
class Balanced:
    part: Part
    probability: Array

    @property
    def exit_flow(self) -> Array:
        arcs, exits = self.part.arcs, self.part.exits
        return np.asarray(self.probability[..., arcs.source[exits]] * arcs.rate[..., exits])


@dataclass(frozen=True)
class LongRun:
    """`endings` is the chance of each closed class; `passage` is solved only where there are several."""

    probability: Array
    endings: Array
    closed: list[Balanced]
    passage: Balanced | None


@dataclass(frozen=True)
class Life:
    """The up states that are reached before the first failure. Unless `certain`, it may never come."""

    states: Array
    certain: bool


def solve(arcs: Arcs, classes: Classes) -> LongRun:
    closed = [_balanced(arcs.within(states)) for states in classes.closed]
    variants = arcs.rate.shape[:-1]
    endings, passage = np.ones((*variants, 1)), None
    if len(closed) > 1:
        passage = _balanced(arcs.within(classes.passing, classes.start))
        flows = np.zeros((*variants, len(closed)), arcs.rate.dtype)
        np.add.at(flows.T, ending_of_exits(arcs, classes, passage.part), passage.exit_flow.T)
        endings = flows / flows.sum(-1, keepdims=True)
    probability = np.zeros((*variants, arcs.size), arcs.rate.dtype)
    for index, piece in enumerate(closed):
        probability[..., piece.part.states] = endings[..., [index]] * piece.probability
    return LongRun(probability, endings, closed, passage)


def ending_of_exits(arcs: Arcs, classes: Classes, passage: Part) -> Array:
    ending = np.zeros(arcs.size, int)
    for index, states in enumerate(classes.closed):
        ending[states] = index
    return np.asarray(ending[arcs.target[passage.kept][passage.exits]])


def life(arcs: Arcs, up: Array, start: int) -> Life:
    if not up[start]:
        return Life(np.zeros(0, int), certain=True)
    states = np.flatnonzero(up)
    classes = classify(arcs.within(states).arcs, int(np.searchsorted(states, start)))
    only_failure = [group.tolist() for group in classes.closed] == [[len(states)]]
    return Life(states[classes.reached[: len(states)]], only_failure)


def mean_life(arcs: Arcs, first_life: Life, start: int) -> Array:
    if not len(first_life.states) or not first_life.certain:
        return np.full(arcs.rate.shape[:-1], 0.0 if first_life.certain else np.inf)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        return np.asarray(1 / _balanced(arcs.within(first_life.states, start)).exit_flow.sum(-1))


def _balanced(part: Part) -> Balanced:
    return Balanced(part, balance.stationary(part.arcs))
