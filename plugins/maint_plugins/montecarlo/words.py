"""The units and phrases that one analysis uses throughout."""

from dataclasses import dataclass

from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.estimates import scaled
from maint_plugins.montecarlo.spec import Intervals, MonteCarloSpec, Objective
from maintcli.plugin import Context, estimated, listing, quantity, quoted
from maintcli.results import Column, Estimate, Style

CAUSES = {
    records.REPAIR: "failure",
    records.PLANNED: "planned work",
    records.NO_CREW: "waiting for crew",
    records.NO_SPARE: "waiting for spare",
    records.UNATTENDED: "failure not attended to",
}
LABELS = {
    "availability": "Availability",
    "unavailability": "Unavailability",
    "mean_up": "Mean up time",
    "mean_down": "Mean down time",
    "benefit_rate": "Benefit",
    "cost_rate": "Cost",
    "lost_benefit_rate": "Lost benefit",
    "profit_rate": "Profit",
    "net_rate": "Net result",
}


@dataclass(frozen=True)
class Words:
    spec: MonteCarloSpec
    context: Context
    objective: Objective

    @property
    def period(self) -> float:
        """What findings count over: the horizon, or else a year."""
        return self.spec.horizon or self.context.year or 1000.0

    @property
    def per_period(self) -> str:
        if self.spec.horizon:
            return f"in the first {self.time(self.period, 6)}"
        return "a year" if self.context.year else f"per {self.time(self.period)}"

    def time(self, value: float | None, digits: int = 4) -> str:
        return quantity(value, self.context.time_unit, digits)

    def unit(self, metric: str) -> str:
        if metric.endswith("_rate"):
            return f"{self.context.currency} per {self.context.time_unit}"
        return self.context.time_unit if metric.startswith("mean_") else ""

    def column(self, metric: str, json_only: bool = False) -> Column:
        return Column(metric, LABELS[metric], self.unit(metric), style(metric), json_only)

    def worth(self, gain: Estimate) -> str:
        """A gain in the objective, over the period."""
        if self.objective == "availability":
            return f"{estimated(scaled(gain, self.period), self.context.time_unit)} of up time {self.per_period}"
        return f"{estimated(scaled(gain, self.period), self.context.currency)} {self.per_period}"

    def plan(self, intervals: Intervals) -> str:
        """Such as: "overhaul" every 785 h of operation, without "check"."""
        plans = list(zip(self.spec.plans.items(), intervals, strict=True))
        made = (
            f'"{name}" every {self.time(time)}{" of operation" if plan.policy == "age" else ""}'
            for (name, plan), time in plans
            if time
        )
        left_out = quoted(name for (name, _), time in plans if not time)
        return listing(made, 20) + (f", without {left_out}" if left_out else "")


def style(metric: str) -> Style:
    return "probability" if metric.endswith("availability") else "number"
