import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from maint_plugins.lifedata.study import Study, b10, estimate
from maintcli.numerics import survival_curve
from maintcli.plant import ranked_fits
from maintcli.plant.fitting import FAMILIES, fit
from maintcli.records import Lifetimes
from support import analyse, close, holds, values, write
from synthetic import weibull_lifetimes

SCIPY = {
    "exponential": lambda d: (lambda mean: stats.expon(scale=mean), [d.mean]),
    "weibull": lambda d: (lambda shape, scale: stats.weibull_min(shape, scale=scale), [d.shape, d.scale]),
    "lognormal": lambda d: (lambda median, sigma: stats.lognorm(sigma, scale=median), [math.exp(d.mu), d.sigma]),
    "gamma": lambda d: (lambda shape, scale: stats.gamma(shape, scale=scale), [d.shape, d.scale]),
    "normal": lambda d: (stats.norm, [d.mean, d.sd]),
}


def mixed_data(seed, scale=1.0):
    random = np.random.default_rng(seed)
    life, kind = random.weibull(2.0, 40) * 100, random.integers(0, 4, 40)
    low = np.select([kind == 1, kind == 2], [life * 0.7, np.floor(life / 50) * 50], life)
    high = np.select([kind == 1, kind == 2], [np.inf, low + 50], life)
    return Lifetimes(
        low * scale, high * scale, random.integers(1, 4, 40) * 1.0, np.where(kind == 3, life / 2, 0) * scale
    )


def by_scipy(data, law):
    chance = np.where(
        data.low == data.high, law.pdf(data.low), np.where(data.low, law.sf(data.low), 1) - law.sf(data.high)
    )
    return data.count @ np.log(chance / np.where(data.entry, law.sf(data.entry), 1))


@pytest.mark.parametrize("family", FAMILIES)
def test_maximum_agrees_with_a_search_on_scipy_stats(family):
    data = mixed_data(1)
    found = fit(data, family)
    law, parameters = SCIPY[family](found.distribution)
    best = optimize.minimize(
        lambda x: -by_scipy(data, law(*np.exp(x))), np.log(parameters) + 0.2, method="Nelder-Mead", tol=1e-9
    )
    assert parameters == close(np.exp(best.x).tolist(), 1e-6)
    assert found.log_likelihood == close(-best.fun, 1e-10)


@given(st.sampled_from(FAMILIES), st.integers(0, 1000), st.integers(-30, 30))
def test_the_unit_of_time_changes_nothing(family, seed, power):
    one, other = (fit(mixed_data(seed, scale), family).distribution for scale in (1.0, 10.0**power))
    assert other.quantile(0.4) == close(one.quantile(0.4) * 10.0**power, 1e-6)


@pytest.mark.parametrize("shape", [0.15, 1, 40, 3000])
def test_very_wide_and_very_narrow_lives(shape):
    times = np.random.default_rng(3).weibull(shape, 200) * 1e6
    fits, reasons = ranked_fits(Lifetimes.of(times))
    by_family = {found.family: found.distribution for found in fits}
    assert not reasons
    assert by_family["lognormal"].sigma == close(np.log(times).std(), 1e-6)
    assert by_family["normal"].sd == close(times.std(), 1e-6)
    assert by_family["gamma"].mean_time == close(times.mean(), 1e-6)
    root = optimize.brentq(
        lambda b: 1 / b + (y := np.log(times / times.max())).mean() - np.average(y, weights=np.exp(b * y)),
        0.01,
        1e5,
        rtol=1e-13,
    )
    assert by_family["weibull"].shape == close(root, 1e-6)


def test_intervals_are_where_the_profile_likelihood_drops():
    data = Lifetimes.of([230, 334, 423, 990, 1009, 1510, 800, 2000], [1] * 6 + [0, 0], [1] * 6 + [1500, 100])
    found = fit(data, "weibull")
    tenth = estimate(found, b10)
    for age in (tenth.low, tenth.high):
        profile = optimize.minimize_scalar(
            lambda b, age=age: -by_scipy(data, stats.weibull_min(b, scale=age / (-math.log(0.9)) ** (1 / b))),
            bounds=(0.3, 6),
        )
        assert 2 * (found.log_likelihood + profile.fun) == close(stats.chi2.ppf(0.95, 1), 2e-3)


def test_intervals_and_the_verdict_keep_their_level():
    random, covered, aged = np.random.default_rng(5), 0, 0
    for _ in range(400):
        lives = weibull_lifetimes(random, 30, 1.0, 100, (20, 200))
        fits, reasons = ranked_fits(Lifetimes.of(lives.time, lives.status == "failed"), ("weibull", "exponential"))
        study = Study(fits[0], fits, reasons)
        covered += study.shape.low < 1 < study.shape.high
        aged += study.ageing in ("wears out", "fails early")
    assert 0.92 < covered / 400 < 0.975
    assert 0.025 < aged / 400 < 0.075


@pytest.mark.parametrize(
    ("shape", "units", "words"),
    [(3, 60, "wears out"), (0.5, 100, "fails early"), (1, 300, "fails at random"), (1.1, 6, "records cannot tell")],
)
def test_verdicts(shape, units, words):
    weibull_lifetimes(np.random.default_rng(2), units, shape, 100, (50, 300)).to_csv("lives.csv", index=False)
    assert words in analyse({"lifedata": {"x": {"data": "lives.csv"}}}).findings[0].text[:25]


def test_curves_agree_with_scipy_and_with_a_worked_turnbull_estimate():
    lives = weibull_lifetimes(np.random.default_rng(2), 50, 2, 10, (2, 20))
    data = Lifetimes.of(lives.time.round(), lives.status == "failed")
    curve = survival_curve(data.low, data.high, data.count, data.entry)
    expected = stats.ecdf(stats.CensoredData.right_censored(data.low, data.high == np.inf)).sf.evaluate(curve.times)
    assert curve.survival == pytest.approx(expected)
    # The likelihood p (p + q) q^2 with p + q = 1 peaks at p = 1/3.
    between = survival_curve(np.array([0.0, 0, 1]), np.array([1.0, 2, 2]), np.array([1.0, 1, 2]), np.zeros(3))
    assert between.survival == pytest.approx([2 / 3, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("5,0,\n9,0,\n", "No unit has failed"),
        ("5,1,\n9,0,\n", "One failure"),
        ("9,1,\n9,1,\n4,0,\n", "one and the same age"),
        ("1,1,6\n4,1,9\n", "one and the same age"),
        ("0,1,6\n0,1,9\n", "first looked at"),
    ],
)
def test_data_that_determine_nothing_are_refused(rows, reason, faults_of):
    write("time,status,time_to\n" + rows, "few.csv")
    (fault,) = faults_of('[lifedata.x]\ndata = "few.csv"')
    assert reason in fault.cause
    assert "few.csv" in fault.cause


def test_two_failure_modes_are_warned_of():
    random = np.random.default_rng(1)
    pd.DataFrame({"time": np.append(random.weibull(6, 150) * 10, random.weibull(6, 150) * 100)}).to_csv(
        "lives.csv", index=False
    )
    assert any("fits poorly" in warning for warning in analyse({"lifedata": {"x": {"data": "lives.csv"}}}).warnings)


def test_a_plant_takes_fitted_and_empirical_distributions():
    write("time,status\n100,1\n300,1\n200,0\n", "lives.csv")
    write("Hours\n1\n1\n2\n40\n", "repairs.csv")
    pump = {
        "life": {"dist": "exponential", "data": "lives.csv"},
        "repair": {"dist": "empirical", "data": "repairs.csv"},
    }
    exact = values(analyse({"components": {"pump": pump}, "koon": {"x": {"system": "pump", "time": 30}}}))
    assert (exact["reliability"], exact["availability"]) == close((math.exp(-0.1), 300 / 311), 1e-7)
    simulated = analyse({"components": {"pump": pump}, "montecarlo": {"x": {"system": "pump"}}})
    assert holds(simulated.metrics["mean_down"], 11)
    steps = values(
        analyse(
            {"components": {"a": {"life": pump["repair"], "count": 2}}, "koon": {"x": {"system": "a", "time": 1.5}}}
        )
    )
    assert (steps["reliability"], steps["mttf"]) == close((1 / 4, 1 + 1 / 4 + 38 / 16), 1e-8)


def test_an_empirical_distribution_with_an_unknown_tail_is_refused(faults_of):
    write("time,status\n100,1\n200,0\n", "lives.csv")
    (fault,) = faults_of('[components.a]\nlife = { dist = "empirical", data = "lives.csv" }\n[koon.x]\nsystem = "a"')
    assert (fault.line, "last 50 %" in fault.cause) == (2, True)
