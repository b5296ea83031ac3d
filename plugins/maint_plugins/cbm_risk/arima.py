"""The order and the parameters of ARIMA noise, by statsmodels, with the gauge's variance held at its known value."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa.statespace.sarimax import SARIMAX
from statsmodels.tsa.stattools import acf, levinson_durbin

from maintcli.numerics import Array

Order = tuple[int, int, int]
Parameter = tuple[str, float, float]
_USUAL: tuple[Order, ...] = ((0, 1, 0), (0, 1, 1), (1, 1, 1), (1, 0, 0))
_RICHER: tuple[Order, ...] = ((2, 1, 1), (1, 1, 2), (2, 1, 2))
_NAMES = {"ar.L": "AR ", "ma.L": "MA "}


@dataclass(frozen=True, eq=False)
class Identified:
    """`parameters` are names with values and standard errors; the last is the shocks' standard deviation."""

    order: Order
    parameters: list[Parameter]
    residual_p: float | None
    converged: bool
    score: float


def identify(residuals: Array, gauge_variance: float, order: Order | None) -> Identified:
    """By BIC; richer orders are tried only if the residuals of the best are correlated. NaN marks a missing reading."""
    with warnings.catch_warnings():
        # Convergence is reported, and poor starting values are of no interest.
        warnings.simplefilter("ignore")
        fits = [_fit(residuals, gauge_variance, each) for each in ([order] if order else _USUAL)]
        if not order and (min(fits, key=lambda fit: fit.score).residual_p or 1) < 0.01:
            fits += [_fit(residuals, gauge_variance, each) for each in _RICHER]
    return min(fits, key=lambda fit: fit.score)


def correlations(steps: Array, lags: int) -> tuple[Array, Array]:
    """The ACF and the PACF from lag 1."""
    lags = min(lags, len(steps) // 3)
    found = acf(steps, nlags=lags)
    return found[1:], levinson_durbin(found, lags, isacov=True)[2][1:]


def beyond_first_lag_p(steps: Array, lags: int) -> float:
    """Ljung and Box's test for the steps of a walk. Scatter correlates neighbours, which widens the other lags."""
    sums = acorr_ljungbox(steps, min(lags, len(steps) // 3)).lb_stat.to_numpy()
    return float(special.chdtrc(len(sums) - 1, (sums[-1] - sums[0]) / (1 + 2 * acf(steps, nlags=1)[1] ** 2)))


def _fit(residuals: Array, gauge_variance: float, order: Order) -> Identified:
    size = float(np.nanstd(np.diff(residuals))) or 1.0
    model = SARIMAX(residuals / size, order=order, loglikelihood_burn=max(order[1], 1))
    model.ssm["obs_cov", 0, 0] = gauge_variance / size**2
    fitted: Any = model.fit(disp=False, maxiter=60, cov_type="opg", pgtol=1e-4, factr=1e9)
    parameters = [
        (_NAMES[name[:4]] + name[4:], float(value), float(error))
        for name, value, error in zip(model.param_names[:-1], fitted.params, fitted.bse, strict=False)
    ]
    shock = max(float(np.sqrt(fitted.params[-1])), 1e-9)
    parameters.append(("shock", shock * size, float(fitted.bse[-1]) / (2 * shock) * size))
    errors = fitted.standardized_forecasts_error[0][np.isfinite(residuals)][2:]
    lags = min(10 + order[0] + order[2], len(errors) // 3)
    p = acorr_ljungbox(errors, [lags], model_df=order[0] + order[2]).lb_pvalue.iloc[0]
    # Taking out a fitted trend makes any noise look stationary, so that has to be clearly better.
    score = float(fitted.bic) + (order[1] == 0) * 2 * np.log(len(residuals))
    return Identified(
        order, parameters, float(p) if np.isfinite(p) else None, bool(fitted.mle_retvals["converged"]), score
    )
