"""A decision diagram laid out in layers, one per variable, so that a layer is one step of array arithmetic.

A variable's value is how many of its units work. `layers[i][node, value]` is a node of the next layer; after the
last layer, node 0 is "false" and node 1 "true". Sums of products give both chances, and nothing is subtracted.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from maintcli.numerics import Array

Layers = list[Array]

MOST_BRANCHES = 20_000_000


class TooLarge(Exception):
    """A diagram would outgrow its limit."""


def counting(sizes: Sequence[int], k: int, exactly: bool = False) -> Layers:
    """The counting recursion for "at least k work". A node is the number still needed, within what can matter."""
    left = sum(sizes)
    enough = -1 if exactly else 0
    first = last = k
    layers, branches = [], 0
    for size in sizes:
        branches += (last - first + 1) * (size + 1)
        if branches > MOST_BRANCHES:
            raise TooLarge
        left -= size
        needed = np.arange(first, last + 1, dtype=np.int32)[:, None] - np.arange(size + 1, dtype=np.int32)
        first, last = max(first - size, enough), min(last, left + 1)
        layers.append(np.minimum(np.maximum(needed, first), last) - first)
    layers[-1] = (layers[-1] + first == 0).astype(np.int32)
    return layers


def chances(layers: Layers, weights: Sequence[Array]) -> Array:
    """The chances of false and true. `weights[i][value, case]` is the chance of that value of variable i."""
    *_, root = _outcomes(layers, weights, keep=False)
    # Below the normal range of floats a product stops shrinking, and is only noise.
    return np.where(root[0] < 1e-305, 0.0, root[0])


def conditionals(layers: Layers, weights: Sequence[Array]) -> Iterator[tuple[Array, Array]]:
    """For one case and each variable: the chances of false and true given each value, and the gain of each step up."""
    outcomes = [outcome[..., 0] for outcome in _outcomes(layers, weights, keep=True)][::-1]
    reach: Array = np.ones(1)
    for layer, weight, ahead in zip(layers, weights, outcomes[1:], strict=True):
        false, true = ahead[layer, 0], ahead[layer, 1]
        # Of the two equal differences, the one between the smaller numbers has the digits.
        step = np.where(true[:, 1:] < false[:, :-1], np.diff(true), -np.diff(false))
        yield np.stack([reach @ false, reach @ true]), reach @ np.maximum(step, 0)
        reach = np.bincount(layer.ravel(), np.outer(reach, weight).ravel(), len(ahead))


def exact_sum(layers: Layers, weights: Sequence[Sequence[int]]) -> int:
    """The sum, over the paths to true, of the products of their whole-number weights."""
    totals = np.array([0, 1], object)
    for layer, weight in zip(layers[::-1], weights[::-1], strict=True):
        totals = totals[layer] @ np.array(weight, object)
    return int(totals[0])


def _outcomes(layers: Layers, weights: Sequence[Array], keep: bool) -> list[Array]:
    """From the last layer to the first, the chances [node, false or true, case]."""
    kept = [np.eye(2)[:, :, None] * np.ones(weights[0].shape[1])]
    for layer, weight in zip(layers[::-1], weights[::-1], strict=True):
        ahead = kept[-1] if keep else kept.pop()
        if len(weight) == 2:
            kept.append(ahead.take(layer[:, 0], 0) * weight[0] + ahead.take(layer[:, 1], 0) * weight[1])
        else:
            kept.append(np.einsum("nvoc,vc->noc", ahead[layer], weight))
    return kept
