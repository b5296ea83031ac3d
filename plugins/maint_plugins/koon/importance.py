"""How much one unit of each component matters to the system."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from maint_plugins.koon import layers
from maint_plugins.koon.diagram import FALSE, MOST_STEPS, deep_recursion
from maint_plugins.koon.evaluation import Bearing, Part, States
from maint_plugins.koon.layers import TooLarge
from maint_plugins.koon.modules import Leaf, Module
from maintcli.numerics import Array


@dataclass(frozen=True)
class Importance:
    """A measure is None where it is not defined, or would take too long."""

    leaf: Leaf
    birnbaum: float
    criticality: float | None
    fussell_vesely: float | None
    raw: float | None
    rrw: float | None
    # The share of the system's failures that would go if none of the component's units failed.
    whole: float | None


def measures(root: Module, states: States, bearings: Mapping[Part, Bearing]) -> list[Importance]:
    down = float(states[root][0, 0])
    completes = dict(_completions(root, states, 1.0))
    found = []
    for leaf in root.leaves:
        failed, others = _one_unit(states[leaf][:, 0])
        bearing, completed = bearings[leaf], completes[leaf]
        birnbaum = float(others @ bearing.gain)
        if not down:
            found.append(Importance(leaf, birnbaum, None, None, None, None, None))
            continue
        if_failed = float(others @ bearing.given[0, :-1])
        if_working = float(others @ bearing.given[0, 1:])
        in_cut = None if completed is None else min(1.0, float(failed @ completed) / down)
        criticality = min(1.0, float(failed @ bearing.gain) / down)
        reduction = down / if_working if if_working else math.inf
        whole = min(1.0, float(np.cumsum(states[leaf][:-1, 0]) @ bearing.gain) / down)
        found.append(Importance(leaf, birnbaum, criticality, in_cut, if_failed / down, reduction, whole))
    return sorted(found, key=lambda item: (-(item.whole or 0), -item.birnbaum))


def _one_unit(state: Array) -> tuple[Array, Array]:
    """By the number of its fellows that work: the chance of that with this unit failed, and of that at all."""
    size = len(state) - 1
    failed = state[:-1] * np.arange(size, 0, -1) / size
    return failed, failed + state[1:] * np.arange(1, size + 1) / size


def _completions(module: Module, states: States, outside: float | None) -> Iterator[tuple[Leaf, Array | None]]:
    """Given a failed unit and so many working fellows, the chance that a minimal cut set with it has failed."""
    for part, chance in zip(module.parts, _local_completions(module, states), strict=True):
        whole = None if chance is None or outside is None else chance * outside
        if isinstance(part, Leaf):
            yield part, whole
        else:
            yield from _completions(part, states, None if whole is None else float(whole[0]))


def _local_completions(module: Module, states: States) -> list[Array | None]:
    weights = [states[part] for part in module.parts]
    if not (diagrams := module.diagrams):
        # In a vote, every set of failures that stops it holds a minimal one with any unit that has failed.
        return [given[0, :-1] for given, _ in layers.conditionals(module.layers, weights)]
    found: list[Array | None] = []
    if (minimal := module.minimal_cuts) is None:
        return [None] * len(module.parts)
    diagrams.steps_left = MOST_STEPS // 2
    try:
        for level, part in enumerate(module.parts):
            with deep_recursion(len(module.parts)):
                with_it = diagrams.choose(diagrams.at_least(level, part.size), FALSE, minimal)
                failed = diagrams.layers(diagrams.or_worse(with_it))
            diagrams.spend(sum(layer.size // 4 + 5 for layer in failed))
            certain = np.eye(part.size + 1)[:, :-1]
            cases = [certain if i == level else np.repeat(w, part.size, 1) for i, w in enumerate(weights)]
            found.append(layers.chances(failed, cases)[1])
    except TooLarge:
        return [None] * len(module.parts)
    return found
