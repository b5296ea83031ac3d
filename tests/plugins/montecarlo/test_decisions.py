import functools
import json
import math
import os
import signal
import subprocess
import sys
import time

import pytest
from numba.core import caching
from scipy import stats

from maint_plugins.montecarlo import pace, study
from maint_plugins.montecarlo.engine import entry
from plants import case, exponential
from support import CASES, analyse, close, holds, maint, row, values, write

WEIBULL = {"dist": "weibull", "shape": 2.5, "scale": 1000}


def swap(name, interval, policy="age", cost=1):
    return {"components": [name], "policy": policy, "interval": interval, "duration": 0, "stop_cost": cost}


def decide(life, plan, **keys):
    component = {"life": life, "repair": 0, "stop_cost": 5, "restoration": keys.pop("restoration", 1)}
    keys = {"precision": 0.01} | keys
    return analyse(case("montecarlo", {"a": component}, {"s": {"series": ["a"]}}, plans={"p": plan}, **keys))


def test_without_wear_the_answer_is_to_run_to_failure():
    result = decide(exponential(1000), swap("a", [200, 800]))
    assert (values(result)["interval.p"], values(result)["gain"]) == (math.inf, 0)
    assert "Every plan tried does worse" in result.findings[0].text


def test_a_plan_that_changes_nothing_is_not_recommended_for_its_luck():
    results = [
        analyse(
            case(
                "montecarlo",
                {"a": {"life": exponential(1000), "repair": 0, "stop_cost": 5}},
                {"s": {"series": ["a"]}},
                precision=0.01,
                plans={"p": swap("a", {"min": 500, "max": 3000}, cost=0)},
            )
            | {"case": {"seed": seed}}
        )
        for seed in range(10)
    ]
    assert sum("within the noise" in result.findings[0].text for result in results) >= 9


def test_a_best_value_at_the_edge_is_flagged():
    result = decide(WEIBULL, swap("a", {"min": 700, "max": 3000}))
    assert values(result)["interval.p"] == 700
    assert "A shorter one may be better" in result.warnings[0]


def test_one_interval_is_evaluated_even_if_it_loses():
    result = decide(WEIBULL, swap("a", 50))
    assert values(result)["interval.p"] == 50
    assert result.metrics["gain"].high < 0
    assert "loses" in result.findings[0].text


def test_wear_that_no_repair_undoes_has_no_long_run():
    result = decide(WEIBULL, swap("a", [200, 450, 900], "block"), restoration=0)
    assert (values(result)["interval.p"], values(result)["gain"]) == (450, None)
    assert "cost_rate" not in row(result, "candidates", **{"interval.p": None})
    assert "no long run" in result.warnings[0]


def test_a_failure_rate_that_falls_is_not_called_wear():
    result = decide(WEIBULL | {"shape": 0.7}, swap("a", [500, 1000], "block"), restoration=0)
    assert "running to failure may well be better" in result.findings[0].text


def test_a_dear_failure_that_was_never_seen_is_within_the_interval():
    component = {"life": {"dist": "weibull", "shape": 4, "scale": 1e5}, "repair": 0, "stop_cost": 1e7}
    plant = case(
        "montecarlo",
        {"a": component},
        {"s": {"series": ["a"]}},
        plans={"p": swap("a", 2000, cost=10)},
        horizon=8760,
        replications=1000,
    )
    total = analyse(plant).metrics["total"]
    assert total.value == close(40)
    assert total.high > 40 + 1e7 * (4 * 0.02**4 + 0.0076**4)


def test_about_as_good_is_not_measured_against_a_dead_plant():
    plan = swap("a", [100, 130, 900], "inspect") | {"duration": 0.7}
    plant = case(
        "montecarlo",
        {"a": {"life": exponential(1e4), "repair": 0, "hidden": True}},
        {"s": {"series": ["a"]}},
        plans={"p": plan},
        objective="availability",
    )
    assert "from 100 h to 130 h is about as good" in analyse(plant).findings[1].text


def test_several_plans_are_chosen_together():
    """Independent in cost, so each has its own textbook optimum: 0.493 of its scale, or none."""
    lives = {"a": WEIBULL, "b": WEIBULL | {"scale": 3000}, "c": exponential(2000)}
    components = {name: {"life": life, "repair": 0, "stop_cost": 5} for name, life in lives.items()}
    plans = {name: swap(name, {"min": 100, "max": 5000}) for name in lives}
    found = values(
        analyse(case("montecarlo", components, {"s": {"series": list(lives)}}, plans=plans, precision=0.004))
    )
    assert [found[f"interval.{name}"] for name in lives] == close([493, 1479, math.inf], 0.15)


def test_the_objectives_lead_to_different_plans():
    component = {"life": WEIBULL, "repair": 50, "stop_cost": 100}
    plan = swap("a", {"min": 100, "max": 4000}, cost=90) | {"duration": 5}
    best = {}
    for aim in ("availability", "net", "profit", "cost"):
        plant = case(
            "montecarlo",
            {"a": component},
            {"s": {"series": ["a"]}},
            plans={"p": plan},
            benefit=3,
            objective=aim,
            precision=0.005,
        )
        found = values(analyse(plant))
        best[aim] = found["exact.interval.p"]
        assert aim == "cost" or found["interval.p"] == close(best[aim], 0.15)
    assert list(best.values()) == sorted(set(best.values()))


def test_a_failure_that_was_never_seen_gives_a_bound():
    plant = case("montecarlo", {"a": {"count": 4, "life": exponential(1e4), "repair": 1}}, {"s": {"parallel": ["a"]}})
    result = analyse(plant)
    down, up_time = result.metrics["unavailability"], result.metrics["mean_up"]
    assert down.value == 0 < 1e-16 < down.high < 1e-8
    assert 1e8 < up_time.low < up_time.value == math.inf
    assert "No stop of the system was seen" in result.warnings[0]


def test_work_stops_at_its_cap_and_says_what_was_reached(monkeypatch):
    monkeypatch.setattr(study, "MOST_WORK", 1e6)
    assert "where 0.001 % was asked for" in decide(WEIBULL, swap("a", 500), precision=1e-5).warnings[0]


def test_a_warm_up_that_proves_too_short_is_lengthened(monkeypatch):
    monkeypatch.setattr(pace.Pace, "_settling", lambda *_: 1.0)
    components = {
        "fast": {"life": exponential(1), "repair": 0},
        "slow": {"count": 50, "life": exponential(2000), "repair": exponential(2000)},
    }
    result = analyse(case("montecarlo", components, {"s": {"k": 26, "of": list(components)}}, replications=100))
    assert holds(result.metrics["availability"], stats.binom.sf(24, 50, 0.5))


def test_a_seed_gives_the_same_numbers_on_any_number_of_cores():
    def numbers(*flags):
        return json.loads(maint("run", CASES / "pump-station.toml", "--json", *flags).stdout)["analyses"]

    one = numbers("--jobs", "1")
    assert one == numbers("--jobs", "3")
    assert one != numbers("--seed", "2")
    assert set(one["montecarlo.station"]["metrics"]["availability"]) >= {"value", "low", "high"}


LONG = '[components]\na = { life = { dist = "exponential", mean = 1 }, repair = 1 }\n[montecarlo.a]\nsystem = "a"\n'


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_stops_a_long_replication():
    analyse(LONG)
    command = [sys.executable, "-m", "maintcli", "run", write(LONG + "horizon = 9e8\nreplications = 50")]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        time.sleep(4)
        process.send_signal(signal.SIGINT)
        try:
            assert process.communicate(timeout=15)[1] == "Stopped.\n"
        finally:
            process.kill()
    assert process.returncode == 130


def test_the_simulator_works_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    monkeypatch.setattr(entry, "batch", functools.cache(entry.batch.__wrapped__))
    result = maint("run", write(LONG), "--json")
    assert "Compiling the simulator" in result.stderr
    assert json.loads(result.stdout)["analyses"]["montecarlo.a"]["metrics"]["availability"]["value"] == close(0.5, 0.01)
