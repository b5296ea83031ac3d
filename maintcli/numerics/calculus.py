"""Integrals and crossings of functions that are cheapest to evaluate at many points in one call.

scipy.integrate.quad and scipy.optimize.brentq ask for one point at a time.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Legendre

from maintcli.errors import AnalysisError
from maintcli.numerics.arrays import Array

_ORDER = 8
_MOST_PANELS = 20_000


def integral(function: Callable[[Array], Array], knots: Array, tolerance: float = 1e-11) -> float:
    """Adaptive Gauss-Lobatto quadrature, to a relative tolerance. Its nodes include the ends: it misses no step."""
    basis = Legendre.basis(_ORDER)
    nodes = np.concatenate([[-1], basis.deriv().roots().real, [1]])
    weights = 2 / (_ORDER * (_ORDER + 1) * basis(nodes) ** 2)

    def panels(low: Array, high: Array) -> Array:
        points = (low + high)[:, None] / 2 + (high - low)[:, None] / 2 * nodes
        return np.asarray(function(points.ravel()).reshape(points.shape) @ weights * (high - low) / 2)

    low, high = knots[:-1], knots[1:]
    whole, settled = panels(low, high), 0.0
    while len(low) < _MOST_PANELS:
        middle = (low + high) / 2
        low, high = np.concatenate([low, middle]), np.concatenate([middle, high])
        halves = panels(low, high)
        error = np.abs(halves.reshape(2, -1).sum(0) - whole)
        if np.isnan(error).any():
            break
        unsettled = np.tile(error > tolerance * abs(settled + halves.sum()), 2)
        settled += float(halves[~unsettled].sum())
        if not unsettled.any():
            return settled
        low, high, whole = low[unsettled], high[unsettled], halves[unsettled]
    raise AnalysisError("An integral did not converge.")


def crossing(passed: Callable[[Array], Array], low: float, high: float) -> float:
    """The first point at which `passed` is true, given that it is false at `low`, true at `high`, and turns once."""
    while high - low > 1e-14 * max(1.0, abs(low), abs(high)):
        points = np.linspace(low, high, 17)
        first = int(np.append(passed(points[1:-1]), True).argmax())
        low, high = float(points[first]), float(points[first + 1])
    return high
