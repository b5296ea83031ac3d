"""Every number of one analysis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maint_plugins.semimarkov import deviations, hypotheses, kernel, long_run, observed, outliers, ranks, renewal, stays
from maint_plugins.semimarkov.contingency import Outcome
from maint_plugins.semimarkov.kernel import Kernel
from maint_plugins.semimarkov.spec import SemimarkovSpec
from maintcli.numerics import Array
from maintcli.plant import Fit
from maintcli.plugin import Context, short_of_one
from maintcli.records import Log
from maintcli.results import Estimate

MOST_FITS = 60


@dataclass(frozen=True, eq=False)
class Evidence:
    """What only a log gives. States are counted as in the log; `kept` are those of the kernel."""

    log: Log
    up: Array
    kept: Array
    matrices: deviations.Matrices
    tests: dict[str, Outcome]
    outliers: list[outliers.Outlier]
    fits: dict[tuple[int, int], Fit | None]
    margin: float

    @cached_property
    def assets(self) -> tuple[Array, Array, Array]:
        return observed.by_asset(self.log, self.up)

    @property
    def availability(self) -> Estimate:
        exposure = self.log.exposure
        return observed.around(float(exposure[self.up].sum() / exposure.sum()), self.margin)

    @cached_property
    def causes(self) -> list[tuple[str, float, int]]:
        return observed.by_cause(self.log, self.up) if self.log.causes else []


@dataclass(frozen=True, eq=False)
class Study:
    spec: SemimarkovSpec
    context: Context
    kernel: Kernel
    run: long_run.LongRun
    levers: list[long_run.Lever]
    time_to_down: Array
    step: float | None
    after_step: Array
    step_error: float
    evidence: Evidence | None

    @property
    def availability(self) -> float:
        return short_of_one(self.run.availability, self.run.unavailability)

    @property
    def interval(self) -> Estimate | None:
        return observed.around(self.availability, self.evidence.margin) if self.evidence else None

    @cached_property
    def observed_step(self) -> Array:
        """What the log shows in the place of `after_step`; NaN without one."""
        if not self.evidence or not self.step:
            return np.full_like(self.after_step, np.nan)
        return observed.after_step(self.evidence.log, self.step)[self.evidence.kept][:, self.evidence.kept].astype(
            float
        )

    @property
    def period(self) -> float:
        """What findings count over."""
        return self.context.year or 1000.0


def solve(spec: SemimarkovSpec, context: Context) -> Study:
    model = stays.kernel(spec.log.data, spec.up) if spec.log else kernel.typed(spec)
    run = long_run.solve(model)
    step = spec.step or (context.year and context.year / 365)
    after, error = renewal.after_step(model, step) if step else (np.zeros((0, 0)), 0.0)
    evidence = _evidence(spec.log.data, spec, model, run, context.seed) if spec.log else None
    return Study(
        spec, context, model, run, long_run.levers(run), long_run.time_to_down(model), step, after, error, evidence
    )


def _evidence(log: Log, spec: SemimarkovSpec, model: Kernel, run: long_run.LongRun, seed: int) -> Evidence:
    up = log.among(spec.up)
    kept = np.flatnonzero(log.cycle)
    matrices = deviations.matrices(log)
    ranked = ranks.ranked(log)
    sojourns = {pair: sojourn for pair, sojourn in model.sojourns.items() if isinstance(sojourn, stays.Observed)}
    fits = {}
    for i, j in sorted(sojourns, key=lambda pair: -log.counts[kept[pair[0]], kept[pair[1]]])[:MOST_FITS]:
        others = [(model.probability[pair], sojourn) for pair, sojourn in sojourns.items() if pair[0] == i]
        fits[i, j] = stays.fitted(log, kept[i], kept[j], sojourns[i, j], others)
    tests = hypotheses.tests(log, matrices, ranked, seed)
    return Evidence(
        log, up, kept, matrices, tests, outliers.find(log, matrices, ranked), fits, observed.margin(log, up, run)
    )
