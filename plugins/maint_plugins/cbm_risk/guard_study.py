"""Every number of a guard-band analysis."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maint_plugins.cbm_risk.guard_band import ALWAYS, NEVER, Decision, Pair
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.numerics import Array

ERROR_FACTORS = (0.25, 0.5, 1.0, 2.0)
LOSS_RATIOS = (2.0, 5.0, 15.0, 50.0)


@dataclass(frozen=True)
class GuardStudy:
    spec: CbmRiskSpec
    decision: Decision
    accepted: Pair

    @cached_property
    def chances(self) -> Array:
        return self.decision.chances(self.accepted)

    @cached_property
    def unguarded(self) -> Array:
        return self.decision.chances(self.decision.limits)

    @property
    def sides(self) -> list[int]:
        """0 for a lower limit, 1 for an upper one."""
        return [side for side in (0, 1) if np.isfinite(self.decision.limits[side])]

    @property
    def is_trivial(self) -> bool:
        return self.accepted == NEVER or self.accepted[0] >= self.accepted[1]

    def guard(self, side: int) -> float:
        if self.spec.guard:
            return (self.spec.guard.lower, self.spec.guard.upper)[side]
        return (self.accepted[side] - self.decision.limits[side]) * (1, -1)[side]

    def cost(self, chances: Array) -> float:
        return float(chances @ self.spec.net_costs)

    def loss(self, chances: Array) -> float:
        return float(chances[[2, 1]] @ self.spec.losses)

    @property
    def saving(self) -> float:
        return self.loss(self.unguarded) - self.loss(self.chances)

    @property
    def risk_ratio(self) -> float | None:
        before = self.loss(self.unguarded)
        return self.loss(self.chances) / before if before > 0 and min(self.spec.losses) >= 0 else None

    @cached_property
    def surface(self) -> list[tuple[float, float, float | None]]:
        """Gauge standard deviation, loss ratio, and the risk ratio at the best guard band."""
        missed, needless = self.spec.losses
        ratios = sorted({*LOSS_RATIOS, *([float(f"{missed / needless:.12g}")] if min(missed, needless) > 0 else [])})
        found = []
        for factor in ERROR_FACTORS if not self.decision.error.is_fixed else ():
            decision = replace(self.decision, error=self.decision.error.stretched(factor))
            for ratio in ratios:
                before, after = (
                    decision.loss(pair, (ratio, 1.0)) for pair in (decision.limits, decision.best((ratio, 1.0)))
                )
                found.append((decision.error.moments[1], ratio, after / before if before > 0 else None))
        return found


def solve(spec: CbmRiskSpec) -> GuardStudy:
    assert spec.process
    decision = Decision(Law(spec.process), Law(spec.error), spec.limits)
    if spec.max_missed_fault is not None:
        accepted = decision.for_risk(spec.max_missed_fault)
    elif spec.optimises:
        accepted = decision.best(spec.losses)
    else:
        accepted = decision.with_guard(spec.guard.lower, spec.guard.upper) if spec.guard else spec.limits
    return GuardStudy(spec, decision, accepted if accepted[0] < accepted[1] else ALWAYS)
