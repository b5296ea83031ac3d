import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from maint_plugins.cbm_risk.guard_band import ALWAYS, NEVER, Decision
from maint_plugins.cbm_risk.laws import Law
from maintcli.plant import Gamma, Lognormal, Normal, Triangular, Uniform, Weibull
from support import analyse, close, values

NORMALS = {"process": {"dist": "normal", "mean": 60, "sd": 4}, "error": {"dist": "normal", "mean": 0, "sd": 1}}
COSTS = {"costs": {"missed_fault": 15, "needless_stop": 1}}
PROCESSES = {
    Normal(5, 2): stats.norm(5, 2),
    Gamma(0.6, 6): stats.gamma(0.6, scale=6),
    Lognormal(1.5, 0.5): stats.lognorm(0.5, scale=math.exp(1.5)),
    Triangular(0, 3, 11): stats.triang(3 / 11, 0, 11),
}
ERRORS = {
    Normal(-0.2, 0.7): stats.norm(-0.2, 0.7),
    Uniform(-1, 2): stats.uniform(-1, 3),
    Weibull(1.5, 1): stats.weibull_min(1.5),
}


def guard_band(**keys):
    return analyse({"cbm-risk": {"x": keys}})


@given(st.floats(0.01, 3), st.floats(0.01, 1e4), st.floats(0, 6), st.integers(-12, 12), st.floats(-1, 1))
def test_two_normals_have_a_closed_form_in_any_unit(gauge, ratio, room, power, bias):
    unit, weight = 10.0**power, 1 / (1 + gauge**2)
    decision = Decision(
        Law(Normal(-7 * unit, unit)), Law(Normal(bias * unit, gauge * unit)), (-math.inf, (room - 7) * unit)
    )
    expected = -7 + bias + (room - stats.norm.isf(1 / (1 + ratio)) * gauge * math.sqrt(weight)) / weight
    assert decision.best((ratio * unit, unit))[1] / unit == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("process", PROCESSES, ids=str)
@pytest.mark.parametrize("error", ERRORS, ids=str)
def test_chances_agree_with_scipy_and_the_best_limits_cannot_be_nudged(process, error):
    decision, x, m = Decision(Law(process), Law(error), (2, 8)), PROCESSES[process], ERRORS[error]
    low, high = accepted = decision.best((6, 1))

    def runs(*ends):
        kinks = [k for k in (3, *(end - e for end in accepted for e in (-1, 0, 2))) if ends[0] < k < ends[1]]
        return integrate.quad(
            lambda v: x.pdf(v) * (m.cdf(high - v) - m.cdf(low - v)), *ends, points=kinks or None, epsabs=1e-11
        )[0]

    chances = decision.chances(accepted)
    assert chances.sum() == close(1, 1e-9)
    assert (chances[0], chances[2]) == close((runs(2, 8), runs(max(x.support()[0], -15), 2) + runs(8, 25)), 1e-5)
    for nudge in ((0.01, 0), (-0.01, 0), (0, 0.01), (0, -0.01)):
        assert decision.loss(tuple(np.add(accepted, nudge)), (6, 1)) > decision.loss(accepted, (6, 1))


@settings(max_examples=25)
@given(
    st.sampled_from(list(PROCESSES)),
    st.sampled_from(list(ERRORS)),
    st.floats(0.02, 500),
    st.floats(0.3, 6),
    st.floats(0.3, 8),
)
def test_no_pair_of_limits_on_a_grid_loses_less(process, error, ratio, low, width):
    decision = Decision(Law(process), Law(error), (low, low + width))
    grid = [(a, b) for a in np.linspace(low - 3, low + 3, 7) for b in np.linspace(low + width - 3, low + width + 3, 7)]
    least = min(decision.loss(pair, (ratio, 1)) for pair in (*grid, ALWAYS, NEVER))
    assert decision.loss(decision.best((ratio, 1)), (ratio, 1)) <= least * (1 + 1e-6)


def test_two_uniforms_by_hand():
    uniform = {
        "process": {"dist": "uniform", "low": 50, "high": 70},
        "error": {"dist": "uniform", "low": -3, "high": 3},
    }
    found = values(guard_band(lower_limit=52, **uniform, **COSTS))
    assert (found["guard_lower"], found["p_missed_fault"]) == close((21 / 8, (3 / 8) ** 2 / 240), 1e-8)


def test_revenues_count_as_costs_saved():
    earning = guard_band(
        lower_limit=52, **NORMALS, costs={"missed_fault": 20, "correct_stop": 5}, revenues={"correct_run": 1}
    )
    assert values(earning)["guard_lower"] == close(
        values(guard_band(lower_limit=52, **NORMALS, **COSTS))["guard_lower"]
    )


def test_a_guard_for_a_risk_gives_that_risk_back():
    found = values(guard_band(lower_limit=52, upper_limit=66, **NORMALS, max_missed_fault="0.01%"))
    given_guard = values(guard_band(lower_limit=52, upper_limit=66, **NORMALS, guard=found["guard_lower"]))
    assert given_guard["p_missed_fault"] == close(1e-4, 1e-7)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"lower_limit": 59.5, "upper_limit": 60.5, **COSTS}, "Always intervening is best"),
        ({"lower_limit": 52, "costs": {"needless_stop": 1}}, "Never intervening is best"),
        ({"lower_limit": 52, "max_missed_fault": 0.1}, "Even never intervening"),
        ({"lower_limit": 52, "costs": {"missed_fault": 1, "needless_stop": 2}}, "loses no more than a needless stop"),
    ],
)
def test_plain_answers_are_said(keys, words):
    assert any(words in finding.text for finding in guard_band(**NORMALS, **keys).findings)


def test_a_gauge_that_is_only_biased():
    found = values(guard_band(lower_limit=52, process=NORMALS["process"], error=0.5, **COSTS))
    assert (found["guard_lower"], found["expected_cost"]) == pytest.approx((0.5, 0), abs=1e-8)


@pytest.mark.parametrize("family", ["normal", "best", "empirical"])
def test_an_error_from_a_calibration_file(family):
    pd.DataFrame({"deviation": stats.norm(-0.5, 1).ppf(np.linspace(0, 1, 1002)[1:-1])}).to_csv("gauge.csv", index=False)
    fitted, typed = (
        values(guard_band(lower_limit=52, process=NORMALS["process"], error=error, **COSTS))["guard_lower"]
        for error in ({"dist": family, "data": "gauge.csv"}, {"dist": "normal", "mean": -0.5, "sd": 1})
    )
    assert fitted == pytest.approx(typed, abs=0.03)
