"""All that is worked out for one asset. It runs on any worker, and gives the same for the same readings."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from maint_plugins.cbm_risk import backtest, forecast, models, series
from maint_plugins.cbm_risk.backtest import Replay
from maint_plugins.cbm_risk.forecast import FEWEST_READINGS, FULL, Forecast, Reason
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.models import Model
from maint_plugins.cbm_risk.series import History
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.records import Series

REPLAYED_HISTORIES = 3


@dataclass(frozen=True, eq=False)
class Outlook:
    """`due` counts from `last`, the time of the last reading or of a later repair. `jump` is an unmarked repair's."""

    history: History
    last: float
    reason: Reason
    due: float
    readings: int
    scatter: float
    jump: float | None
    forecast: Forecast | None = None
    model: Model | None = None
    replay: Replay = Replay()  # noqa: RUF009  (it is frozen)
    trouble: str = ""

    @property
    def action(self) -> str:
        return "maintain" if self.reason in ("reached", "dear") else "measure"


def of_asset(spec: CbmRiskSpec, seed: int, readings: Series) -> Outlook:
    error = Law(spec.error)
    scatter = series.sample_scatter(readings)
    stretches = series.histories(
        readings, error.moments[0], max(error.moments[1], scatter * (scatter > 1.5 * error.moments[1]))
    )
    history = stretches[-1]
    reached, jump = len(history) and forecast.is_reached(spec, error, history), series.jump_back(history, spec.limits)
    gaps = np.diff(np.unique(readings.time))
    last = float(history.time[-1] if len(history) else readings.repairs.max())
    due = float(np.median(gaps)) if len(gaps) and len(history) and not reached else 0.0
    plain = Outlook(
        history,
        last,
        "reached" if reached else "unknown",
        due,
        len(history),
        scatter,
        jump and float(history.time[jump]),
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            return _with_forecast(
                spec, error, seed, plain, [each.thinned() for each in stretches[-REPLAYED_HISTORIES:] if len(each)]
            )
    except (ArithmeticError, ValueError, RuntimeWarning) as problem:
        return replace(plain, due=0.0, trouble=f"{type(problem).__name__}: {problem}")


def _with_forecast(spec: CbmRiskSpec, error: Law, seed: int, plain: Outlook, stretches: list[History]) -> Outlook:
    replay = sum((backtest.replay(spec, error, each, np.random.default_rng(seed)) for each in stretches), Replay())
    if len(plain.history) < FEWEST_READINGS:
        return replace(plain, replay=replay)
    history, random = stretches[-1], np.random.default_rng(seed)
    noise, identified, obstacle = models.choose(spec, history)
    posterior, draws = forecast.fit(spec, noise, FULL, random)
    ahead = forecast.forecast(spec, error, history, noise, draws, FULL, random)
    model = models.describe(history, posterior, draws, identified, obstacle)
    return replace(
        plain, history=history, reason=ahead.reason, due=ahead.due, forecast=ahead, model=model, replay=replay
    )
