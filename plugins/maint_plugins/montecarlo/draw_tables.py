"""The tables that the engine draws from. Distributions of one shape share a table, and differ by shift and scale."""

import math

import numpy as np

from maint_plugins.montecarlo.engine import records
from maintcli.numerics import Array
from maintcli.plant import (
    Distribution,
    Empirical,
    Exponential,
    Fixed,
    Gamma,
    Lognormal,
    Normal,
    Triangular,
    Uniform,
    Weibull,
)

Draw = tuple[int, float, float]
NEVER: Draw = (0, math.inf, 0.0)
# Quantiles stop at zero, so the standard normal is tabulated this far above it.
_LIFT = 9.0


class DrawTables:
    def __init__(self) -> None:
        self._shapes: dict[Distribution, int] = {Exponential(1.0): 0}
        self._worn: dict[Distribution, int] = {}
        self._steps = np.zeros((0, 4))

    def draw(self, distribution: Distribution | None) -> Draw:
        if distribution is None or isinstance(distribution, Fixed):
            return 0, distribution.value if distribution else 0.0, 0.0
        if isinstance(distribution, Empirical):
            self._steps = np.concatenate([_step_rows(distribution), self._steps])
            return -len(self._steps), 0.0, distribution.times[-1]
        shape, shift, scale = _standard(distribution)
        return 2 * records.CELLS * self._shapes.setdefault(shape, len(self._shapes)), shift, scale

    def hazard_table(self, life: Distribution) -> int:
        return self._worn.setdefault(life, len(self._worn))

    def quantiles(self) -> Array:
        """A cubic for each cell of each tail. Fitted on Gauss nodes, it has the right mean in its cell."""
        nodes, weights = np.polynomial.legendre.leggauss(6)
        within, root = (nodes + 1) / 2, np.sqrt(weights)
        fit = np.linalg.pinv(np.vander(within, 4, increasing=True) * root[:, None]) * root
        octave, cell = np.divmod(np.arange(records.CELLS), records.CELLS_PER_OCTAVE)
        chances = 2.0 ** (octave - records.OCTAVES - 1)[:, None] * (
            1 + (cell[:, None] + within) / records.CELLS_PER_OCTAVE
        )
        cubics = np.array(
            [[shape.quantile(chances, upper) @ fit.T for upper in (False, True)] for shape in self._shapes]
        )
        # Seven digits, and the two tails side by side, so that the probable cells of a table share few cache lines.
        rows = np.concatenate([cubics.transpose(0, 2, 1, 3).reshape(-1, 4), self._steps])
        return np.ascontiguousarray(rows.clip(-1e37, 1e37), np.float32)

    def hazards(self) -> Array:
        """For lives that go on after an imperfect repair: the age at each step of the log cumulative hazard."""
        hazard = np.exp(np.linspace(records.LOWEST_LOG_HAZARD, records.HIGHEST_LOG_HAZARD, records.HAZARD_POINTS))
        early, late = -np.expm1(-hazard[hazard < 1]), np.exp(-hazard[hazard >= 1])
        rows = [np.concatenate([life.quantile(early), life.quantile(late, upper=True)]) for life in self._worn]
        return np.array(rows, float).reshape(-1, records.HAZARD_POINTS)


def _step_rows(d: Empirical) -> Array:
    """Counted from the table's end. Per time: the chance up to it, the time in two parts, and the number of times."""
    times = np.array(d.times)
    rough = times.astype(np.float32)
    return np.column_stack([d.tails(times)[1], rough, times - rough, np.full(len(times), len(times))])


def _standard(d: Distribution) -> tuple[Distribution, float, float]:
    if d.constant_rate:
        return Exponential(1.0), 0.0, d.mean_time
    match d:
        case Weibull() | Gamma():
            return type(d)(d.shape, 1.0), 0.0, d.scale
        case Lognormal():
            return Lognormal(0.0, d.sigma), 0.0, math.exp(d.mu)
        case Normal():
            return Normal(_LIFT, 1.0), d.mean - _LIFT * d.sd, d.sd
        case Uniform():
            return Uniform(0.0, 1.0), d.low, d.high - d.low
        case Triangular():
            return Triangular(0.0, (d.mode - d.low) / (d.high - d.low), 1.0), d.low, d.high - d.low
    return d, 0.0, 1.0
