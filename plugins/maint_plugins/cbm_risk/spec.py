"""A [cbm-risk.NAME] table."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from maintcli.plant import Fixed, ValueDistribution
from maintcli.plugin import (
    Amount,
    Context,
    Fault,
    Folded,
    Number,
    PositiveTime,
    Probability,
    Rate,
    Section,
    Spec,
    limits,
)
from maintcli.records import ReadingRecords

OUTCOMES = ("correct_run", "needless_stop", "missed_fault", "correct_stop")
_FORECAST_KEYS = ("trend", "arima", "confidence", "benefit", "measurement_cost", "horizon")


class Outcomes(Section):
    correct_run: Amount = Field(0.0, description="the machine is fit, and runs on.")
    needless_stop: Amount = Field(0.0, description="it is fit, but is stopped.")
    missed_fault: Amount = Field(0.0, description="it is past its limit, but runs on.")
    correct_stop: Amount = Field(0.0, description="it is past its limit, and is stopped.")


class Guard(Section):
    lower: Number = Field(0.0, description="how far the action limit lies above the lower limit.")
    upper: Number = Field(0.0, description="how far it lies below the upper limit.")


def _both(value: Any) -> Any:
    return value if isinstance(value, dict) else {"lower": value, "upper": value}


class CbmRiskSpec(Spec):
    lower_limit: Number | None = Field(None, description="the true value below which the machine is unfit.")
    upper_limit: Number | None = Field(None, description="the true value above which the machine is unfit.")
    error: ValueDistribution = Field(description='the gauge error, such as { dist = "normal", mean = 0, sd = 0.1 }.')
    costs: Outcomes = Field(Outcomes.model_construct(), description="what each outcome of a decision costs.")
    revenues: Outcomes = Field(Outcomes.model_construct(), description="what each outcome earns.")
    guard: Annotated[Guard, BeforeValidator(_both, json_schema_input_type=Guard | float)] | None = Field(
        None, description="a given guard band, positive inward."
    )
    max_missed_fault: Probability | None = Field(None, description="the chance of a missed fault to set the guard for.")
    process: ValueDistribution | None = Field(None, description="the distribution of the true value.")
    readings: ReadingRecords | None = Field(None, description="readings over time, to forecast from.")
    trend: Annotated[Literal["auto", "none", "linear", "exponential"], Folded] = Field("auto", description="the trend.")
    arima: Annotated[list[Annotated[int, Field(ge=0, le=5)]], Field(min_length=3, max_length=3)] | None = Field(
        None, description="the order [p, d, q] of the noise; by default it is chosen."
    )
    confidence: Probability = Field(0.95, description="the chance of measuring before a failure.")
    benefit: Rate | None = Field(None, description="what the machine earns per unit of time.")
    measurement_cost: Amount | None = Field(None, description="what one measurement costs.")
    horizon: PositiveTime | None = Field(None, description="how far to look ahead; by default ten times the history.")

    @property
    def limits(self) -> tuple[float, float]:
        lower, upper = self.lower_limit, self.upper_limit
        return -math.inf if lower is None else lower, math.inf if upper is None else upper

    @property
    def net_costs(self) -> list[float]:
        return [getattr(self.costs, name) - getattr(self.revenues, name) for name in OUTCOMES]

    @property
    def losses(self) -> tuple[float, float]:
        """What a missed fault, and a needless stop, lose against the right decision."""
        correct_run, needless_stop, missed_fault, correct_stop = self.net_costs
        return missed_fault - correct_stop, needless_stop - correct_run

    @property
    def priced(self) -> bool:
        return any(self.net_costs)

    @property
    def optimises(self) -> bool:
        return self.priced and self.guard is None and self.max_missed_fault is None

    def faults(self, context: Context) -> Iterator[Fault]:
        if self.lower_limit is None and self.upper_limit is None:
            yield Fault("There is no limit.", "Give lower_limit, upper_limit or both.", ("upper_limit",))
        elif self.limits[0] >= self.limits[1]:
            yield Fault("The lower limit is not below the upper one.", "Swap them.", ("lower_limit",))
        if self.guard and self.max_missed_fault is not None:
            yield Fault("There is both a guard and a risk to find one for.", "Keep one.", ("max_missed_fault",))
        if self.max_missed_fault == 0:
            yield Fault(
                "Only stopping always misses no fault.", "Give a small chance, such as 0.001.", ("max_missed_fault",)
            )
        if self.optimises and max(self.losses) <= 0:
            cause = "No wrong decision costs more than the right one, so there is nothing to choose."
            yield Fault(
                cause, "Raise missed_fault above correct_stop, and needless_stop above correct_run.", ("costs",)
            )
        if isinstance(self.process, Fixed):
            yield Fault("One fixed value leaves nothing to decide.", "Give a distribution.", ("process",))
        if (self.process is None) == (self.readings is None):
            cure = "Give process to set an action limit, or readings to forecast; for both, write two analyses."
            yield Fault(
                f"There is {'both a process and' if self.process else 'no process and no'} readings.",
                cure,
                ("process",),
            )
        elif self.process:
            for key in (key for key in _FORECAST_KEYS if key in self.model_fields_set):
                yield Fault(f"The key {key} belongs to a forecast from readings.", "Leave it out.", (key,))
        else:
            yield from self._forecast_faults()

    def warnings(self, context: Context) -> Iterator[str]:
        if isinstance(self.error, Fixed) and self.error.value:
            yield (
                f"The error is a bare number, so every reading is taken to be off by exactly {self.error.value:g}. For "
                'scatter, write error = { dist = "normal", mean = 0, sd = ... }.'
            )
        if self.readings and self.optimises and min(self.losses) <= 0:
            yield (
                "With these costs one decision is always best, whatever the reading. The forecast acts at the limit "
                "itself."
            )

    def _forecast_faults(self) -> Iterator[Fault]:
        if self.readings and len(self.readings.data.assets) > limits.FORECAST_ASSETS:
            yield Fault(
                f"There are more than {limits.FORECAST_ASSETS:,} assets.",
                "Take some at a time, with where.",
                ("readings",),
            )
        if not 0.5 <= self.confidence <= 0.999:
            yield Fault(
                "A forecast supports a confidence from 50 % to 99.9 %.", 'Give one such as "95%".', ("confidence",)
            )
        if self.arima and self.arima[1] > 2:
            yield Fault("d is at most 2.", "Write the order like [1, 1, 1].", ("arima",))
        if (self.benefit is None) != (self.measurement_cost is None):
            key = "benefit" if self.benefit is None else "measurement_cost"
            yield Fault("benefit and measurement_cost are weighed against each other.", f"Add {key} too.", (key,))
