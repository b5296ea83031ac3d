"""The charts of a forecast, for the most urgent assets."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.cbm_risk.fleet import Fleet
from maint_plugins.cbm_risk.forecast import Forecast
from maint_plugins.cbm_risk.models import Model
from maint_plugins.cbm_risk.outlook import Outlook
from maintcli.results import Axis, Chart, Line, LineChart, Mark

MOST_ASSETS, MOST_CORRELOGRAMS, MOST_POINTS = 100, 4, 120


def draw(fleet: Fleet) -> Iterator[Chart]:
    modelled = [
        (name, each, each.forecast, each.model) for name, each in fleet.outlooks.items() if each.forecast and each.model
    ]
    yield from (_forecast(fleet, *each) for each in modelled[:MOST_ASSETS])
    correlated = [
        (name, len(each.history), model) for name, each, _, model in modelled if len(model.correlations[0]) > 4
    ]
    yield from (_correlogram(*each) for each in correlated[:MOST_CORRELOGRAMS])


def _forecast(fleet: Fleet, name: str, outlook: Outlook, ahead: Forecast, model: Model) -> LineChart:
    history, clock = outlook.history, fleet.readings.clock
    band = ahead.band.until(max(history.span, 2.5 * outlook.due if outlook.due < np.inf else 0.0))
    seen = [*history.value, *(fleet.spec.limits[side] for side in band.actions)]
    frame = min(seen) - 0.15 * np.ptp(seen), max(seen) + 0.15 * np.ptp(seen)
    times, shown = (outlook.last + band.times).tolist(), _spread(len(history), MOST_POINTS)
    whole = [float(history.time[0]), times[-1], np.nan]
    few = _spread(len(history), MOST_POINTS // 4)
    middle = np.where(band.mean == band.mean.clip(*frame), band.mean, np.nan).tolist()
    actions = [y for each in band.actions.values() for y in (*each.clip(*frame), np.nan)]
    limits = [fleet.spec.limits[side] for side in band.actions for _ in whole]
    lines = [
        Line("Readings", history.time[shown].tolist(), history.value[shown].tolist(), form="points"),
        Line("Forecast", times, middle, band=(band.low.clip(*frame).tolist(), band.high.clip(*frame).tolist())),
        Line("Trend", history.time[few].tolist(), model.fitted[few].tolist(), dashed=True),
        Line("Action limit", [*times, np.nan] * len(band.actions), actions, dashed=True),
        Line("Limit", whole * len(band.actions), limits, alert=True),
    ]
    bound = float(np.clip(np.interp(outlook.due, band.times, band.bounds[ahead.side]), *frame))
    marks = [Mark(outlook.action.capitalize(), outlook.last + outlook.due, bound)] if outlook.due < np.inf else []
    across = Axis("Date" if fleet.dated else f"Time ({clock.unit})", ticks=clock.ticks(whole[0], whole[1]))
    caption = f"{outlook.action.capitalize()}: {fleet.when(outlook)}. The band holds the true value with 95 %."
    return LineChart(f'The wear of "{name}"', caption, across, Axis(fleet.readings.quantity or "Value"), lines, marks)


def _spread(count: int, most: int) -> list[int]:
    return sorted({round(place) for place in np.linspace(0, count - 1, most)})


def _correlogram(name: str, readings: int, model: Model) -> LineChart:
    acf, pacf = model.correlations
    lags, chance = list(range(1, len(acf) + 1)), 1.96 / readings**0.5
    lines = [
        Line("ACF", lags, acf.tolist()),
        Line("PACF", lags, pacf.tolist(), dashed=True),
        Line("Chance", lags, [0.0] * len(lags), band=([-chance] * len(lags), [chance] * len(lags))),
    ]
    caption = f"Of the noise about the trend, differenced if it wanders. The model is {model.noise}."
    return LineChart(f'Correlations of "{name}"', caption, Axis("Lag, in readings"), Axis("Correlation"), lines)
