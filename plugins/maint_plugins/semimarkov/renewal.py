"""Where an asset is one step after a moment chosen at random while it is in a given state.

Each stay is rounded to a grid in the way that keeps its mean. With a_ij(n) the chance that j is next after more than
n cells, A_i their sum and q the kernel, the generating function of the answer is z a(z) (I - q(z))^-1 A(z) over the
mean stay. It is inverted on a circle inside the unit disc, by FFT.
"""

import numpy as np

from maint_plugins.semimarkov.kernel import Kernel
from maintcli.numerics import Array

ACCURACY = 2e-5
_CELLS = (256, 1024, 4096, 16384)
_MOST_WORK = 4e9
_ENTRIES_AT_ONCE = 1_000_000


def after_step(kernel: Kernel, step: float) -> tuple[Array, float]:
    """The probabilities, with NaN for states that take no time; and how much the last refinement changed them."""
    size = len(kernel.states)
    found = _on_grid(kernel, step, _CELLS[0] // 2)
    longest, rhythm = float(kernel.mean_stay.max()), _rhythm_left(kernel, step)
    for cells in _CELLS:
        coarse, found = found, _on_grid(kernel, step, cells)
        change = float(np.nanmax(np.abs(found - coarse)))
        # Stays of nearly fixed length keep their rhythm for long, and a coarse grid blurs it without a trace.
        change = max(change, rhythm * (step / cells > longest / 100))
        if change < ACCURACY or 8 * cells * (size**3 + 300 * len(kernel.sojourns)) > _MOST_WORK:
            break
    return found, change


def _rhythm_left(kernel: Kernel, step: float) -> float:
    """About how much of the phase of a cycle outlasts the step, going by the scatter of the longest stay."""
    state = int(kernel.mean_stay.argmax())
    mean, ways = kernel.mean_stay[state], [pair for pair in kernel.sojourns if pair[0] == state]
    shortfall = (
        1
        - sum(kernel.probability[pair] * kernel.sojourns[pair].limited_mean(np.array([mean]))[0] for pair in ways)
        / mean
    )
    # For a normal stay the shortfall is its coefficient of variation over the root of 2 pi.
    return float(np.exp(-4 * np.pi**3 * shortfall**2 * step / mean))


def _on_grid(kernel: Kernel, step: float, cells: int) -> Array:
    size, width, length = len(kernel.states), step / cells, 4 * cells
    source, target = np.array(list(kernel.sojourns)).T
    edges = np.arange(cells + 1) * width
    lasting = np.array([np.diff(sojourn.limited_mean(edges)) for sojourn in kernel.sojourns.values()]) / width
    lasting *= kernel.probability[source, target, None]
    radius = 1e-11 ** (1 / length)
    transformed = np.fft.rfft(lasting * radius ** np.arange(cells), length).T
    turns = np.arange(len(transformed))
    z = radius * np.exp(-2j * np.pi * turns / length)
    weights = np.where((turns == 0) | (turns == turns[-1]), 1, 2) * z ** (1 - cells) / length
    moved = np.zeros((size, size))
    for part in np.array_split(turns, 1 + len(turns) * size**2 // _ENTRIES_AT_ONCE):
        a = np.zeros((len(part), size, size), complex)
        a[:, source, target] = transformed[part]
        renewals = np.linalg.inv(np.eye(size) - kernel.probability + (1 - z[part, None, None]) * a)
        moved += np.tensordot(weights[part], a @ renewals * a.sum(2)[:, None, :], 1).real
    mean = np.where(kernel.mean_stay > 0, kernel.mean_stay / width, np.nan)
    stayed = 1 - np.bincount(source, lasting.sum(1), size) / mean
    found = (moved / mean[:, None] + np.diag(stayed)).clip(0, 1)
    # What is left below this is the rounding of the transform.
    return np.asarray(np.where(found < 1e-10, 0.0, found))
