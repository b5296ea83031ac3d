import math

import pytest
from scipy import integrate, stats

from maintcli import InputError
from plants import case, exponential
from support import analyse, close, row, values

WEIBULL = {"dist": "weibull", "shape": 1.8, "scale": 1500}


def block(life, count, time, k=1, standby=None, **keys):
    structure = {"k": k, "of": ["unit"]} | ({"standby": standby} if standby else {})
    return analyse(case("koon", {"unit": {"count": count, "life": life, **keys}}, {"b": structure}, time=time))


def test_two_of_three_exponential_units_match_the_closed_forms():
    found, p = values(block(exponential(1000), 3, 200, k=2)), math.exp(-0.2)
    assert (found["reliability"], found["mttf"]) == close((3 * p**2 - 2 * p**3, 5000 / 6))
    assert found["hazard"] == close(6e-3 * (p**2 - p**3) / (3 * p**2 - 2 * p**3), 1e-8)
    p = math.exp(-found["b10"] / 1000)
    assert 3 * p**2 - 2 * p**3 == close(0.9)


@pytest.mark.parametrize(
    ("life", "mean"),
    [
        ({"dist": "weibull", "shape": 0.2, "scale": 1e-9}, 120e-9),
        ({"dist": "weibull", "shape": 60, "scale": 1e12}, 1e12 * math.gamma(1 + 1 / 60)),
        ({"dist": "lognormal", "mu": 1, "sigma": 4}, math.exp(9)),
        ({"dist": "normal", "mean": 1000, "sd": 0.01}, 1000),
        ({"dist": "uniform", "low": 10, "high": 30}, 20),
        (700, 700),
    ],
)
def test_the_mean_life_is_found_on_any_scale(life, mean):
    assert values(block(life, 1, mean))["mttf"] == close(mean, 1e-9)


@pytest.mark.parametrize(
    ("life", "reference"),
    [
        (WEIBULL, stats.weibull_min(1.8, scale=1500)),
        ({"dist": "weibull", "shape": 0.5, "scale": 900}, stats.weibull_min(0.5, scale=900)),
        ({"dist": "lognormal", "mu": 6.5, "sigma": 1.5}, stats.lognorm(1.5, scale=math.exp(6.5))),
        ({"dist": "normal", "mean": 900, "sd": 700}, stats.norm(900, 700)),
        ({"dist": "uniform", "low": 200, "high": 1500}, stats.uniform(200, 1300)),
        ({"dist": "triangular", "low": 0, "mode": 300, "high": 1500}, stats.triang(0.2, 0, 1500)),
    ],
)
def test_a_cold_pair_matches_quadrature(life, reference):
    def convolved(x):
        return reference.pdf(x) * reference.sf(2000 - x)

    both = integrate.quad(convolved, 0, 2000, points=[200, 300, 500, 1500, 1700, 1800], epsabs=1e-11, limit=200)[0]
    found = values(block(life, 2, 2000, standby="cold"))
    assert found["reliability"] == close(both + reference.sf(2000) * (1 + reference.cdf(0)), 1e-7)
    assert found["mttf"] == close(2 * values(block(life, 1, 1))["mttf"], 1e-7)


@pytest.mark.parametrize(("time", "metric"), [(1e-3, "unreliability"), (1500, "reliability"), (90_000, "reliability")])
@pytest.mark.parametrize(("k", "count"), [(1, 4), (3, 5)])
def test_a_numerical_standby_matches_erlang_in_both_tails(time, metric, k, count):
    """A Weibull life of shape 1 takes the numerical road to an answer that is known."""
    erlang = stats.gamma(count - k + 1, scale=1000 / k)
    found = values(block({"dist": "weibull", "shape": 1, "scale": 1000}, count, time, k, "cold"))
    assert found[metric] == close(erlang.sf(time) if metric == "reliability" else erlang.cdf(time), 1e-5)
    assert found["mttf"] == close(erlang.mean(), 1e-7)


def test_a_standby_of_unlike_trains_and_a_battery():
    components = {name: {"life": exponential(mean)} for name, mean in (("a", 200), ("b", 200), ("c", 400))}
    blocks = {"train": {"series": ["a", "b"]}, "supply": {"parallel": ["train", "c", "battery"], "standby": "cold"}}
    found = values(analyse(case("koon", components | {"battery": {"life": 50}}, blocks, time=350)))
    assert found["reliability"] == close((4 * math.exp(-300 / 400) - math.exp(-300 / 100)) / 3, 1e-7)
    assert found["mttf"] == close(550, 1e-7)


def test_two_unlike_units_with_one_cold_spare():
    components = {name: {"life": exponential(1 / rate)} for name, rate in (("a", 1), ("b", 2), ("c", 4))}
    found = values(analyse(case("koon", components, {"s": {"k": 2, "of": ["a", "b", "c"], "standby": "cold"}})))
    assert found["mttf"] == close(1 / 3 + (1 / 3) / 6 + (2 / 3) / 5, 1e-7)


def test_a_common_cause_matches_the_beta_factor_model():
    result = block(exponential(10_000), 2, 2000, common_cause=0.1)
    alone = math.exp(-0.9 * 0.2)
    assert values(result)["reliability"] == close((2 * alone - alone**2) * math.exp(-0.02))
    assert row(result, "cut_sets")["probability"] == close(values(result)["unreliability"])
    assert "one such event stops the system" in result.findings[-1].text


def test_availability_needs_only_the_means():
    mean = 1500 * math.gamma(1 + 1 / 1.8)
    assert values(block(WEIBULL, 2, 1, repair=40))["unavailability"] == close((40 / (mean + 40)) ** 2)


@pytest.mark.parametrize(
    ("keys", "said"),
    [({"standby": "cold"}, "not exponential"), ({"life": exponential(9), "common_cause": 0.1}, "common cause")],
)
def test_an_availability_that_is_not_exact_is_withheld(keys, said):
    result = block(**{"life": WEIBULL, "count": 2, "time": 1, "repair": 40} | keys)
    assert values(result)["availability"] is None
    assert said in result.warnings[0]


def test_a_target_with_no_time_is_refused():
    with pytest.raises(InputError, match="none is given"):
        analyse(case("koon", {"a": {"life": WEIBULL}}, {"b": {"series": ["a"]}}, target=0.9))
