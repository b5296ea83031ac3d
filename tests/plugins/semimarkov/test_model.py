import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, stats

from support import analyse, close, holds, row, values, write
from synthetic import state_log

WAYS = {
    "run": {"service": (0.7, 20, 4), "repair": (0.3, 9, 1)},
    "service": {"run": (0.9, 1.5, 3), "repair": (0.1, 3, 2)},
    "repair": {"run": (1, 3, 2)},
}


def typed(ways, **keys):
    transitions = [
        {"from": a, "to": b, "probability": p, "sojourn": {"dist": "gamma", "shape": shape, "scale": mean / shape}}
        for a, out in ways.items()
        for b, (p, mean, shape) in out.items()
    ]
    return analyse({"semimarkov": {"x": {"up": ["run"], "transitions": transitions, **keys}}})


def logged(plugin="semimarkov", log=(), **keys):
    return analyse({plugin: {"x": {"up": ["run"], "log": {"file": "log.csv", **dict(log)}, **keys}}})


def phase_chain(ways):
    """Stays of whole gamma shapes are chains of exponential phases."""
    phases = [(a, b, n) for a, out in ways.items() for b, (_, _, shape) in out.items() for n in range(shape)]
    rates = np.zeros((len(phases), len(phases)))
    for place, (a, b, n) in enumerate(phases):
        _, mean, shape = ways[a][b]
        onward = {(a, b, n + 1): 1} if n + 1 < shape else {(b, c, 0): way[0] for c, way in ways[b].items()}
        for phase, chance in onward.items():
            rates[place, phases.index(phase)] += chance * shape / mean
    generator = rates - np.diag(rates.sum(1))
    shares = linalg.null_space(generator.T)[:, 0]
    return generator, shares / shares.sum(), np.array([[a == state for a, _, _ in phases] for state in ways])


@settings(max_examples=15)
@given(st.floats(0.05, 0.95), st.floats(0.01, 100), st.floats(0.01, 300))
def test_long_run_and_step_agree_with_a_chain_of_phases(chance, repair, step):
    ways = WAYS | {"run": {"service": (chance, 20, 4), "repair": (1 - chance, 9, 1)}, "repair": {"run": (1, repair, 2)}}
    result, (generator, shares, member) = typed(ways, step=step), phase_chain(ways)
    expected = (member * shares) @ linalg.expm(generator * step) @ member.T / (member @ shares)[:, None]
    assert values(result)["availability"] == close(member[0] @ shares, 1e-9)
    assert values(result)["mttf"] == close(20 * chance + 9 * (1 - chance))
    found = [[row(result, "step", **{"from": a, "to": b})["probability"] for b in ways] for a in ways]
    assert np.array(found) == pytest.approx(expected, abs=5e-5)


def test_fixed_stays():
    ways = [{"from": "run", "to": "stop", "sojourn": 8}, {"from": "stop", "to": "run", "sojourn": 2}]
    result = analyse({"semimarkov": {"x": {"up": "run", "step": 23, "transitions": ways}}})
    assert row(result, "step", **{"from": "run", "to": "stop"})["probability"] == pytest.approx(2 / 8, abs=1e-4)
    assert row(result, "step", **{"from": "stop", "to": "run"})["probability"] == pytest.approx(1, abs=1e-4)


def test_sensitivities_agree_with_solving_again():
    base = typed(WAYS)
    for change in (1e-6, -0.1):
        rarer = WAYS | {"run": {"service": (0.7 - 0.3 * change, 20, 4), "repair": (0.3 * (1 + change), 9, 1)}}
        shorter = WAYS | {"repair": {"run": (1, 3 * (1 + change), 2)}}
        for name, ways in (('going from "run" to "repair"', rarer), ('stay in "repair"', shorter)):
            lever, (before, after) = (
                row(base, "sensitivity", parameter=name),
                (values(r)["availability"] for r in (base, typed(ways))),
            )
            expected = (after / before - 1) / change if change > 0 else (after - before) * 8760
            assert lever["elasticity" if change > 0 else "saving"] == close(expected, 1e-5)


@pytest.mark.parametrize(("demand", "confidence"), [(1, 0.5), (20, 0.95), (500, 0.999)])
def test_the_fleet_is_the_smallest_that_meets_the_demand(demand, confidence):
    found = values(typed(WAYS, demand=demand, confidence=confidence))
    less, enough = stats.binom.sf(demand - 1, found["required_fleet"] - np.array([1, 0]), found["availability"])
    assert less < confidence <= enough


def test_a_kernel_that_ends_down():
    result = typed({"run": {"run": (0.5, 10, 1), "scrap": (0.5, 30, 1)}})
    assert (values(result)["availability"], values(result)["mttf"]) == (0, close(40))
    assert "ends there" in result.warnings[0]


def test_a_log_gives_back_the_kernel_that_made_it():
    state_log(np.random.default_rng(1), WAYS, 150, 1000, settle=100).to_csv("log.csv", index=False)
    result, truth = logged(step=2, log={"until": 1000}), typed(WAYS, step=2)
    assert holds(result.metrics["availability"], values(truth)["availability"], 3)
    for each in truth.tables["step"].rows:
        found = row(result, "step", **{"from": each["from"], "to": each["to"]})
        assert (found["probability"], found["observed"]) == pytest.approx([each["probability"]] * 2, abs=0.015)
    stay = row(result, "sojourns", **{"from": "run", "to": "service"})
    assert (stay["mean"], stay["median"]) == close((20, stats.gamma(4, scale=5).median()), 0.02)
    assert stay["distribution"].startswith(("Gamma, shape 3.9", "Gamma, shape 4.0"))
    assert row(result, "arrivals", **{"from": "service", "to": "repair"})["mean"] == close(3, 0.08)


def test_a_short_window_does_not_shorten_the_stays():
    ways = {"run": {"stop": (1, 100, 3)}, "stop": {"run": (1, 10, 1)}}
    state_log(np.random.default_rng(2), ways, 2000, 150, settle=500).to_csv("log.csv", index=False)
    result = logged(log={"until": 150})
    assert row(result, "states", state="run")["mean_sojourn"] == close(100, 0.04)
    assert row(result, "sojourns", **{"from": "run"})["median"] == close(stats.gamma(3, scale=100 / 3).median(), 0.06)


def test_the_papers_measures_by_hand():
    paths = {"A": ["run", "x", "run", "y", "run"], "B": ["run", "x", "run"]}
    write(
        "asset,start,state\n" + "".join(f"{a},{n},{s}\n" for a, path in paths.items() for n, s in enumerate(path)),
        "log.csv",
    )
    result = logged()
    assert row(result, "transitions", **{"from": "run", "to": "x"}) | {"to": ""} == {
        "from": "run",
        "to": "",
        "count": 2,
        "probability": 2 / 3,
        "mean_probability": 0.75,
    }
    assert row(result, "transitions", **{"from": "y"})["mean_probability"] == 0.5
    measures = row(result, "assets", asset="B")
    norm = math.sqrt(2 / 16 + 1 / 4)
    assert [measures[key] for key in ("min_deviation", "max_deviation", "norm", "norm_per_element")] == close(
        [0.25, 0.5, norm, norm / 9]
    )
    assert {each["answer"] for each in result.tables["tests"].rows} == {"cannot tell"}
    assert values(result)["homogeneity_p"] is None


def test_causes_carry_on_through_a_stop():
    rows = [
        "0,run,",
        "10,wait,brake",
        "14,repair,",
        "15,run,",
        "20,repair,door",
        "22,repair,brake",
        "23,run,",
        "30,wait,",
        "31,run,",
    ]
    write("start,state,cause\n" + "\n".join(rows), "log.csv")
    found = [(each["cause"], each["downtime"], each["stops"]) for each in logged().tables["causes"].rows]
    assert found == [("brake", 6, 2), ("door", 2, 1), ("(not given)", 1, 1)]


def test_a_state_seen_only_at_the_end_does_not_swallow_the_long_run():
    log = state_log(np.random.default_rng(1), WAYS, 5, 1000)
    log.loc[len(log)] = ("A1", 1000.0, "sold")
    log.to_csv("log.csv", index=False)
    for plugin in ("semimarkov", "markov"):
        result = logged(plugin)
        assert values(result)["availability"] == close(values(typed(WAYS))["availability"], 0.03)
        assert any('leaves out "sold"' in warning for warning in result.warnings)


def test_markov_takes_its_rates_from_a_log():
    write("start,state\n0,RUN\n40,stop\n45,run\n105,stop\n120,run\n220,run\n", "log.csv")
    result = logged("markov", states={"Stop": {"entry_cost": 11}})
    rate = row(result, "rates", to="stop")["rate"]
    assert (rate.value, rate.low, rate.high) == close(
        (0.01, stats.chi2.ppf(0.025, 4) / 400, stats.chi2.ppf(0.975, 6) / 400)
    )
    assert (values(result)["availability"], values(result)["cost_rate"]) == close((200 / 220, 0.1))
    odds = 0.1 * stats.f.ppf([0.975, 0.025], 4, 4)
    assert [result.metrics["availability"].low, result.metrics["availability"].high] == close(1 / (1 + odds), 0.08)
    state_log(np.random.default_rng(1), WAYS, 5, 1000).to_csv("log.csv", index=False)
    assert "are not exponential" in logged("markov").warnings[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('up = "runing"\nlog = "log.csv"', "Did you mean running?"),
        ('up = "running"\nlog = { file = "log.csv", until = 1.5 }', "no long run"),
        ('up = "running"\nlog = "logs.csv"', "Did you mean log.csv?"),
        ('up = "a"\ntransitions = [{ from = "a", to = "b", probability = 0.9, sojourn = 1 }]', "add up to 0.9"),
    ],
)
def test_refusals(keys, words, faults_of):
    write("start,state\n0,running\n1,stop\n2,running\n", "log.csv")
    assert words in str(faults_of(f"[semimarkov.x]\n{keys}")[0])
