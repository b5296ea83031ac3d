import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.tsa.statespace.sarimax import SARIMAX

from maint_plugins.cbm_risk import action_limits, backtest, models, noise, outlook, posterior
from maint_plugins.cbm_risk.guard_band import Decision
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.series import Scaled
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.plant import Normal
from maintcli.records import Series
from maintcli.validation import validate
from support import analyse, close, maint, row, values, write
from synthetic import dated, wear

KEYS = {
    "upper_limit": 100,
    "error": {"dist": "normal", "mean": 0, "sd": 0.5},
    "costs": {"missed_fault": 15, "needless_stop": 1},
}
TIME = np.arange(0, 130.0, 10)
RISING = 10 + 0.5 * TIME + np.random.default_rng(1).normal(0, 1, len(TIME)).cumsum()


def forecast(frame=None, case=(), **keys):
    pd.DataFrame({"asset": "A", "time": TIME, "value": RISING} | (frame or {})).to_csv("readings.csv", index=False)
    keys = {key: value for key, value in (KEYS | keys).items() if value is not None}
    return analyse({"case": dict(case), "cbm-risk": {"x": {"readings": "readings.csv", **keys}}})


def times_of(result, asset="A"):
    return [
        row(result, "assets", asset=asset)[key] for key in ("next_measurement", "rul_low", "rul_median", "rul_high")
    ]


def test_the_filter_agrees_with_statsmodels():
    random, size = np.random.default_rng(1), 80
    value, variance = random.normal(size=size).cumsum(), np.full(size, 0.3)
    variance[[7, 40]] = np.inf
    model = noise.Arima(Scaled(np.linspace(0, 1, size), value, variance, 0, 1), (1, 1, 1), 1.5, False)
    scores = np.array([[0, 0, 2 * math.atanh(0.6), 2 * math.atanh(0.8)], [0, 0, 0, 0]])
    found = posterior._evidence(
        posterior._filter(model, scores, np.column_stack([value, np.ones(size), 0 * value])), np.ones((1, 1))
    )[:, 0]
    reference = SARIMAX(
        np.where(variance < np.inf, value, np.nan), order=(1, 1, 1), measurement_error=True, use_exact_diffuse=True
    )
    assert found[0] - found[1] == close(
        reference.loglike([0.6, -0.8, 0.3, 2.25]) - reference.loglike([0, 0, 0.3, 2.25]), 1e-7
    )


@pytest.mark.parametrize("even", [True, False], ids=["ARIMA", "walk"])
def test_a_long_walk_with_drift_has_an_inverse_gaussian_life(even):
    random = np.random.default_rng(3)
    time = np.arange(600.0) if even else np.append(0, random.uniform(0.3, 1.7, 599).cumsum())
    steps = random.normal(0, np.sqrt(np.diff(time, prepend=-1)))
    value = time + (steps - steps.mean()).cumsum()
    result = forecast({"time": time, "value": value}, upper_limit=value[-1] + 30, error=0, trend="linear")
    assert times_of(result)[1:] == close(stats.invgauss(1 / 30, scale=900).ppf([0.025, 0.5, 0.975]).tolist(), 0.1)
    assert row(result, "models", asset="A")["noise"].startswith("ARIMA(0,1,0)" if even else "random walk (uneven")


def test_the_papers_noise_is_identified_apart_from_the_gauge():
    time, value, _, keys = wear(np.random.default_rng(5), "paper")
    result = forecast({"time": time, "value": value}, upper_limit=None, **keys)
    for name, true in (("AR 1", 0.682), ("MA 1", -0.903), ("shock", 20)):
        found = row(result, "parameters", parameter=name)
        assert abs(found["value"] - true) < 2.5 * found["standard_error"] < abs(true) / 3


@pytest.mark.parametrize("kind", ["drift", "jumps", "crack"])
def test_forecasts_hold_and_are_of_use(kind, monkeypatch):
    monkeypatch.setattr(backtest, "replay", lambda *_: backtest.Replay())
    random, found = np.random.default_rng(1), []
    for _ in range(30):
        time, value, life, keys = wear(random, kind)
        ahead = outlook.of_asset(
            validate(CbmRiskSpec, KEYS | keys).section, 1, Series(time * 1.0, value, np.zeros(0))
        ).forecast
        found.append([ahead.life[0] <= life <= ahead.life[2], life < ahead.due, ahead.due / life])
    held, late, share = np.mean(found, 0)
    assert (held >= 0.88, late <= 0.1, share >= 0.4) == (True, True, True)


def test_units_direction_bias_and_dates_change_nothing():
    plain = times_of(forecast())
    mirrored = {"upper_limit": None, "lower_limit": 3 - 1e-7, "error": {"dist": "normal", "mean": 2e-9, "sd": 5e-10}}
    assert times_of(forecast({"value": 3 - 1e-9 * RISING + 2e-9}, **mirrored)) == close(plain, 1e-3)
    assert times_of(forecast({"time": 1e6 + TIME * 1e4})) == close([time * 1e4 for time in plain], 1e-6)
    in_days = forecast({"time": dated(pd.Series(TIME * 24))}, {"time_unit": "d"})
    assert times_of(in_days) == close(plain, 1e-6)
    assert row(in_days, "assets", asset="A")["due"] == dated(pd.Series([24 * (120 + plain[0])]), "%Y-%m-%d")[0]


def test_the_measurement_comes_before_the_risk_is_used_up():
    for confidence in (0.8, 0.99):
        result = forecast(confidence=confidence)
        band, due = pd.DataFrame(result.tables["forecast"].rows), times_of(result)[0]
        assert band.p_failed[band.time <= due].max() <= 1 - confidence
        assert np.interp(due, band.time, band.bound - band.action_limit) == pytest.approx(0, abs=1)


@pytest.mark.parametrize("error", [KEYS["error"], {"dist": "uniform", "low": -1, "high": 2}])
@pytest.mark.parametrize("rule", [{}, {"max_missed_fault": 0.002}])
def test_the_moving_action_limit_is_the_guard_band_problems(error, rule):
    spec = validate(CbmRiskSpec, {"costs": KEYS["costs"], "error": error, "lower_limit": 10} | rule).section
    decision = Decision(Law(Normal(12, 2)), Law(spec.error), spec.limits)
    expected = (decision.for_risk(0.002) if rule else decision.best(spec.losses))[0]
    assert action_limits.at_times(spec, decision.error, 0, np.array([12.0]), np.array([2.0]))[0] == pytest.approx(
        expected, abs=0.06
    )


def test_when_to_maintain():
    due = times_of(forecast())[0]
    for cost, action in ((0.9 * due, "measure"), (1.1 * due, "maintain")):
        assert (
            row(forecast(benefit=1, measurement_cost=cost), "assets", asset="A", next_measurement=due)["action"]
            == action
        )
    reached = row(forecast(upper_limit=RISING[-1] - 1), "assets", asset="A")
    assert (reached["action"], reached["next_measurement"]) == ("maintain", 0)


@pytest.mark.parametrize(
    "value", [50 + np.random.default_rng(1).normal(0, 0.5, len(TIME)), 50 + 0 * TIME, 100 - RISING]
)
def test_no_trend_toward_the_limit_gives_no_date(value):
    result = forecast({"value": value})
    assert times_of(result) == [math.inf] * 4
    assert row(result, "assets", asset="A")["due"] == "not within the horizon"


def test_a_repair_starts_anew_and_an_unmarked_one_is_warned_of():
    twice = {"time": np.append(TIME - 130, TIME), "value": np.append(RISING, RISING)}
    marked = forecast(twice | {"repair": np.where(twice["time"] == 0, "overhaul", "")})
    assert (times_of(marked), marked.warnings) == (times_of(forecast()), ())
    assert any('jump back, away from the limit: "A" at 0 h' in warning for warning in forecast(twice).warnings)


def test_a_sample_counts_as_its_mean_with_a_smaller_error():
    sample = {"time": TIME.repeat(4), "value": RISING.repeat(4) + np.tile([-0.9, -0.3, 0.3, 0.9], len(TIME))}
    assert times_of(forecast(sample, error={"dist": "normal", "mean": 0, "sd": 1}))[1:] == close(
        times_of(forecast())[1:], 1e-6
    )


def test_the_back_test_finds_a_failure_that_no_forecast_could_see():
    time = np.arange(40.0)
    write(
        pd.DataFrame({"time": time, "value": np.where(time < 25, 10 + 0.1 * time, 150)}).to_csv(index=False),
        "readings.csv",
    )
    run = maint("run", write('[cbm-risk.x]\nupper_limit = 100\nerror = 0\nreadings = "readings.csv"'))
    assert 'The check "Back-test" failed' in run.stderr
    assert "Now: Maintain" in run.stdout
    steady = forecast({"time": time, "value": 10 + 2.6 * time})
    replay = row(steady, "backtest", asset="A")
    assert (replay["failures"], replay["late"], replay["recorded"], replay["needed"] < 10) == (1, 0, 30, True)


def test_an_asset_that_cannot_be_forecast_stops_no_other(monkeypatch):
    choose = models.choose
    monkeypatch.setattr(models, "choose", lambda spec, history: choose(spec, history) if len(history) > 5 else 1 / 0)
    fleet = {
        "asset": [*"A" * 13, *"B" * 5, *"CC"],
        "time": [*TIME, *TIME[:5], 0, 7],
        "value": [*RISING, *RISING[:5], 1, 2],
    }
    result = forecast(fleet)
    assert [each["asset"] for each in result.tables["assets"].rows] == ["B", "C", "A"]
    assert (times_of(result), times_of(result, "C"), values(result)["assets"]) == (
        times_of(forecast()),
        [7, None, None, None],
        3,
    )
    assert 'No model could be fitted for "B"' in result.warnings[0]


@pytest.mark.parametrize(
    ("value", "action", "due"),
    [([99.5, 99.9], "maintain", 0), ([50, 90], "measure", 100 * 10 / 41 / 3), ([50, 51], "measure", 100)],
)
def test_two_readings_are_no_reason_to_wait_near_the_limit(value, action, due):
    found = row(forecast({"time": [0, 100], "value": value}), "assets", asset="A")
    assert (found["action"], found["next_measurement"]) == (action, pytest.approx(due))


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [(6, 95, 'neighbours: "A" at 60 h'), (0, 70, 'neighbours: "A" at 0 h'), (11, 120, 'past the limit: "A" at 110 h')],
)
def test_odd_readings_are_named(place, value, words):
    write(
        pd.DataFrame({"asset": "A", "time": TIME, "value": np.where(10 * place == TIME, value, RISING)}).to_csv(),
        "readings.csv",
    )
    assert words in maint("run", write('[cbm-risk.x]\nupper_limit = 100\nerror = 0\nreadings = "readings.csv"')).stderr
