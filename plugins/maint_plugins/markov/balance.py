"""The balance equations of an irreducible chain, and their adjoint: by elimination while that is quick, then sparse."""

import numpy as np

from maint_plugins.markov.chain import Arcs
from maintcli import numerics
from maintcli.numerics import Array

MOST_DENSE_STATES = 2048
NEGLIGIBLE = 1e-280


def stationary(arcs: Arcs) -> Array:
    if arcs.size > MOST_DENSE_STATES:
        from maint_plugins.markov import sparse

        return sparse.stationary(arcs)
    return numerics.stationary(arcs.matrix())


def relative_values(arcs: Arcs, probability: Array, excess: Array) -> Array:
    """Solve Q g = -excess, column by column, up to a constant."""
    if arcs.size > MOST_DENSE_STATES:
        from maint_plugins.markov import sparse

        return sparse.relative_values(arcs, probability, excess)
    order = np.argsort(np.arange(arcs.size) != probability.argmax(), kind="stable")
    values = np.empty_like(excess)
    values[order] = numerics.relative_values(arcs.matrix()[np.ix_(order, order)], excess[order])
    return values


def imbalance(arcs: Arcs, probability: Array) -> float:
    """The largest difference between the flows into and out of a state, relative to them."""
    flow = arcs.flow(probability)
    out, into = arcs.leaving(flow), np.bincount(arcs.target, flow, arcs.size)
    larger = np.maximum(out, into)
    counted = (larger > NEGLIGIBLE) & (larger > NEGLIGIBLE * arcs.rate.max(initial=0))
    return float((np.abs(out - into)[counted] / larger[counted]).max(initial=0))
