"""Minimal cut sets: how many there are, and the most probable, found without listing the rest.

A module's cut sets are the paths to "true" in a diagram. They are taken best first: each path found offers its
side turns as further candidates. A module in a cut set stands for each of its own cut sets in turn.
"""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, count, islice

import numpy as np

from maint_plugins.koon import layers
from maint_plugins.koon.evaluation import Part, States
from maint_plugins.koon.layers import Layers, TooLarge
from maint_plugins.koon.modules import Leaf, Module
from maintcli.numerics import Array
from maintcli.plant import Gate

_LOG_ZERO = -1e6
Unit = tuple[Leaf, int]


@dataclass(frozen=True)
class Cut:
    log_probability: float
    units: tuple[Unit, ...]


class _Lazy:
    """A list that is filled as far as it is read."""

    def __init__(self, source: Iterator[Cut]) -> None:
        self._source = source
        self._read: list[Cut] = []

    def get(self, rank: int) -> Cut | None:
        if rank >= len(self._read):
            self._read += islice(self._source, rank + 1 - len(self._read))
        return self._read[rank] if rank < len(self._read) else None


class CutSets:
    def __init__(self, root: Module, states: States) -> None:
        self._root, self._states = root, states
        self._layers = {part: _cut_layers(part) for part in root.walk() if isinstance(part, Module)}

    def total(self) -> int:
        totals: dict[Part, int] = {}
        for module, diagram in self._layers.items():
            ways = [_choices(p.size) if isinstance(p, Leaf) else [totals[p], 1] for p in module.parts]
            totals[module] = layers.exact_sum(diagram, ways)
        return totals[self._root]

    def most_probable(self) -> Iterator[Cut]:
        return iter(_Search(self._root, self._layers, self._states))


class _Search:
    """A turn is a way on from a node: so many units working, and the set of failed ones of that rank."""

    def __init__(self, module: Module, diagrams: dict[Module, Layers], states: States) -> None:
        self._parts, self._layers = module.parts, diagrams[module]
        self._options: dict[tuple[int, int], _Lazy] = {}
        self._logs = []
        for level, part in enumerate(module.parts):
            if isinstance(part, Leaf):
                self._logs.append(_log_all_failed(states[part][:, 0]))
                continue
            self._options[level, 0] = _Lazy(iter(_Search(part, diagrams, states)))
            first = self._options[level, 0].get(0)
            self._logs.append(np.array([first.log_probability if first else -np.inf, 0.0]))
        self._best = [np.array([-np.inf, 0.0])]
        for layer, log in zip(self._layers[::-1], self._logs[::-1], strict=True):
            self._best.append((self._best[-1][layer] + log).max(1))
        self._best.reverse()
        self._turns: list[tuple[float, int, int, int, int, int, Cut]] = []
        self._ways: dict[tuple[int, int], list[int]] = {}
        self._ticket = count()

    def __iter__(self) -> Iterator[Cut]:
        if self._best[0][0] > -np.inf:
            empty = Cut(0.0, ())
            self._offer(0, 0, self._best_turn(0, 0, empty), 0, empty)
        while self._turns:
            _, _, first, node, working, rank, cut = heapq.heappop(self._turns)
            for level in range(first, len(self._layers)):
                if level > first:
                    working, rank = self._best_turn(level, node, cut), 0
                if working < self._parts[level].size and (taken := self._option(level, working, rank)):
                    if self._option(level, working, rank + 1):
                        self._offer(level, node, working, rank + 1, cut)
                    cut = Cut(cut.log_probability + taken.log_probability, cut.units + taken.units)
                node = self._layers[level].item(node, working)
            yield cut

    def _option(self, level: int, working: int, rank: int) -> Cut | None:
        if (level, working) not in self._options:
            self._options[level, working] = _Lazy(_failures(self._parts[level], working, self._logs[level][working]))
        return self._options[level, working].get(rank)

    def _offer(self, level: int, node: int, working: int, rank: int, before: Cut) -> None:
        later = self._option(level, working, rank) if rank else None
        log = later.log_probability if later else self._logs[level][working]
        bound = before.log_probability + log + self._best[level + 1][self._layers[level][node, working]]
        heapq.heappush(self._turns, (-bound, next(self._ticket), level, node, working, rank, before))

    def _best_turn(self, level: int, node: int, before: Cut) -> int:
        """Offer the other ways on from a node, and return the best."""
        if (level, node) not in self._ways:
            values = self._best[level + 1][self._layers[level][node]] + self._logs[level]
            self._ways[level, node] = np.argsort(-values, kind="stable")[: np.isfinite(values).sum()].tolist()
        best, *others = self._ways[level, node]
        for working in others:
            self._offer(level, node, working, 0, before)
        return best


def _log_all_failed(state: Array) -> Array:
    """For each number n, the log of the chance that all units but n given ones have failed."""
    size = len(state) - 1
    logs, failed = np.zeros(size + 1), np.arange(size, -1, -1)
    for number in range(1, size + 1):
        state = state * np.maximum(failed - number + 1, 0) / (size - number + 1)
        if not (total := state.sum()):
            logs[: size - number + 1] = _LOG_ZERO
            break
        state, logs[size - number] = state / total, logs[size - number + 1] + math.log(total)
    return logs


def _cut_layers(module: Module) -> Layers:
    if module.diagrams:
        if module.minimal_cuts is None:
            raise TooLarge
        return module.diagrams.layers(module.minimal_cuts)
    sizes = [part.size for part in module.parts]
    needed = min(module.block.k, sum(sizes)) if isinstance(module.block, Gate) else 1
    return layers.counting(sizes, needed - 1, exactly=True)


def _failures(part: Part, working: int, log: float) -> Iterator[Cut]:
    assert isinstance(part, Leaf)
    for numbers in combinations(range(part.size), part.size - working):
        yield Cut(float(log), tuple((part, number) for number in numbers))


def _choices(size: int) -> list[int]:
    ways = [1]
    for taken in range(size):
        ways.append(ways[-1] * (size - taken) // (taken + 1))
    return ways
