"""Chances through the tree of modules: upward to the system, and back down to what each part means for it.

The state of a part is an array [number of working units, case]; for a module that is [down, up].
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from maint_plugins.koon import layers
from maint_plugins.koon.modules import Leaf, Module
from maintcli.numerics import Array

Part = Module | Leaf
States = dict[Part, Array]
_CELLS = 2_000_000
_DIRECT_UNITS = 30


@dataclass(frozen=True)
class Bearing:
    """The system's chances [down or up, working units of the part], and what each further working unit gains."""

    given: Array
    gain: Array


def binomial(count: int, works: Array, fails: Array) -> Array:
    """[number working, case]. scipy.stats.binom takes only one of the two chances, and so loses one tail."""
    if count == 1:
        return np.array([fails, works])
    working = np.arange(count + 1)[:, None]
    if count <= _DIRECT_UNITS:
        return np.asarray(
            [[math.comb(count, n)] for n in range(count + 1)] * works**working * fails ** (count - working)
        )
    with np.errstate(divide="ignore"):
        log_works, log_fails = (np.maximum(np.log(chance), -1e4) for chance in (works, fails))
    chances = np.exp(_log_choices(count) + working * log_works + (count - working) * log_fails)
    return np.asarray(chances / chances.sum(0))


def upward(root: Module, state_of: Callable[[Leaf], Array]) -> States:
    states: States = {}
    for part in root.walk():
        if isinstance(part, Leaf):
            states[part] = state_of(part)
        else:
            states[part] = layers.chances(part.layers, [states[inner] for inner in part.parts])
    return states


def in_batches(root: Module, state_of: Callable[[Leaf, Array], Array], cases: Array) -> Array:
    """The system's [down or up, case], a few cases at a time so that memory stays bounded."""
    width = sum(p.size + 1 if isinstance(p, Leaf) else max(layer.size for layer in p.layers) for p in root.walk())

    def batch(some: Array) -> Array:
        return upward(root, lambda leaf: state_of(leaf, some))[root]

    return np.hstack([batch(some) for some in np.array_split(cases, min(len(cases), 1 + len(cases) * width // _CELLS))])


def downward(module: Module, states: States, own: Bearing | None = None) -> Iterator[tuple[Part, Bearing]]:
    """For a single case, the bearing of the module and of everything in it."""
    own = own or Bearing(np.eye(2), np.ones(1))
    yield module, own
    local = layers.conditionals(module.layers, [states[part] for part in module.parts])
    for part, (given, gain) in zip(module.parts, local, strict=True):
        bearing = Bearing(own.given @ given, own.gain * gain)
        yield from downward(part, states, bearing) if isinstance(part, Module) else ((part, bearing),)


@lru_cache(maxsize=8)
def _log_choices(count: int) -> Array:
    factorials = np.array([math.lgamma(n + 1) for n in range(count + 1)])
    return np.asarray(factorials[-1] - factorials - factorials[::-1])[:, None]
