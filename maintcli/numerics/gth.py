"""The long run of an irreducible Markov chain: p Q = 0 with sum(p) = 1.

States are eliminated from the last to the second. Each pivot is the sum of the rates that leave its state,
so nothing is ever subtracted and every probability keeps its relative accuracy. numpy.linalg.solve does not:
on a stiff chain it returns 5e-22, or a negative number, where 7.2e-34 is right.

Grassmann, Taksar and Heyman, "Regenerative analysis and steady state distributions for Markov chains",
Operations Research 33 (1985).
"""

import numpy as np

from maintcli.errors import AnalysisError
from maintcli.numerics.arrays import Array


def stationary(rates: Array) -> Array:
    """`rates[..., i, j]` is the rate, or probability, from i to j; the diagonal is ignored.

    Leading axes hold chains that are solved at once. Complex rates carry derivatives.
    """
    factors, pivots, first = _eliminate(rates)
    # Each weight is mantissa * 2**exponent: on a long chain their ratios pass the range of a float.
    mantissa, exponent = np.ones_like(pivots), np.zeros(pivots.shape)
    for k in range(1, pivots.shape[-1]):
        before = slice(first[k], k)
        inflow = factors[..., before, k]
        exponents = np.where(inflow != 0, exponent[..., before], -1e9)
        largest = exponents.max(-1)
        weight = (mantissa[..., before] * inflow * np.exp2(exponents - largest[..., None])).sum(-1) / pivots[..., k]
        shift = np.maximum(np.frexp(weight.real)[1], -1000).astype(float)
        mantissa[..., k], exponent[..., k] = weight * np.exp2(-shift), largest + shift
    weights = mantissa * np.exp2(exponent - exponent.max(-1, keepdims=True))
    return np.asarray(weights / weights.sum(-1, keepdims=True))


def relative_values(rates: Array, excess: Array) -> Array:
    """Solve Q g = -excess with g[0] = 0, for each column of `excess`, whose long-run mean is zero.

    g[i] is the excess gathered on the way from i to state 0: put a probable state first.
    """
    factors, pivots, _ = _eliminate(rates)
    values = np.array(excess, dtype=float)
    for k in range(len(pivots) - 1, 0, -1):
        values[k] = (values[k] + factors[k, k + 1 :] @ values[k + 1 :]) / pivots[k]
    values[0] = 0
    for k in range(1, len(pivots)):
        values[k] += factors[k, :k] @ values[:k]
    return values


def reachable(links: Array) -> Array:
    """Whether j can be reached from i, in no step or more."""
    reach = links | np.eye(len(links), dtype=bool)
    for _ in range(len(links).bit_length()):
        reach = reach.astype(np.float32) @ reach > 0
    return np.asarray(reach)


def _eliminate(rates: Array) -> tuple[Array, Array, Array]:
    """Crout's order, within the band of the matrix.

    Afterwards, in the chain watched only in states 0 to k, factors[:k, k] are the rates into k, pivots[k] is
    the rate out of k, and factors[k, :k] are the probabilities of where k leads.
    """
    factors = np.array(rates, dtype=np.result_type(rates, float))
    size = factors.shape[-1]
    linked = (factors != 0).reshape(-1, size, size).any(0)
    linked |= linked.T | np.eye(size, dtype=bool)
    first = np.minimum.accumulate(linked.argmax(1)[::-1])[::-1]
    last = np.searchsorted(first, np.arange(size), side="right")
    pivots = np.ones(factors.shape[:-1], factors.dtype)
    for k in range(size - 1, 0, -1):
        kept, gone, this = slice(first[k], k), slice(k + 1, last[k]), slice(k, k + 1)
        factors[..., this, kept] += factors[..., this, gone] @ factors[..., gone, kept]
        factors[..., kept, this] += factors[..., kept, gone] @ factors[..., gone, this]
        pivots[..., k] = factors[..., k, kept].sum(-1)
        if not (pivots[..., k].real > 1e-290).all():
            raise AnalysisError("Some states are linked too weakly to be weighed against each other.")
        factors[..., k, kept] /= pivots[..., this]
    return factors, pivots, first
