import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import maintcli
from plants import case, exponential, structures
from support import CASES, analyse, close, holds, row, values

WEIBULL = {"dist": "weibull", "shape": 2.5, "scale": 1000}


def simulate(components, block=None, seed=1, **keys):
    plant = case("montecarlo", components, {"s": block or {"series": list(components)}}, **keys)
    return analyse(plant | {"case": {"seed": seed}})


def swap(policy, interval, **keys):
    return {
        "swap": {"components": ["a"], "policy": policy, "interval": interval, "duration": 0, "stop_cost": 1, **keys}
    }


def agrees_with_markov(components, blocks, **keys):
    exact = values(analyse(case("markov", components, blocks, **keys)))
    queue = {"queue": "priority"} if "crews" in keys else {}
    simulated = analyse(case("montecarlo", components, blocks, replications=60, **keys, **queue)).metrics
    return all(holds(simulated[name], exact[name]) for name in ("unavailability", "mean_up", "cost_rate"))


def random_unit(random, count):
    life, repair = exponential(random.uniform(20, 100)), exponential(random.uniform(5, 30))
    return {"count": count, "life": life, "repair": repair, "stop_cost": 9, "downtime_cost": 2}


@settings(max_examples=50)
@given(structures(), st.sampled_from([{}, {"crews": 1}, {"crews": 2}]), st.booleans())
def test_exponential_plants_agree_with_markov(drawn, crews, halts):
    counts, blocks, random = drawn
    components = {name: random_unit(random, count) for name, count in counts.items()}
    for name, component in components.items():
        others = [other for other in counts if other != name]
        component["common_cause"] = float(random.choice([0, 0, 0.3]))
        component |= {key: [str(random.choice(others))] for key in ("suspends", "renews") if random.random() < 0.15}
    assert agrees_with_markov(components, blocks, halt_when_down=halts, **crews)


@pytest.mark.parametrize("keys", [{}, {"crews": 1, "halt_when_down": True}])
def test_nested_cold_standby_agrees_with_markov(keys):
    random = np.random.default_rng(3)
    components = {name: random_unit(random, count) for name, count in zip("abcde", (1, 2, 3, 1, 1), strict=True)}
    components["c"]["common_cause"], components["e"]["suspends"] = 0.2, ["a", "c"]
    blocks = {"x": {"edges": [["in", "a"], ["a", "b"], ["b", "out"]]}, "y": {"k": 2, "of": ["c"], "standby": "cold"}}
    assert agrees_with_markov(components, blocks | {"s": {"k": 1, "of": ["x", "y", "d"], "standby": "cold"}}, **keys)


@pytest.mark.parametrize(
    "life",
    [
        {"dist": "weibull", "shape": 0.6, "scale": 50},
        {"dist": "normal", "mean": 50, "sd": 60},
        {"dist": "lognormal", "mu": 3, "sigma": 1.5},
        {"dist": "gamma", "shape": 0.5, "scale": 90},
        {"dist": "uniform", "low": -10, "high": 90},
        {"dist": "triangular", "low": 5, "mode": 20, "high": 99},
    ],
)
def test_every_family_is_drawn_with_its_mean_and_its_shape(life):
    exact = values(analyse(case("koon", {"a": {"life": life, "repair": 20}}, {"s": {"series": ["a"]}}, time=30)))
    assert holds(simulate({"a": {"life": life, "repair": 20}}).metrics["availability"], exact["availability"])
    once = simulate({"a": {"life": life, "stop_cost": 1}}, horizon=30, replications=200_000)
    assert holds(once.metrics["total"], exact["unreliability"])


@pytest.mark.parametrize(
    ("life", "reference"),
    [
        (WEIBULL, stats.weibull_min(2.5, scale=1000)),
        ({"dist": "gamma", "shape": 3, "scale": 200}, stats.gamma(3, scale=200)),
    ],
)
def test_minimal_repair_fails_as_often_as_the_cumulative_hazard(life, reference):
    result = simulate(
        {"a": {"life": life, "repair": 0, "restoration": 0, "stop_cost": 1}}, horizon=2500, precision=0.003
    )
    assert holds(result.metrics["total"], -reference.logsf(2500))
    assert values(result)["total_p90"] == close(stats.poisson(-reference.logsf(2500)).ppf(0.9))


def test_a_spare_pool_matches_the_erlang_loss_formula():
    plant = case("montecarlo", {"a": {"life": exponential(500), "repair": 0, "spare": "p"}}, {"s": {"series": ["a"]}})
    result = analyse(plant | {"spares": {"p": {"stock": 2, "lead_time": 600}}})
    assert holds(result.metrics["unavailability"], stats.poisson.pmf(3, 1.2) / stats.poisson.cdf(3, 1.2))


def test_an_inspection_finds_the_failures_that_are_within_the_warning_time():
    component = {"life": exponential(300), "repair": 0, "warning": 40, "stop_cost": 1}
    result = simulate(
        {"a": component},
        horizon=100.001,
        plans=swap("inspect", 100, stop_cost=0, defect_cost=1000),
        replications=100_000,
    )
    assert holds(row(result, "causes", cause="planned work")["cost"], 1000 * -math.expm1(-40 / 300))


@pytest.mark.parametrize(
    ("component", "plans", "cost_rate"),
    [
        ({"restoration": 0}, swap("block", 450), (1 + 5 * 0.45**2.5) / 450),
        (
            {"life": {"dist": "gamma", "shape": 2, "scale": 500}},
            swap("block", 900),
            (1 + 5 * (0.9 - (1 - math.exp(-3.6)) / 4)) / 900,
        ),
        ({"life": exponential(1000), "hidden": True}, swap("inspect", 200), (1 - 5 * math.expm1(-0.2)) / 200),
    ],
)
def test_calendar_plans_match_their_closed_forms(component, plans, cost_rate):
    result = simulate({"a": {"life": WEIBULL, "repair": 0, "stop_cost": 5} | component}, plans=plans, precision=0.005)
    assert values(result)["exact.cost_rate"] == close(cost_rate, 1e-8)
    assert holds(result.metrics["cost_rate"], cost_rate)


def test_units_that_work_to_a_rhythm_do_not_stay_in_step():
    """Started together, two such units would stop together for thousands of cycles."""
    life = {"dist": "normal", "mean": 100, "sd": 0.05}
    result = simulate({"a": {"count": 2, "life": life, "repair": 25}}, {"parallel": ["a"]}, replications=3000)
    assert holds(result.metrics["unavailability"], 0.04)
    assert values(result)["exact.unavailability"] == close(0.04)


def test_the_intervals_cover_the_truth_about_95_times_in_100():
    component = {"count": 2, "life": WEIBULL, "repair": exponential(60), "stop_cost": 5}
    reference = stats.weibull_min(2.5, scale=1000)
    up, fails = integrate.quad(reference.sf, 0, 700)[0], reference.cdf(700)
    cycle, unplanned = up + 60 * fails + 20 * (1 - fails), reference.mean() + 60
    truth = {"availability": 1 - (1 - up / cycle) ** 2, "cost_rate": 2 * (5 * fails + 1 - fails) / cycle}
    truth |= {"mean_down": (cycle - up) / 2, "gain": 10 / unplanned - truth["cost_rate"]}
    covered = dict.fromkeys(truth, 0)
    for seed in range(300):
        found = simulate(
            {"a": component}, {"parallel": ["a"]}, seed, plans=swap("age", 700, duration=20), replications=10
        )
        for name, true in truth.items():
            covered[name] += found.metrics[name].low <= true <= found.metrics[name].high
    assert all(274 <= count <= 296 for count in covered.values()), covered


def test_the_single_elements_of_kovacs():
    normal, weibull = maintcli.run(CASES / "kovacs-single-elements.toml").analyses.values()
    for result, interval, net, unplanned in (
        (normal, 785.29, 187.7423, 187.2121),
        (weibull, 48.69, 103.8319, 102.9089),
    ):
        found = values(result)
        assert (round(found["exact.interval.overhaul"], 2), round(found["exact.net_rate"], 4)) == (interval, net)
        assert found["interval.overhaul"] == close(interval, 0.06)
        assert holds(result.metrics["gain"], net - unplanned)
        assert "a year over running to failure. That counts downtime twice" in result.findings[0].text
