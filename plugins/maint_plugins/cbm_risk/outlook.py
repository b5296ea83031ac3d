"""All that is worked out for one asset. It runs on any worker, and gives the same for the same readings."""

import warnings
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from maint_plugins.cbm_risk import action_limits, backtest, forecast, models, series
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
    """`due` counts from `last`, the time of the last reading or of a later repair.

    `oddities` are times: of a "jump" back, of a "stray" reading, and of an earlier one "past" the limit.
    """

    history: History
    last: float
    reason: Reason
    due: float
    readings: int
    scatter: float
    oddities: dict[str, float]
    forecast: Forecast | None = None
    model: Model | None = None
    replay: Replay = field(default_factory=Replay)
    trouble: str = ""

    @property
    def action(self) -> str:
        return "maintain" if self.reason in ("reached", "dear") else "measure"


def of_asset(spec: CbmRiskSpec, seed: int, readings: Series) -> Outlook:
    error, scatter = Law(spec.error), series.sample_scatter(readings)
    bias, gauge = error.moments
    stretches = series.histories(readings, bias, scatter if scatter > 1.5 * gauge else gauge)
    history, gaps = stretches[-1], np.diff(np.unique(readings.time))
    last = float(history.time[-1] if len(history) else readings.repairs.max())
    reason, due = _without_forecast(spec, error, history, float(np.median(gaps)) if len(gaps) else 0.0)
    plain = Outlook(history, last, reason, due, len(history), scatter, _oddities(spec, history))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            return _with_forecast(
                spec, error, seed, plain, [each.thinned() for each in stretches[-REPLAYED_HISTORIES:] if len(each)]
            )
    except (ArithmeticError, ValueError, RuntimeWarning) as problem:
        return replace(plain, due=0.0, trouble=f"{type(problem).__name__}: {problem}")


def _without_forecast(spec: CbmRiskSpec, error: Law, history: History, usual: float) -> tuple[Reason, float]:
    """At the usual interval; or, if that is sooner, in a third of the time that a straight line takes to the limit."""
    if not len(history):
        return "unknown", 0.0
    excess, doubt = series.excess(history, spec.limits), float(np.sqrt(history.variance[-1]))
    if forecast.is_reached(spec, error, history) or excess[-1] > doubt * special.ndtri(action_limits.stop_at(spec)):
        return "reached", 0.0
    rise = excess[-1] - excess[0] + 2 * doubt
    return "unknown", min(usual, float(-excess[-1] / rise * history.span / 3)) if len(
        history
    ) > 1 and rise > 0 else usual


def _oddities(spec: CbmRiskSpec, history: History) -> dict[str, float]:
    past = np.flatnonzero(series.excess(history, spec.limits) > 3 * np.sqrt(history.variance))
    places = {
        "jump": series.jump_back(history, spec.limits),
        "stray": series.stray_reading(history),
        "past": past[0] if len(past) else None,
    }
    return {kind: float(history.time[place]) for kind, place in places.items() if place is not None}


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
