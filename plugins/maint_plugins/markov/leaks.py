"""Repairs that are charged on one way out and not on another.

Such a cost counts only the repairs that end the priced way, and so it can rise when a repair gets faster.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from maint_plugins.markov.chain import Chain, Charge
from maint_plugins.markov.classes import steps_from
from maintcli.numerics import Array

BEGUN = {"cost": "cost_if_begun", "labour": "labour_if_begun"}


@dataclass(frozen=True)
class Leak:
    measure: str
    state: int
    unpriced: Array
    price: float


def find(chain: Chain) -> list[Leak]:
    return [leak for measure in BEGUN for leak in _leaks(chain, measure)]


def with_comparison(chain: Chain, leaks: list[Leak]) -> Chain:
    """The chain with further measures, in which every repair begun is charged."""
    leaking = {leak.measure for leak in leaks}
    copies = [replace(charge, measure=BEGUN[charge.measure]) for charge in chain.charges if charge.measure in leaking]
    missing = [Charge(BEGUN[leak.measure], "", "transition", leak.price, leak.unpriced) for leak in leaks]
    return replace(chain, charges=[*chain.charges, *copies, *missing])


def _leaks(chain: Chain, measure: str) -> Iterator[Leak]:
    arcs = chain.arcs
    if not any(charge.basis == "transition" for charge in chain.charges):
        return
    price = np.full(len(arcs.source), np.nan)
    for charge in chain.charges:
        if charge.measure == measure and charge.basis == "transition":
            price[charge.where] = charge.amount
    # A price on a failure is charged when the work begins. One on the way back is charged when it ends.
    depth = steps_from(arcs, chain.start)
    nearer = depth[arcs.target] < depth[arcs.source]
    moves = (arcs.source != arcs.target) & np.isfinite(depth[arcs.source])
    finishes = moves & (price > 0) & np.where(chain.up[arcs.source], nearer, nearer | chain.up[arcs.target])
    finishes &= chain.up[arcs.target] | ~chain.up[arcs.source]
    for state in np.unique(arcs.source[finishes]):
        priced = finishes & (arcs.source == state)
        # A further failure only interrupts the work, if it can go on or be finished from there.
        goes_on = arcs.source[(arcs.target == state) | (finishes & np.isin(price, price[priced]))]
        interrupts = (depth[arcs.target] > depth[state]) & np.isin(arcs.target, goes_on)
        if (unpriced := moves & (arcs.source == state) & np.isnan(price) & ~interrupts).any():
            mean_price = float(np.average(price[priced], weights=arcs.rate[priced]))
            yield Leak(measure, int(state), np.flatnonzero(unpriced), mean_price)
