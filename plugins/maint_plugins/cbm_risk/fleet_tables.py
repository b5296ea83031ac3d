"""The tables of a forecast."""

import numpy as np

from maint_plugins.cbm_risk.fleet import Fleet
from maint_plugins.cbm_risk.outlook import Outlook
from maintcli.plugin import limits, rounded
from maintcli.results import Cell, Column, Table

Rows = list[dict[str, Cell]]
ASSET = Column("asset", "Asset", style="text")
_LIVES = ("rul_low", "rul_median", "rul_high")
_WHY = {
    "reached": "at or near its limit",
    "dear": "measuring costs more",
    "due": "",
    "distant": "",
    "unknown": "no forecast",
}
_PARAMETERS = {
    "rate": "Rate of the trend now, per {}",
    "growth": "Growth of that rate, per {}",
    "walk": "Random walk, per root of {}",
    "scatter": "Scatter beyond the gauge's",
    "shock": "Standard deviation of a shock",
}


def every(fleet: Fleet) -> dict[str, Table]:
    unit = fleet.readings.clock.unit
    return {
        "assets": _work_list(fleet, unit),
        "models": _models(fleet),
        "parameters": _parameters(fleet, unit),
        "backtest": _backtest(fleet),
        "forecast": _forecast(fleet, unit),
        "correlations": _correlations(fleet),
    }


def life_range(outlook: Outlook) -> str:
    """Such as "1,200 (740 to 2,000)"."""
    if not outlook.forecast:
        return "not known"
    if outlook.forecast.life[0] == 0 < outlook.forecast.life[1]:
        return "may be none"
    beyond = f"over {rounded(outlook.forecast.horizon)}"
    low, middle, high = (rounded(time) if time < np.inf else beyond for time in outlook.forecast.life)
    if low == beyond or middle == "0":
        return low if low == beyond else "none"
    return f"{middle} (at least {low})" if high == beyond else f"{middle} ({low} to {high})"


def _job(fleet: Fleet, name: str, outlook: Outlook) -> dict[str, Cell]:
    ahead, why = outlook.forecast, _WHY[outlook.reason]
    lives = ahead.life.tolist() if ahead else [0.0 if outlook.reason == "reached" else None] * 3
    return {
        "asset": name,
        "action": outlook.action,
        "due": f"{fleet.when(outlook)} ({why})" if why else fleet.when(outlook),
        "next_measurement": outlook.due,
        "life": life_range(outlook),
        **dict(zip(_LIVES, lives, strict=True)),
        "horizon": ahead.horizon if ahead else None,
        "reason": outlook.reason,
        "last_reading": fleet.readings.clock.text(outlook.last),
    }


def _work_list(fleet: Fleet, unit: str) -> Table:
    rows = [_job(fleet, name, outlook) for name, outlook in fleet.outlooks.items()]
    columns = [
        ASSET,
        Column("action", "Action", style="text"),
        Column("due", "By" if fleet.dated else "By the time", style="text"),
        Column("next_measurement", "That is in", unit, digits=3, infinite="-"),
        Column("life", "Life left", unit, style="text"),
        *(Column(key, key, unit, json_only=True) for key in (*_LIVES, "horizon")),
        *(Column(key, key, style="text", json_only=True) for key in ("reason", "last_reading")),
    ]
    note = "Times count from each asset's last reading. The life left is the median, with its 95 % interval."
    return Table("Work list", columns, rows, note, most_shown=limits.FORECAST_ASSETS, lead=True)


def _models(fleet: Fleet) -> Table:
    rows: Rows = [
        {
            "asset": name,
            "readings": outlook.readings,
            "trend": model.trend,
            "support": round(model.support[model.trend], 2),
            "noise": model.noise + (f" ({model.obstacle})" if model.obstacle else ""),
            "residual_p": model.residual_p,
        }
        for name, outlook in fleet.outlooks.items()
        if (model := outlook.model)
    ]
    columns = [ASSET, Column("readings", "Readings"), Column("trend", "Likeliest trend", style="text")]
    columns += [
        Column("support", "Its weight"),
        Column("noise", "Noise", style="text"),
        Column("residual_p", "Residuals, p", style="p_value"),
    ]
    return Table(
        "The models",
        columns,
        rows,
        "A small p (Ljung and Box) says that the model misses a pattern.",
        detail=len(rows) > 5,
    )


def _parameters(fleet: Fleet, unit: str) -> Table:
    rows: Rows = [
        {
            "asset": name,
            "parameter": key,
            "label": _PARAMETERS.get(key, key).format(unit),
            "value": value,
            "standard_error": error,
        }
        for name, outlook in fleet.outlooks.items()
        for key, value, error in (outlook.model.parameters if outlook.model else ())
    ]
    columns = [
        ASSET,
        Column("parameter", "Key", style="text", json_only=True),
        Column("label", "Parameter", style="text"),
    ]
    columns += [Column("value", "Value", digits=3), Column("standard_error", "Standard error", digits=2)]
    has_ma = any(row["parameter"] == "MA 1" for row in rows)
    note = "An MA coefficient has the opposite sign in Box and Jenkins." if has_ma else ""
    return Table("The parameters", columns, rows, note, most_shown=24, detail=True)


def _backtest(fleet: Fleet) -> Table:
    rows: Rows = [
        {"asset": name, **vars(outlook.replay)} for name, outlook in fleet.outlooks.items() if outlook.replay.compared
    ]
    labels = {
        "recorded": "Readings recorded",
        "needed": "Needed",
        "compared": "Compared",
        "inside": "Within the band",
        "failures": "Limit passed",
        "late": "Late",
    }
    columns = [ASSET, *(Column(key, label) for key, label in labels.items())]
    return Table(
        "The back-test",
        columns,
        rows,
        "Counted after the first quarter of each history, from which it starts.",
        detail=True,
    )


def _forecast(fleet: Fleet, unit: str) -> Table:
    rows = Rows()
    for name, outlook in fleet.outlooks.items():
        if ahead := outlook.forecast:
            band = ahead.band
            parts = {"time": band.times, "mean": band.mean, "low": band.low, "high": band.high, "p_failed": band.failed}
            parts |= {"action_limit": band.actions[ahead.side], "bound": band.bounds[ahead.side]}
            rows += [
                {"asset": name, **dict(zip(parts, row, strict=True))}
                for row in np.array(list(parts.values())).T.tolist()
            ]
    labels = {
        "mean": "Forecast",
        "low": "Low",
        "high": "High",
        "bound": "Confidence bound",
        "action_limit": "Action limit",
    }
    columns = [
        ASSET,
        Column("time", "After the last reading", unit),
        *(Column(key, label) for key, label in labels.items()),
    ]
    return Table(
        "The forecasts", [*columns, Column("p_failed", "Failed by then", style="probability")], rows, most_shown=0
    )


def _correlations(fleet: Fleet) -> Table:
    rows: Rows = [
        {"asset": name, "lag": lag, "acf": float(acf), "pacf": float(pacf)}
        for name, outlook in fleet.outlooks.items()
        if outlook.model
        for lag, (acf, pacf) in enumerate(zip(*outlook.model.correlations, strict=True), 1)
    ]
    return Table(
        "Correlations of the noise",
        [ASSET, Column("lag", "Lag"), Column("acf", "ACF"), Column("pacf", "PACF")],
        rows,
        most_shown=0,
    )
