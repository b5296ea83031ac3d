"""The balance equations of a large irreducible chain, and their adjoint.

Both have the form x = P x + b, with P the chain of jumps or its transpose. A normwise residual says nothing about
rare states, so each round solves for a correction relative to the present x, and the rounds end only when every
equation holds relative to its own terms. Wide chains use BiCGSTAB, where sparse LU fills in; long and narrow ones
use LU, where BiCGSTAB crawls.
"""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from maint_plugins.markov.chain import Arcs
from maintcli.numerics import Array
from maintcli.plugin import AnalysisError

TOLERANCE = 1e-13
ADJOINT_TOLERANCE = 1e-11
NEGLIGIBLE = 1e-290
MOST_WORK = 4e10
_NARROW, _TOO_WIDE_FOR_LU = 400, 2000
_SHIFT = 1e-13


def stationary(arcs: Arcs) -> Array:
    jumps, out = _jumps(arcs)
    back = jumps.T
    flow = _solve(back, _depth(arcs), None, None)
    probability = flow / out
    return np.asarray(probability / probability.sum())


def relative_values(arcs: Arcs, probability: Array, excess: Array) -> Array:
    jumps, out = _jumps(arcs)
    flow, depth = probability * out / (probability @ out), _depth(arcs)
    return np.column_stack([_solve(jumps, depth, column / out, flow) for column in excess.T])


def _jumps(arcs: Arcs) -> tuple[sparse.csr_array, Array]:
    rates = arcs.sparse
    out = rates.sum(1)
    shares = rates.data / np.repeat(out, np.diff(rates.indptr))
    return sparse.csr_array((shares, rates.indices, rates.indptr), shape=rates.shape), out


def _depth(arcs: Arcs) -> int:
    """The most jumps that it takes to reach a state from the first."""
    order, before = csgraph.breadth_first_order(arcs.sparse, 0)
    state, depth = order[-1], 0
    while state:
        state, depth = before[state], depth + 1
    return depth


def _solve(matrix: sparse.csr_array | sparse.csc_array, depth: int, right: Array | None, flow: Array | None) -> Array:
    width = matrix.shape[0] / depth
    suits = {_by_krylov: depth < 50 or width > _NARROW, _by_lu: width < _TOO_WIDE_FOR_LU}
    for method in (method for method in suits if suits[method]):
        with np.errstate(all="ignore"):
            if (solution := method(matrix, depth, right, flow)) is not None:
                return solution
    raise AnalysisError(
        f"The equations of this chain of {matrix.shape[0]:,} states did not converge, so no figure is given. "
        "Merge like components with count, or simulate the plant with montecarlo."
    )


def _residual(matrix: sparse.csr_array | sparse.csc_array, x: Array, right: Array | None) -> tuple[Array, Array]:
    """What each equation lacks, and the size of its terms."""
    ahead = matrix @ x
    if right is None:
        return ahead - x, np.maximum(ahead + x, NEGLIGIBLE) / 2
    return right + ahead - x, np.maximum(np.abs(right) + matrix @ np.abs(x) + np.abs(x), NEGLIGIBLE)


def _by_krylov(
    matrix: sparse.csr_array | sparse.csc_array, depth: int, right: Array | None, flow: Array | None
) -> Array | None:
    size = matrix.shape[0]
    tolerance = TOLERANCE if right is None else ADJOINT_TOLERANCE
    x = np.eye(1, size)[0] if right is None else right
    for _ in range(depth + 10):
        x = 0.1 * x + 0.9 * (matrix @ x + (0 if right is None else right))
    steps_left = int(MOST_WORK / (matrix.nnz + 5 * size))
    for _ in range(60):
        lacking, scale = _residual(matrix, x, right)
        worst = np.abs(lacking / scale).max()
        if worst <= tolerance or steps_left <= 0 or np.isnan(worst):
            return x if worst <= tolerance else None
        # The equations are singular. A term of rank one picks a solution, and leaves the others' spectrum alone.
        along, across = (np.ones(size), scale / scale.sum()) if flow is None else (1 / scale, flow * scale)
        steps = 0

        def apply(z: Array, scale: Array = scale, along: Array = along, across: Array = across) -> Array:
            nonlocal steps
            steps += 1
            return np.asarray(z - matrix @ (z * scale) / scale + along * (across @ z))

        operator = linalg.LinearOperator((size, size), apply, dtype=float)
        aim = max(0.1 * tolerance / worst, 1e-3 if worst > 0.3 else 1e-8)
        change = linalg.bicgstab(operator, lacking / scale / worst, rtol=aim, maxiter=min(1000, steps_left))[0]
        x, steps_left = x + change * worst * scale, steps_left - steps
        if right is None:
            x = np.abs(x)
            for _ in range(2):
                x = 0.1 * x + 0.9 * (matrix @ x)
            x /= x.sum()
    return None


def _by_lu(
    matrix: sparse.csr_array | sparse.csc_array, depth: int, right: Array | None, flow: Array | None
) -> Array | None:
    """Inverse iteration. The shifted matrix is an M-matrix: it needs no pivoting, and its solves only add."""
    size = matrix.shape[0]
    shifted = sparse.csc_array((1 + _SHIFT) * sparse.eye_array(size) - matrix)
    solve = linalg.splu(shifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    x = np.eye(1, size)[0] if right is None else np.zeros(size)
    for _ in range(100):
        lacking, scale = _residual(matrix, x, right)
        if np.abs(lacking / scale).max() <= (TOLERANCE if flow is None else ADJOINT_TOLERANCE):
            return x
        if flow is None:
            x = np.abs(solve(x))
            x /= x.sum()
        else:
            x = x + solve(lacking - flow @ lacking)
            x -= x[flow.argmax()]
    return None
