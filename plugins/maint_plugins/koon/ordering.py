"""An order of the variables that keeps a decision diagram small.

A tie is a set of variables that the structure relates. The diagram must remember something for each tie that is
begun and not finished, so the best of a few orders is the one with the fewest open at once.
"""

import heapq
from collections.abc import Sequence

import numpy as np


def good_order(count: int, ties: Sequence[frozenset[int]]) -> list[int]:
    """Variables are numbered as they first appear in the case, and that order competes too."""
    ties = [tie for tie in dict.fromkeys(ties) if len(tie) > 1]
    orders = [list(range(count)), _finishing(count, ties, 1), _finishing(count, ties, -1)]
    return min(orders, key=lambda order: _log_size(order, ties))


def _finishing(count: int, ties: Sequence[frozenset[int]], age_sign: int) -> list[int]:
    """Always go on with the open tie that is nearest to its end: among those the oldest, or the youngest."""
    ties_of: list[list[int]] = [[] for _ in range(count)]
    for index, tie in enumerate(ties):
        for variable in tie:
            ties_of[variable].append(index)
    left = [len(tie) for tie in ties]
    waiting = [iter(sorted(tie)) for tie in ties]
    unbound = iter(range(count))
    order: dict[int, None] = {}
    open_ties: list[tuple[int, int, int]] = []
    while len(order) < count:
        while open_ties and open_ties[0][0] != left[open_ties[0][2]]:
            heapq.heappop(open_ties)
        variable = next(v for v in (waiting[open_ties[0][2]] if open_ties else unbound) if v not in order)
        order[variable] = None
        for index in ties_of[variable]:
            left[index] -= 1
            if left[index]:
                heapq.heappush(open_ties, (left[index], age_sign * len(order), index))
    return list(order)


def _log_size(order: list[int], ties: Sequence[frozenset[int]]) -> float:
    position = {variable: index for index, variable in enumerate(order)}
    change = np.zeros(len(order))
    for tie in ties:
        places = [position[variable] for variable in tie]
        change[min(places)] += 1
        change[max(places)] -= 1
    return float(np.logaddexp2.reduce(np.cumsum(change)))
