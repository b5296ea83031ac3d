"""The fit against the data."""

from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from maint_plugins.lifedata.study import Study
from maintcli.numerics import Array
from maintcli.plugin import quantity
from maintcli.results import Axis, Chart, Line, LineChart

POINTS, MOST_POINTS = 50, 150
_SHARES = (1e-7, 1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.03, 0.1, 0.3, 0.6, 0.9, 0.99, 0.9999)


def draw(study: Study, unit: str) -> Iterator[Chart]:
    curve, data = study.curve, study.chosen.data
    entered = study.chosen.survival_at_entry
    steps = np.flatnonzero(curve.masses > 1e-3 * curve.masses.max())
    steps = steps[np.unique(np.linspace(0, len(steps) - 1, MOST_POINTS).round().astype(int))]
    times, survival = curve.times[steps], entered * curve.survival[steps]
    # A failure at a known age stands in the middle of its step; one found by an inspection, at the top.
    middles = survival + entered * curve.masses[steps] / 2
    yield _probability_plot(study, times, 1 - np.where(data.has_intervals & (survival > 1e-9), survival, middles), unit)
    end = max(float(times[-1]), float(data.low.max()))
    ages = np.linspace(0, 1.1 * end, POINTS)
    fitted, low, high = (1 - shares for shares in _failed(study, ages))
    lines = [
        Line("Records", [float(data.entry.min()), *times, end], [entered, *survival, survival[-1]], form="steps"),
        Line("Fit", ages.tolist(), fitted.tolist(), band=(high.tolist(), low.tolist())),
    ]
    caption = "The share of units that lasts beyond each age, with the 95 % band of the fit."
    yield LineChart("Survival", caption, Axis(f"Age ({unit})"), Axis("Still working", "probability"), lines)


def _failed(study: Study, ages: Array) -> tuple[Array, Array, Array]:
    shares = np.array([each.tails(ages)[1] for each in (study.chosen.distribution, *study.chosen.plausible)])
    return shares[0], shares.min(0), shares.max(0)


def _probability_plot(study: Study, times: Array, failed: Array, unit: str) -> LineChart:
    """On the paper of the family, where it is a straight line; the gamma, which has none, on Weibull paper."""
    family = study.chosen.family

    def height(shares: Array) -> list[float]:
        shares = shares.clip(1e-12, 1 - 1e-12)
        if family.endswith("normal"):
            return [NormalDist().inv_cdf(share) for share in shares]
        return list(np.log(-np.log1p(-shares)))

    first = max((share for share in _SHARES[:-2] if share <= failed.min()), default=_SHARES[0])
    last = min((share for share in _SHARES if share > max(failed.max(), first)), default=_SHARES[-1])
    shares = [share for share in _SHARES if first <= share <= last]
    ticks = list(zip(height(np.array(shares)), (quantity(100 * share, "%") for share in shares), strict=True))
    logarithmic = family != "normal"
    ages = (np.geomspace if logarithmic else np.linspace)(0.9 * times[0], 1.1 * times[-1], POINTS)
    fitted, low, high = _failed(study, ages)
    lines = [
        Line("Records", times.tolist(), height(failed), form="points"),
        Line("Fit", ages.tolist(), height(fitted), band=(height(low), height(high))),
    ]
    method = "Turnbull" if study.chosen.data.has_intervals else "Kaplan-Meier"
    caption = f"The {family} fit, with its 95 % band, against the {method} estimate. A good fit follows the points."
    return LineChart(
        "Probability plot", caption, Axis(f"Age ({unit})", log=logarithmic), Axis("Failed", ticks=ticks), lines
    )
