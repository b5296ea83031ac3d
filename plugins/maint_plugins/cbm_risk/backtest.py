"""The loop of forecast, measure and refit, replayed over a history with only the readings that it would have taken."""

from dataclasses import dataclass

import numpy as np

from maint_plugins.cbm_risk import forecast, models
from maint_plugins.cbm_risk.forecast import QUICK
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.series import History
from maint_plugins.cbm_risk.spec import CbmRiskSpec

FEWEST_AT_START, MOST_AT_START, MOST_FORECASTS = 4, 30, 25


@dataclass(frozen=True)
class Replay:
    """`recorded` and `needed` count readings after those that it starts from. `inside` are those within the band."""

    recorded: int = 0
    needed: int = 0
    inside: int = 0
    forecasts: int = 0
    failures: int = 0
    late: int = 0

    def __add__(self, other: "Replay") -> "Replay":
        return Replay(*(mine + theirs for mine, theirs in zip(vars(self).values(), vars(other).values(), strict=True)))


def replay(spec: CbmRiskSpec, error: Law, history: History, random: np.random.Generator) -> Replay:
    """It takes the last recorded reading that is not after the planned one, or else the next."""
    start, failure = max(FEWEST_AT_START, len(history) // 4), _failure(spec, error, history)
    if len(history) <= start or failure <= history.time[start - 1]:
        return Replay()
    taken = np.unique(np.linspace(0, start - 1, MOST_AT_START).round().astype(int)).tolist()
    first, inside, count, late, reach = len(taken), 0, 0, False, history.time[-1]
    while taken[-1] < len(history) - 1 and count < MOST_FORECASTS:
        known = history[np.array(taken)]
        noise = models.walk(spec, known)
        ahead = forecast.forecast(spec, error, known, noise, forecast.fit(spec, noise, QUICK, random)[1], QUICK, random)
        count, planned = count + 1, known.time[-1] + min(ahead.due, ahead.horizon)
        late = bool(known.time[-1] < failure < planned)
        if late or ahead.reason in ("reached", "dear") or planned > history.time[-1]:
            break
        taken.append(max(int(np.searchsorted(history.time, planned, "right")) - 1, taken[-1] + 1))
        wait, value, gauge = (
            history.time[taken[-1]] - known.time[-1],
            history.value[taken[-1]],
            history.variance[taken[-1]],
        )
        low, middle, high = (
            np.interp(wait, ahead.band.times, each) for each in (ahead.band.low, ahead.band.mean, ahead.band.high)
        )
        inside += (value - middle) ** 2 <= ((high if value > middle else low) - middle) ** 2 + 4 * gauge
    if count == MOST_FORECASTS:
        reach = history.time[taken[-1]]
    recorded = int((history.time[start:] <= reach).sum())
    return Replay(recorded, len(taken) - first, int(inside), count, int(failure <= reach), int(late))


def _failure(spec: CbmRiskSpec, error: Law, history: History) -> float:
    """When the readings first passed a limit for certain, as a gauge can tell; infinite if they never did."""
    excess = np.maximum(spec.limits[0] - history.value, history.value - spec.limits[1])
    clear = (excess > 2 * np.sqrt(history.variance)) | ((excess >= 0) & (np.arange(len(excess)) == len(excess) - 1))
    if not clear.any():
        return np.inf
    within = np.flatnonzero(excess[: clear.argmax()] < 0)
    if not len(within):
        return float(history.time[0])
    around = slice(within[-1], within[-1] + 2)
    return float(np.interp(0, excess[around], history.time[around]))
