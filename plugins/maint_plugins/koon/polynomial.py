"""The reliability of equal, independent units as a polynomial in their reliability p, with exact coefficients."""

from math import comb

from maint_plugins.koon import layers
from maint_plugins.koon.evaluation import Part
from maint_plugins.koon.modules import Leaf, Module
from maintcli.plant import Gate

MOST_UNITS = 200
MOST_VOTERS = 2000


def coefficients(root: Module) -> dict[int, int] | None:
    """By power, without the zeros; None for too many units."""
    count = sum(leaf.size for leaf in root.leaves)
    is_vote = not root.diagrams and all(isinstance(part, Leaf) for part in root.parts)
    if is_vote and isinstance(root.block, Gate) and count <= MOST_VOTERS:
        k = root.block.k
        return {j: (-1) ** (j - k) * comb(j - 1, k - 1) * comb(count, j) for j in range(k, count + 1)}
    if count > MOST_UNITS:
        return None
    # No coefficient exceeds 3**count, so the value at a p above twice that has them as its digits.
    p = 1 << (2 * count + 2)
    values: dict[Part, list[int]] = {}
    for part in root.walk():
        if isinstance(part, Leaf):
            values[part] = [comb(part.size, n) * p**n * (1 - p) ** (part.size - n) for n in range(part.size + 1)]
        else:
            works = layers.exact_sum(part.layers, [values[inner] for inner in part.parts])
            values[part] = [1 - works, works]
    rest, found = values[root][1], {}
    for power in range(count + 1):
        rest, digit = divmod(rest + p // 2, p)
        found[power] = digit - p // 2
    return {power: digit for power, digit in found.items() if digit}
