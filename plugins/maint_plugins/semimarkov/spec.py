"""A [semimarkov.NAME] table."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from maintcli.plant import Fixed, TimeDistribution
from maintcli.plugin import (
    Context,
    Fault,
    Label,
    OneOrMore,
    PositiveTime,
    Probability,
    Section,
    Spec,
    limits,
    percent,
    quantity,
    quoted,
    suggestion,
)
from maintcli.records import LogRecords, label_key

# Probabilities that were rounded for print may miss 1 by this much.
ROUNDING = 0.002


class Transition(Section):
    source: Label = Field(alias="from", description="the state that it leaves.")
    target: Label = Field(alias="to", description="the state that comes next.")
    probability: Probability = Field(1.0, description="the chance that `to` is next.")
    sojourn: TimeDistribution = Field(description="the time in `from`, given that `to` is next.")


class SemimarkovSpec(Spec):
    log: LogRecords | None = Field(None, description="a state log or an outage log.")
    transitions: list[Transition] = Field([], description="the kernel, if there is no log.")
    up: Annotated[list[Label], OneOrMore, Field(min_length=1)] = Field(
        description="the states in which an asset works."
    )
    step: PositiveTime | None = Field(None, description="how far to look ahead; by default a day.")
    demand: int | None = Field(None, ge=1, le=limits.ASSETS, description="how many assets must be up.")
    confidence: Probability = Field(0.95, description="the share of the time for which the demand must be met.")
    show: Annotated[list[Label], OneOrMore, Field(max_length=50)] = Field(
        [], description="assets to draw step plots of."
    )

    @property
    def state_names(self) -> list[str]:
        return list(dict.fromkeys(name for way in self.transitions for name in (way.source, way.target)))

    def faults(self, context: Context) -> Iterator[Fault]:
        if not 0 < self.confidence < 1:
            yield Fault("No fleet meets a demand never or always.", 'Give a share such as "95%".', ("confidence",))
        if self.log and self.transitions:
            yield Fault("There is both a log and typed transitions.", "Keep one.", ("transitions",))
        elif self.log:
            yield from self.log.data.faults(self.up)
        elif self.transitions:
            yield from self._kernel_faults()
        else:
            yield Fault("There is nothing to make the model from.", 'Add log = "log.csv", or transitions.', ("log",))
        assets = self.log.data.assets if self.log else []
        for place, name in enumerate(self.show):
            if label_key(name) not in map(label_key, assets):
                yield Fault(f'No log has an asset "{name}".', suggestion(name, assets), ("show", place))

    def warnings(self, context: Context) -> Iterator[str]:
        if self.log:
            yield from self.log.data.warnings(self.up)
        if "confidence" in self.model_fields_set and not self.demand:
            yield "The key confidence has no effect without a demand."
        for state, total in self._totals().items():
            if abs(total - 1) > 1e-9:
                yield f'The probabilities out of "{state}" add up to {quantity(total, digits=6)}, and were scaled to 1.'
        if final := [name for name in self.state_names if name not in self._totals()]:
            yield f"No transition leaves {quoted(final)}, so in the long run every asset ends there."
        for way in self.transitions:
            if way.sojourn.reaches_below_zero:
                share = percent(way.sojourn.below_zero)
                yield (
                    f'The sojourn from "{way.source}" to "{way.target}" is below zero for {share}, which counts as '
                    "zero."
                )

    def _totals(self) -> dict[str, float]:
        totals: dict[str, float] = {}
        for way in self.transitions:
            totals[way.source] = totals.get(way.source, 0.0) + way.probability
        return totals

    def _kernel_faults(self) -> Iterator[Fault]:
        names, key = self.state_names, ("transitions",)
        if len(names) > limits.LOG_STATES:
            yield Fault(f"There are more than {limits.LOG_STATES} states.", "Merge states that behave alike.", key)
        for place, name in enumerate(self.up):
            if name not in names:
                yield Fault(f'No transition has the state "{name}".', suggestion(name, names), ("up", place))
        for state, total in self._totals().items():
            if abs(total - 1) > ROUNDING:
                cause = f'The probabilities out of "{state}" add up to {quantity(total, digits=6)}.'
                place = next(place for place, way in enumerate(self.transitions) if way.source == state)
                yield Fault(cause, "Give each way out a probability, so that they add up to 1.", (*key, place))
        for (source, target), count in Counter((way.source, way.target) for way in self.transitions).items():
            if count > 1:
                yield Fault(f'The transition from "{source}" to "{target}" stands {count} times.', "Keep one.", key)
        if all(way.sojourn == Fixed(0.0) for way in self.transitions):
            yield Fault("Every sojourn is zero.", "Give the times in the states.", key)
