"""The tally of the chosen plan: cost and downtime by component and by cause, and availability over time."""

import numpy as np

from maint_plugins.montecarlo import estimates
from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.simulator import Sample
from maint_plugins.montecarlo.study import Study
from maintcli.results import Estimate


class Breakdown:
    def __init__(self, study: Study, sample: Sample, period: float) -> None:
        self.components, self.pools = list(study.system.components), study.model.pool_names
        rows = len(self.components) + len(self.pools) + 1
        self._tally = sample.moments[:, : rows * records.COLUMNS].reshape(2, rows, -1)
        self._periods = sample.moments[:, rows * records.COLUMNS :]
        self._count, self._length, self._period = len(sample), study.window.length, period

    def per_period(self, column: np.integer, row: int = -1) -> Estimate:
        """Rows are the components, then the pools; the last is the whole plant."""
        return estimates.scaled(
            estimates.from_moments(self._tally[:, row, column], self._count), self._period / self._length
        )

    def availability_over_time(self) -> list[tuple[float, float, Estimate]]:
        """From, to, and the mean availability in between."""
        width = self._length / max(self._periods.shape[1], 1)
        found = []
        for index, sums in enumerate(self._periods.T):
            up = estimates.scaled(estimates.from_moments(sums, self._count), -1 / width, 1)
            clipped = (min(max(number, 0.0), 1.0) for number in (up.value, up.low, up.high))
            found.append((index * width, (index + 1) * width, Estimate(*clipped)))
        return found
