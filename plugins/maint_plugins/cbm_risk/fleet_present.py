"""The Result of a forecast."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from maint_plugins.cbm_risk import fleet_cautions, fleet_charts, fleet_findings, fleet_tables
from maint_plugins.cbm_risk.backtest import Replay
from maint_plugins.cbm_risk.fleet import Fleet, solve
from maint_plugins.cbm_risk.series import MOST_READINGS
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.plugin import Context, counted, percent
from maintcli.results import Check, Metric, Result

METHOD = (
    "Each asset's readings are a trend, plus process noise, plus the known gauge error. The noise is ARIMA, fitted by "
    "statsmodels; for short or uneven series, a random walk in continuous time. Futures are simulated from all trends "
    "and parameters that the readings support, each by its weight. The forecast for each time gives that time's action "
    "limit. The next measurement falls where the forecast's confidence bound meets it, and no later than the chance of "
    "having failed reaches its allowance. Source: Kosztyán and Hegedűs's study of maintenance decisions under "
    "measurement uncertainty."
)


def analyse(spec: CbmRiskSpec, context: Context) -> Result:
    fleet = solve(spec, context)
    checks = tuple(_back_test(fleet))
    untested = (
        ()
        if checks
        else ("Too few readings lie within the limit for a back-test, so nothing has checked the forecast.",)
    )
    return Result(
        title="when to measure, when to maintain",
        metrics=_metrics(fleet, context.time_unit),
        tables={name: table for name, table in fleet_tables.every(fleet).items() if table.rows},
        charts=tuple(fleet_charts.draw(fleet)),
        findings=tuple(fleet_findings.sentences(fleet)),
        checks=checks,
        assumptions=tuple(_assumptions(fleet)),
        warnings=(*fleet_cautions.warnings(fleet), *untested),
        method=METHOD,
    )


def _metrics(fleet: Fleet, unit: str) -> dict[str, Metric]:
    outlooks = fleet.outlooks.values()
    lives = [
        each.forecast.life if each.forecast else np.zeros(3)
        for each in outlooks
        if each.forecast or each.reason == "reached"
    ]
    # Beyond its horizon nothing is known of an asset, so that is the most that can be vouched for.
    known = min((each.forecast.horizon for each in outlooks if each.forecast), default=np.inf)
    low, median, high = np.min(lives, 0).tolist() if lives else (None, None, None)
    due = min(each.due for each in outlooks)
    wait = Metric(due, "Shortest time to the next action", unit, headline=True, digits=3)
    return {
        "to_maintain": Metric(sum(each.action == "maintain" for each in outlooks), "Assets to maintain", headline=True),
        "next_measurement": wait if due < np.inf else replace(wait, low=known, high=np.inf),
        "rul_median": Metric(
            median, "Shortest life left", unit, "number", True, low and min(low, known), median and high, digits=3
        ),
        "assets": Metric(len(outlooks), "Assets"),
    }


def _back_test(fleet: Fleet) -> Iterator[Check]:
    total = sum((outlook.replay for outlook in fleet.outlooks.values()), Replay())
    if not total.compared:
        return
    timely = special.bdtrc(total.late - 1, max(total.failures, 1), 1 - fleet.spec.confidence) > 0.051
    honest = special.bdtrc(total.compared - total.inside - 1, total.compared, 0.1) > 0.01
    late = "No replayed reading passes the limit, so this does not show whether it would be late."
    if total.failures:
        late = f"Histories that pass the limit: {total.failures:,}; it would have been late for {total.late or 'none'}."
    held = f" Its band held the later reading in {total.inside:,} of {counted(total.compared, 'forecast')}."
    detail = (
        f"Replayed over the history, the method would have needed {total.needed:,} of "
        f"{counted(total.recorded, 'reading')}."
    )
    yield Check("Back-test", bool(timely and honest), f"{detail}{held} {late}")


def _assumptions(fleet: Fleet) -> Iterator[str]:
    spec, outlooks = fleet.spec, fleet.outlooks.values()
    yield "An asset fails when its true value first passes the limit. Its load stays as it has been."
    yield f"The gauge error is {spec.error.describe('')}, anew for each reading. Its mean is taken off the readings."
    if simple := sum(bool(each.model and each.model.obstacle) for each in outlooks):
        yield (
            f"For {counted(simple, 'asset')} the noise is the simpler random walk: ARIMA needs many evenly spaced "
            "readings."
        )
    if any(each.readings > MOST_READINGS for each in outlooks):
        yield f"Of a longer history, at most {MOST_READINGS} evenly chosen readings are used."
    if len(outlooks) > fleet_charts.MOST_ASSETS:
        yield f"Only the {fleet_charts.MOST_ASSETS} most urgent assets have a chart."
    yield (
        "With a forecast, the next measurement comes before a failure with a chance of at least "
        f"{percent(spec.confidence)}, if the model holds."
    )
