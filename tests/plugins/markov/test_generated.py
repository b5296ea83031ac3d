import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from maint_plugins.markov import balance, over_time, sensitivity, sparse, stepping
from maintcli import InputError, limits
from plants import case, exponential, structures
from support import analyse, chain, close, row, values


def unit(life, repair, **keys):
    return {"life": exponential(life), "repair": exponential(repair), **keys}


def vote(components, k, **keys):
    return case("markov", components, {"vote": {"k": k, "of": list(components)}}, **keys)


def random_units(counts, random):
    share = {name: float(random.choice([0, 0.2])) for name in counts}
    return {
        n: unit(10 ** random.uniform(1, 5), random.uniform(1, 50), count=c, common_cause=share[n])
        for n, c in counts.items()
    }


@given(structures())
def test_with_unlimited_crews_it_agrees_with_koon(drawn):
    counts, blocks, random = drawn
    components = random_units(counts, random)
    ours, theirs = (values(analyse(case(plugin, components, blocks))) for plugin in ("markov", "koon"))
    assert ours["unavailability"] == close(theirs["unavailability"])


@settings(max_examples=25)
@given(structures())
def test_without_repair_it_agrees_with_koon(drawn):
    counts, blocks, random = drawn
    components = {
        name: {k: v for k, v in keys.items() if k != "repair"} for name, keys in random_units(counts, random).items()
    }
    ours, theirs = (
        analyse(case("markov", components, blocks, times=[40])),
        values(analyse(case("koon", components, blocks, time=40))),
    )
    assert (values(ours)["mttf"], row(ours, "transient")["unreliability"]) == close(
        (theirs["mttf"], theirs["unreliability"]), 1e-9
    )


@pytest.mark.parametrize("share", [0, 0.1])
def test_a_cold_standby_agrees_with_koon(share):
    blocks = {"b": {"k": 2, "of": ["a"], "standby": "cold"}}
    for component, metric in ((unit(100, 9), "unavailability"), ({"life": exponential(100)}, "mttf")):
        components = {"a": component | {"count": 4, "common_cause": share}}
        ours, theirs = (values(analyse(case(plugin, components, blocks))) for plugin in ("markov", "koon"))
        assert ours[metric] == close(theirs[metric])


def test_a_standby_of_trains_agrees_with_koon():
    components = {name: {"life": exponential(mean)} for name, mean in (("a", 200), ("b", 300), ("c", 400), ("d", 50))}
    blocks = {
        "x": {"series": ["a", "b"]},
        "y": {"parallel": ["c", "d"]},
        "s": {"parallel": ["x", "y"], "standby": "cold"},
    }
    assert values(analyse(case("markov", components, blocks)))["mttf"] == close(120 + 450 - 400 / 9)


@pytest.mark.parametrize(("count", "crews", "k"), [(200, 3, 190), (3000, 27, 2950), (3000, 2, 240)])
def test_a_fleet_matches_the_machine_repair_formula(count, crews, k):
    result = analyse(vote({"truck": unit(1000, 8, count=count, stop_cost=50, downtime_cost=7)}, k, crews=crews))
    failed = np.arange(count + 1)
    logs = np.cumsum([0, *np.log((count - failed[:-1]) * 0.008 / np.minimum(failed[1:], crews))])
    chance = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    assert values(result)["state_count"] == count + 1
    assert values(result)["unavailability"] == close(chance[count - k + 1 :].sum(), 1e-9)
    assert values(result)["cost_rate"] == close(
        chance @ (50 * (count - failed) / 1000 + 7 * np.minimum(failed, crews)), 1e-9
    )


def test_one_crew_serves_the_first_component_first():
    generated = analyse(vote({"a": unit(100, 5), "b": unit(50, 20)}, 1, crews=1))
    rates = {("", "a"): 1 / 100, ("", "b"): 1 / 50, ("a", "ab"): 1 / 50, ("b", "ab"): 1 / 100}
    rates |= {("a", ""): 1 / 5, ("b", ""): 1 / 20, ("ab", "b"): 1 / 5}
    typed = analyse(chain({(a or "ok", b or "ok"): rate for (a, b), rate in rates.items()}, ["ok", "a", "b"]))
    assert values(generated) == close(values(typed))
    assert row(generated, "components", component="a")["unavailability"] == close(5 / 105)


def test_a_halted_series_has_one_state_per_component():
    result = analyse(vote({f"u{n}": unit(1000 + n, 2) for n in range(70)}, 70, halt_when_down=True))
    assert values(result)["state_count"] == 71
    assert values(result)["availability"] == close(1 / (1 + sum(2 / (1000 + n) for n in range(70))))


def test_an_element_outside_the_system_suspends_and_renews():
    components = {"a": unit(100, 10), "stop": unit(40, 4, suspends=["a"], renews=["a"]), "other": unit(1, 1)}
    generated = analyse(case("markov", components, {"b": {"series": ["a"]}}))
    rates = {("ok", "a"): 0.01, ("a", "ok"): 0.1, ("ok", "s"): 0.025, ("a", "as"): 0.025}
    typed = analyse(chain(rates | {("s", "ok"): 0.25, ("as", "ok"): 0.25, ("as", "s"): 0.1}, ["ok"]))
    assert values(generated) == close(values(typed))


@pytest.mark.parametrize("method", ["krylov", "lu"])
@settings(max_examples=10)
@given(structures())
def test_the_sparse_solvers_agree_with_elimination(method, drawn):
    counts, blocks, random = drawn
    components = {name: keys | {"stop_cost": 3} for name, keys in random_units(counts, random).items()}
    plant = case("markov", components, blocks, crews=1, times=[0.1, 30, 876_000])
    dense = analyse(plant)
    with pytest.MonkeyPatch.context() as patch:
        for module, name in (
            (balance, "MOST_DENSE_STATES"),
            (sensitivity, "MOST_STATES"),
            (over_time, "ALWAYS_SQUARED"),
        ):
            patch.setattr(module, name, 2)
        patch.setattr(sparse, "_by_lu" if method == "krylov" else "_by_krylov", lambda *_: None)
        large = analyse(plant)
    assert values(large) == close(values(dense), 1e-9)
    for ours, theirs in zip(large.tables["transient"].rows, dense.tables["transient"].rows, strict=True):
        assert ours == pytest.approx(theirs, rel=1e-7, abs=1e-30)
    for found in large.tables["sensitivity"].rows:
        expected = row(dense, "sensitivity", parameter=found["parameter"], metric=found["metric"])["elasticity"]
        assert found["elasticity"] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("k", [1, 11])
def test_a_large_chain_with_one_very_slow_component_matches_the_product_form(k):
    components = {f"u{n}": unit(1000, 10) for n in range(12)} | {"slow": unit(1e7, 1e5)}
    result = analyse(vote(components, k, times=[876_000]))

    def down(slow):
        return slow * stats.binom.sf(12 - k, 12, 1 / 101) + (1 - slow) * stats.binom.sf(13 - k, 12, 1 / 101)

    assert values(result)["unavailability"] == close(down(1 / 101), 1e-8)
    assert row(result, "transient")["unavailability"] == close(down(-math.expm1(-876_000 * 1.01e-5) / 101), 1e-7)
    elasticity = (down(1) - down(0)) * 100 / 101**2 / down(1 / 101)
    assert row(result, "sensitivity", parameter="slow repair", metric="unavailability")["elasticity"] == close(
        elasticity, 1e-6
    )
    assert "most probable" in result.tables["states"].note


def test_no_number_is_given_without_convergence(monkeypatch):
    monkeypatch.setattr(sparse, "TOLERANCE", 0)
    monkeypatch.setattr(balance, "MOST_DENSE_STATES", 2)
    with pytest.raises(AssertionError, match="did not converge"):
        analyse(vote({f"u{n}": unit(100 + n, 7) for n in range(5)}, 3, crews=1))


def test_a_time_beyond_the_work_limit_is_left_out_and_said(monkeypatch):
    monkeypatch.setattr(stepping, "MOST_WORK", 1)
    result = analyse(vote({f"u{n}": unit(100 + n, 7) for n in range(12)}, 11, times=[1, 1e6]))
    assert [found["availability"] is None for found in result.tables["transient"].rows] == [False, True]
    assert "left out from 1,000,000 h" in result.warnings[0]


@pytest.mark.parametrize(
    ("components", "keys"),
    [
        ({"a": unit(1, 1) | {"repair": 8}}, {}),
        ({"a": {"life": {"dist": "weibull", "shape": 2, "scale": 1}}}, {}),
        ({f"u{n}": unit(9, 1) for n in range(23)}, {}),
        ({f"u{n}": unit(9, 1) for n in range(23)}, {"halt_when_down": True}),
    ],
)
def test_what_markov_cannot_do_is_refused_with_a_pointer(monkeypatch, components, keys):
    monkeypatch.setattr(limits, "STATES", 1000)
    with pytest.raises(InputError, match="montecarlo"):
        analyse(vote(components, 1, **keys))
