"""Which states are reached, which are only passed through, and which are never left."""

from dataclasses import dataclass

import numpy as np

from maint_plugins.markov.chain import Arcs
from maintcli.numerics import Array, reachable

# scipy.sparse takes longer to import than a small chain takes to solve.
MOST_STATES_WITHOUT_SCIPY = 300


@dataclass(frozen=True)
class Classes:
    """The states reached from `start`: the closed classes, and those that lead to one."""

    start: int
    reached: Array
    closed: list[Array]
    passing: Array


def classify(arcs: Arcs, start: int) -> Classes:
    reached, label = (_by_closure if arcs.size <= MOST_STATES_WITHOUT_SCIPY else _by_search)(arcs, start)
    is_open = np.zeros(arcs.size, bool)
    if label.any():
        is_open[label[arcs.source[label[arcs.source] != label[arcs.target]]]] = True
    closed = np.flatnonzero(reached & ~is_open[label])
    closed = closed[np.argsort(label[closed], kind="stable")]
    groups = np.split(closed, np.flatnonzero(np.diff(label[closed])) + 1)
    return Classes(start, reached, sorted(groups, key=lambda group: group[0]), np.flatnonzero(reached & is_open[label]))


def steps_from(arcs: Arcs, start: int) -> Array:
    """The fewest transitions that lead to each state; infinite if none do."""
    steps = np.full(arcs.size, np.inf)
    front, count = np.array([start]), 0
    while len(front):
        steps[front] = count
        ahead = arcs.target[steps[arcs.source] == count]
        front, count = ahead[np.isinf(steps[ahead])], count + 1
    return steps


def _by_closure(arcs: Arcs, start: int) -> tuple[Array, Array]:
    links = np.zeros((arcs.size, arcs.size), bool)
    links[arcs.source, arcs.target] = True
    leads = reachable(links)
    return leads[start], (leads & leads.T).argmax(1)


def _by_search(arcs: Arcs, start: int) -> tuple[Array, Array]:
    from scipy.sparse import csgraph

    count, label = csgraph.connected_components(arcs.sparse, connection="strong")
    reached = np.full(arcs.size, count == 1)
    if count > 1:
        reached[csgraph.breadth_first_order(arcs.sparse, start, return_predecessors=False)] = True
    return reached, label
