"""The outlooks of all assets, by urgency."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from maint_plugins.cbm_risk.outlook import Outlook, of_asset
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.plugin import Context, duration
from maintcli.records import Readings


@dataclass(frozen=True, eq=False)
class Fleet:
    spec: CbmRiskSpec
    readings: Readings
    outlooks: dict[str, Outlook]

    @property
    def dated(self) -> bool:
        return self.readings.clock.origin is not None

    def span(self, time: float) -> str:
        return duration(float(time), self.readings.clock.unit)

    def when(self, outlook: Outlook) -> str:
        """The date, or the reading of the hour meter, by which the action falls due."""
        if not outlook.due:
            return "now"
        if outlook.due == np.inf:
            return "not within the horizon"
        clock, moment = self.readings.clock, outlook.last + outlook.due
        first, last = clock.moment(outlook.last), clock.moment(moment)
        return clock.text(moment, bool(first and last and (last - first).days < 3))

    def those(self, *reasons: str) -> list[str]:
        return [name for name, outlook in self.outlooks.items() if outlook.reason in reasons]


def solve(spec: CbmRiskSpec, context: Context) -> Fleet:
    assert spec.readings
    readings, found = spec.readings.data, {}
    work = partial(of_asset, spec.model_copy(update={"readings": None}), context.seed)
    for name, outlook in zip(readings.assets, context.workers.map(work, list(readings.assets.values())), strict=True):
        found[name] = outlook
        context.progress("Forecasting", len(found) / len(readings.assets))
    dated = readings.clock.origin is not None

    def urgency(name: str) -> tuple[bool, bool, float]:
        outlook = found[name]
        return outlook.reason != "reached", outlook.due > 0, outlook.due + outlook.last * dated

    return Fleet(spec, readings, {name: found[name] for name in sorted(found, key=urgency)})
