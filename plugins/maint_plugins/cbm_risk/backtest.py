"""The loop of forecast, measure and refit, replayed over a history with only the readings that it would have taken."""

from dataclasses import dataclass

import numpy as np

from maint_plugins.cbm_risk import forecast, models
from maint_plugins.cbm_risk.forecast import QUICK, Band
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.series import History, excess
from maint_plugins.cbm_risk.spec import CbmRiskSpec

FEWEST_AT_START, MOST_AT_START, MOST_FORECASTS = 4, 30, 25


@dataclass(frozen=True)
class Replay:
    """`recorded` and `needed` count readings after those that it starts from. `inside` is of those `compared`."""

    recorded: int = 0
    needed: int = 0
    compared: int = 0
    inside: int = 0
    failures: int = 0
    late: int = 0

    def __add__(self, other: "Replay") -> "Replay":
        return Replay(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


def replay(spec: CbmRiskSpec, error: Law, history: History, random: np.random.Generator) -> Replay:
    """It takes the last recorded reading that is not after the planned one, or else the next."""
    start, failure = max(FEWEST_AT_START, len(history) // 4), _failure(spec, history)
    if len(history) <= start or failure <= history.time[start - 1]:
        return Replay()
    taken = np.unique(np.linspace(0, start - 1, MOST_AT_START).round().astype(int)).tolist()
    first, held, late = len(taken), list[bool](), False
    while taken[-1] < len(history) - 1 and len(held) < MOST_FORECASTS:
        known = history[np.array(taken)]
        noise = models.walk(spec, known)
        ahead = forecast.forecast(spec, error, known, noise, forecast.fit(spec, noise, QUICK, random)[1], QUICK, random)
        planned = known.time[-1] + min(ahead.due, ahead.horizon)
        following = max(int(np.searchsorted(history.time, planned, "right")) - 1, taken[-1] + 1)
        held.append(
            _holds(
                ahead.band,
                history.time[following] - known.time[-1],
                history.value[following],
                history.variance[following],
            )
        )
        late = bool(known.time[-1] < failure < planned)
        if late or ahead.reason in ("reached", "dear") or planned > history.time[-1]:
            break
        taken.append(following)
    reach = history.time[taken[-1] if len(held) == MOST_FORECASTS else -1]
    recorded = int((history.time[start:] <= reach).sum())
    return Replay(recorded, len(taken) - first, len(held), sum(held), int(failure <= reach), int(late))


def _holds(band: Band, wait: float, reading: float, gauge_variance: float) -> bool:
    low, middle, high = (np.interp(wait, band.times, each) for each in (band.low, band.mean, band.high))
    return bool((reading - middle) ** 2 <= ((high if reading > middle else low) - middle) ** 2 + 4 * gauge_variance)


def _failure(spec: CbmRiskSpec, history: History) -> float:
    """When the readings first passed a limit for certain, as a gauge can tell; infinite if they never did."""
    past = excess(history, spec.limits)
    clear = (past > 2 * np.sqrt(history.variance)) | ((past >= 0) & (np.arange(len(past)) == len(past) - 1))
    if not clear.any():
        return np.inf
    within = np.flatnonzero(past[: clear.argmax()] < 0)
    if not len(within):
        return float(history.time[0])
    around = slice(within[-1], within[-1] + 2)
    return float(np.interp(0, past[around], history.time[around]))
