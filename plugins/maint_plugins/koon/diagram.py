"""Reduced, ordered decision diagrams for structures whose members are shared, and for networks.

A function is the number of a node. A node tests how many units of one variable work; equal nodes are made once.
Bryant, "Graph-based algorithms for Boolean function manipulation" (1986), with variables of several values.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from maint_plugins.koon.layers import MOST_BRANCHES, Layers, TooLarge
from maintcli.plugin import limits

FALSE, TRUE = 0, 1
MOST_STEPS = limits.DIAGRAM_STEPS


class Diagrams:
    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = sizes
        self.steps_left = MOST_STEPS
        self._level = [len(sizes), len(sizes)]
        self._deepest = [0, 0]
        self._branches: list[tuple[int, ...]] = [(), ()]
        self._nodes: dict[tuple[int, tuple[int, ...]], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._closures = {FALSE: FALSE, TRUE: TRUE}

    def spend(self, steps: int) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            raise TooLarge

    def deepest(self, function: int) -> int:
        """The last level that the function tests."""
        if self._deepest[function] < 0:
            self._deepest[function] = max(self._level[function], *[self.deepest(b) for b in self._branches[function]])
        return self._deepest[function]

    def node(self, level: int, branches: Sequence[int]) -> int:
        self.spend(len(branches))
        key = (level, tuple(branches))
        if key[1].count(branches[0]) == len(branches):
            return branches[0]
        if key not in self._nodes:
            self._nodes[key] = len(self._level)
            self._level.append(level)
            self._deepest.append(-1)
            self._branches.append(key[1])
        return self._nodes[key]

    def at_least(self, level: int, count: int) -> int:
        return self.node(level, [FALSE] * count + [TRUE] * (self.sizes[level] + 1 - count))

    def choose(self, test: int, then: int, otherwise: int) -> int:
        if test == TRUE or then == otherwise:
            return then
        if test == FALSE:
            return otherwise
        if then == TRUE and otherwise == FALSE:
            return test
        key = (test, TRUE if then == test else then, FALSE if otherwise == test else otherwise)
        if (chosen := self._choices.get(key)) is None:
            level = min(self._level[test], self._level[then], self._level[otherwise])
            a = self._split(test, level)
            b = self._split(then, level)
            c = self._split(otherwise, level)
            if len(a) == 2:
                branches = [self.choose(a[0], b[0], c[0]), self.choose(a[1], b[1], c[1])]
            else:
                branches = [self.choose(x, y, z) for x, y, z in zip(a, b, c, strict=True)]
            chosen = self._choices[key] = self.node(level, branches)
        return chosen

    def vote(self, members: Sequence[Sequence[int]], k: int) -> int:
        """At least k work. Each member is its functions "at least 1 works", "at least 2 work", and so on."""
        members = sorted(members, key=lambda steps: -self.deepest(steps[0]))
        to_come, counted = sum(map(len, members)), 0
        enough = {0: TRUE}
        for steps in members:
            to_come, counted, before = to_come - len(steps), counted + len(steps), enough
            enough = {0: TRUE}
            for needed in range(max(1, k - to_come), min(k, counted) + 1):
                self.spend(len(steps))
                function = before.get(needed, FALSE)
                for working, step in enumerate(steps[:needed], 1):
                    function = self.choose(step, before.get(needed - working, FALSE), function)
                enough[needed] = function
        return enough[k]

    def minimal_cuts(self, works: int) -> int:
        """True where the system is down, but any one more working unit would bring it up."""
        found: dict[tuple[int, int], int] = {(len(self.sizes), FALSE): TRUE}

        def cuts(level: int, function: int) -> int:
            if function == TRUE:
                return FALSE
            if (level, function) not in found:
                branches = self._split(function, level)
                pairs = zip(branches, (*branches[1:], TRUE), strict=True)
                minimal = [FALSE if a == b else self.choose(b, cuts(level + 1, a), FALSE) for a, b in pairs]
                found[level, function] = self.node(level, minimal)
            return found[level, function]

        return cuts(0, works)

    def or_worse(self, function: int) -> int:
        """True wherever repairing some units would make `function` true."""
        if function not in self._closures:
            branches = [self.or_worse(branch) for branch in self._branches[function]]
            for value in range(len(branches) - 2, -1, -1):
                branches[value] = self.choose(branches[value], TRUE, branches[value + 1])
            self._closures[function] = self.node(self._level[function], branches)
        return self._closures[function]

    def layers(self, function: int) -> Layers:
        layers, nodes, total = [], [function], 0
        for level, size in enumerate(self.sizes):
            place = {FALSE: 0, TRUE: 1} if level == len(self.sizes) - 1 else {}
            rows = [[place.setdefault(b, len(place)) for b in self._split(node, level)] for node in nodes]
            layers.append(np.array(rows, np.int32))
            nodes, total = list(place), total + len(rows) * (size + 1)
            if total > MOST_BRANCHES / 2:
                raise TooLarge
        return layers

    def _split(self, function: int, level: int) -> tuple[int, ...]:
        return self._branches[function] if self._level[function] == level else (function,) * (self.sizes[level] + 1)


@contextmanager
def deep_recursion(levels: int) -> Iterator[None]:
    """The operations recurse once per variable. Python calls to Python take no room on the machine's stack."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + 6 * levels)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)
