"""Each test rejects a true hypothesis about 1 time in 20, and a false one nearly always."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from maint_plugins.semimarkov import (
    contingency,
    deviations,
    hypotheses,
    long_run,
    observed,
    outliers,
    powers,
    ranks,
    stays,
)
from maintcli.records import Clock, Log, Spells
from synthetic import state_log

RUNS = 300


def ways(shape=1, breakdown=0.3, repair=3):
    return {
        "run": {"service": (0.95 - breakdown, 12, shape), "repair": (breakdown, 12, shape), "wait": (0.05, 12, shape)},
        "service": {"run": (0.85, 1.5, shape), "repair": (0.15, 1.5, shape)},
        "wait": {"repair": (1, 6, shape)},
        "repair": {"run": (0.9, repair, shape), "service": (0.1, repair, shape)},
    }


def as_log(frame, window):
    (asset, assets), (state, states), start = frame.asset.factorize(), frame.state.factorize(), frame.start.to_numpy()
    end = np.where(np.diff(asset, append=-1) == 0, np.roll(start, -1), window)
    spells = Spells(asset, state, start, end, np.zeros_like(state))
    return Log(list(assets), len(assets), list(states), [], spells, spells, 0.0, window, Clock("h"))


def verdicts(log, seed=0):
    matrices, ranked = deviations.matrices(log), ranks.ranked(log)
    found = {name: hypotheses.rejected(each) for name, each in hypotheses.tests(log, matrices, ranked, seed).items()}
    return found, [log.assets[each.asset] for each in outliers.find(log, matrices, ranked)]


@pytest.mark.parametrize(("assets", "window", "shape"), [(4, 500, 1), (30, 90, 3)], ids=["few long", "many short"])
def test_true_hypotheses_are_rejected_one_time_in_twenty(assets, window, shape, monkeypatch):
    monkeypatch.setattr(contingency, "DRAWS", 99)
    monkeypatch.setattr(powers, "DRAWS", 59)
    random, counts = np.random.default_rng(7), Counter()
    visits = np.linalg.matrix_power(np.array([[out.get(to, [0])[0] for to in ways()] for out in ways().values()]), 500)[
        0
    ]
    truth = 12 * visits[0] / (visits @ [12, 1.5, 6, 3])
    for seed in range(RUNS):
        log = as_log(state_log(random, ways(shape), assets, window, settle=40), window)
        found, named = verdicts(log, seed)
        up, run = log.among(["run"]), long_run.solve(stays.kernel(log, ["run"]))
        interval = observed.around(run.availability, observed.margin(log, up, run))
        counts.update(found, named=bool(named), missed=not interval.low < truth < interval.high)
    shares = {name: count / RUNS for name, count in counts.items()}
    assert shares.pop("named") <= 0.05
    assert 0.01 < shares.pop("missed") < 0.075
    assert shape == 1 or shares.pop("exponential") > 0.99
    assert all(0.015 < share < 0.085 for share in shares.values()), shares


@pytest.mark.parametrize(
    ("change", "test", "odd"),
    [
        (lambda asset, _: asset < 4 and ways(breakdown=0.85), "homogeneity", ["A1", "A2", "A3", "A4"]),
        (lambda asset, _: asset == 2 and ways(repair=30), "sojourn_homogeneity", ["A3"]),
        (lambda _, time: time > 1000 and ways(breakdown=0.5), "stationarity", []),
        (lambda _, time: time > 1000 and ways(repair=5), "sojourn_stationarity", []),
    ],
)
def test_differences_are_found_and_the_right_assets_named(change, test, odd):
    found, named = verdicts(as_log(state_log(np.random.default_rng(1), ways(), 15, 2000, change=change), 2000))
    assert found[test]
    assert sorted(named) == odd


def test_a_second_order_chain_is_found():
    remembering = {"a": {"x": (0.2, 5, 1), "y": (0.8, 5, 1)}, "b": {"x": (0.7, 5, 1), "y": (0.3, 5, 1)}}
    remembering |= {"x": {"a": (1, 1, 1)}, "y": {"b": (1, 1, 1)}}
    found, _ = verdicts(as_log(state_log(np.random.default_rng(1), remembering, 3, 1000).replace({"b": "a"}), 1000))
    assert found["independence"]
    assert found["r_step"]


def test_both_ways_to_a_p_value_agree_with_scipys_random_tables(monkeypatch):
    random = np.random.default_rng(1)
    table = random.poisson([6, 2, 0.3], (40, 3)) + np.eye(40, 3, dtype=int)
    expected = stats.contingency.expected_freq(table)
    drawn = ((stats.random_table(table.sum(1), table.sum(0), seed=1).rvs(40_000) - expected) ** 2 / expected).sum(
        (1, 2)
    )
    assert contingency._moments(table) == pytest.approx((drawn.mean(), drawn.var()), rel=0.03)
    resampled = contingency.independence([table], random)
    monkeypatch.setattr(contingency, "_MOST_CELLS_DRAWN", 0)
    matched = contingency.independence([table], random)
    assert (resampled.method, matched.method) == ("resampling", "chi-square")
    assert [resampled.p, matched.p] == pytest.approx([(drawn >= matched.statistic).mean()] * 2, abs=0.035)
