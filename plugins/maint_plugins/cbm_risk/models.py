"""Which model of the noise a history supports, and the fitted model as a reader sees it."""

from dataclasses import dataclass, replace

import numpy as np

from maint_plugins.cbm_risk import arima, series, trends
from maint_plugins.cbm_risk.arima import Identified, Parameter
from maint_plugins.cbm_risk.noise import Arima, Noise, Walk
from maint_plugins.cbm_risk.posterior import Draws, Posterior
from maint_plugins.cbm_risk.series import History, Scaled
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.numerics import Array

FEWEST_FOR_ARIMA, FEWEST_IF_ASKED, FEWEST_TO_TEST = 50, 20, 10
LAGS, FEWEST_SETS = 12, 12


@dataclass(frozen=True, eq=False)
class Model:
    """`support` is the share of the forecast that each kind of trend has. `fitted` is the trend at each reading."""

    trend: str
    support: dict[str, float]
    noise: str
    obstacle: str
    parameters: list[Parameter]
    fitted: Array
    correlations: tuple[Array, Array]
    residual_p: float | None
    settled: bool


def walk(spec: CbmRiskSpec, history: History) -> Walk:
    data = series.scaled(history, spec.limits)
    level = trends.is_level(data)
    return Walk(data, spec.trend == "auto" and not level, level)


def choose(spec: CbmRiskSpec, history: History) -> tuple[Noise, Identified | None, str]:
    """The noise to forecast with, its ARIMA fit, and else why it has none."""
    simple = walk(spec, history)
    if len(history) < (FEWEST_IF_ASKED + 3 * sum(spec.arima) if spec.arima else FEWEST_FOR_ARIMA):
        return simple, None, "too few readings"
    if history.slots is None:
        return simple, None, "uneven intervals"
    data = _on_grid(simple.data, history.slots)
    residuals = _detrended(spec, data)
    if np.nanstd(np.diff(residuals)) < 1e-7:
        return simple, None, "no noise"
    try:
        asked = (spec.arima[0], spec.arima[1], spec.arima[2]) if spec.arima else None
        found = arima.identify(residuals, float(simple.data.variance.mean()), asked)
    except (ValueError, np.linalg.LinAlgError):
        return simple, None, "a fit that failed"
    # An order that was chosen is not certain: the band also allows for a drift, and for noise that fades.
    order = asked or (max(found.order[0], 1), 1, max(found.order[2], 1))
    shock = max(found.parameters[-1][1], float(np.nanstd(np.diff(residuals))) / 20)
    return Arima(data, order, shock, simple.wanders and not asked), found, ""


def describe(history: History, posterior: Posterior, draws: Draws, found: Identified | None, obstacle: str) -> Model:
    data, weights = posterior.noise.data, posterior.weights.sum(0)
    support = {
        str(kind): float(weights[posterior.curves.kind == kind].sum()) for kind in dict.fromkeys(posterior.curves.kind)
    }
    trend = max(support, key=lambda kind: support[kind])
    time = (history.time - history.time[0]) / history.span
    fitted, parameters = _trend(history, data, draws, trend)
    steps = np.diff(history.value - fitted) / np.sqrt(np.diff(time))
    settled = posterior.effective_sets >= FEWEST_SETS
    correlations, p = (np.zeros(0), np.zeros(0)), None
    if len(history) >= FEWEST_TO_TEST and steps.std() > 1e-7 * abs(data.size):
        correlations = arima.correlations(history.value - fitted if found and not found.order[1] else steps, LAGS)
        p = arima.beyond_first_lag_p(steps, LAGS)
    if found:
        name = "ARIMA({},{},{})".format(*found.order) + ("" if found.converged else ", its estimates not converged")
        *others, (_, shock, error) = found.parameters
        parameters += [*others, ("shock", shock * abs(data.size), error * abs(data.size))]
        return Model(trend, support, name, "", parameters, fitted, correlations, found.residual_p, settled)
    assert isinstance(posterior.noise, Walk)
    stride, scatter, _, _ = posterior.noise.parameters(draws.scores)
    parameters += [
        _summed("walk", stride * abs(data.size) / np.sqrt(history.span)),
        _summed("scatter", scatter * abs(data.size)),
    ]
    return Model(trend, support, "random walk", obstacle, parameters, fitted, correlations, p, settled)


def _trend(history: History, data: Scaled, draws: Draws, kind: str) -> tuple[Array, list[Parameter]]:
    """The mean curve of this kind at each reading, and its parameters."""
    mine = np.flatnonzero(draws.curves.kind == kind)
    mine = mine[:: 1 + len(mine) // 400]
    curves, rise = draws.curves[mine], draws.rise[mine] * data.size
    fitted = (curves.at((history.time[:, None] - history.time[0]) / history.span) * rise).mean(1)
    rate = rise * np.diff(curves.at(np.array([[1.0], [1.0001]])), axis=0)[0] * 1e4
    parameters = [_summed("rate", rate / history.span), _summed("growth", curves.growth / history.span)]
    return fitted + np.mean(history.value - fitted), parameters[: {trends.NONE: 0, trends.LINEAR: 1}.get(kind, 2)]


def _summed(name: str, draws: Array) -> Parameter:
    return name, float(draws.mean()), float(draws.std())


def _on_grid(data: Scaled, slots: Array) -> Scaled:
    value, variance = np.zeros(slots[-1] + 1), np.full(slots[-1] + 1, np.inf)
    value[slots], variance[slots] = data.value, data.variance
    return replace(data, time=np.linspace(0, 1, len(value)), value=value, variance=variance)


def _detrended(spec: CbmRiskSpec, data: Scaled) -> Array:
    """Less the closest curve by least squares: enough to identify the noise. NaN where there is no reading."""
    seen = data.variance < np.inf
    shapes = trends.candidates(spec.trend, data).at(data.time[seen, None])
    value = data.value[seen] - data.value[seen].mean()
    shapes -= shapes.mean(0)
    left = value[:, None] - shapes * (value @ shapes) / np.maximum((shapes**2).sum(0), 1e-300)
    residuals = np.full(len(seen), np.nan)
    residuals[seen] = left[:, (left**2).sum(0).argmin()]
    return residuals
