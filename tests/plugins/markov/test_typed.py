import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maint_plugins.markov import sensitivity
from support import SIMPLE, analyse, chain, close, row, values


@st.composite
def any_chain(draw, decades=3):
    """Rates, up states and a size; reducible as often as not."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    size, density = draw(st.integers(2, 6)), draw(st.sampled_from([0.15, 0.3, 0.6]))
    pairs = [
        (i, j) for i in range(size) for j in range(size) if i != j and (random.random() < density or (i, j) == (0, 1))
    ]
    up = sorted({0} | {state for pair in pairs for state in pair if random.random() < 0.5})
    return {pair: 10 ** random.uniform(-decades, decades) for pair in pairs}, up, size


def generator(rates, size, absorbing=()):
    q = mpmath.zeros(size)
    for (i, j), rate in rates.items():
        if i not in absorbing:
            q[i, j] += rate
            q[i, i] -= rate
    return q


def discounted(rates, size, rate, absorbing=()):
    """The integral of exp(-rate t) p(t). Times a tiny rate it is the long run, whatever the classes."""
    return ((mpmath.mpf(rate) * mpmath.eye(size) - generator(rates, size, absorbing)) ** -1)[0, :]


@given(any_chain(decades=8))
def test_long_run_and_mttf_match_150_digit_arithmetic(drawn):
    rates, up, size = drawn
    result, down = analyse(chain(rates, up)), set(range(size)) - set(up)
    with mpmath.workdps(150):
        limit = discounted(rates, size, 1e-110) * 1e-110
        life = float(sum(discounted(rates, size, 1e-110, down)[state] for state in up))
    for state in result.tables["states"].rows:
        assert state["probability"] == pytest.approx(float(limit[int(state["state"])]), rel=1e-11, abs=1e-70)
    assert values(result)["mttf"] == (close(life) if life < 1e70 else math.inf)


@given(any_chain(decades=4))
def test_elasticities_match_differences_in_150_digit_arithmetic(drawn):
    rates, up, size = drawn
    result = analyse(chain(rates, up))
    (i, j), rate = next(iter(rates.items()))
    with mpmath.workdps(150):
        step = mpmath.mpf(1e-25)
        base, nudged, raised = (discounted(rates | {(i, j): rate * f}, size, 1e-100) for f in (1, 1 + step, 1.01))
        for state in (r["state"] for r in result.tables["states"].rows if r["probability"]):
            found, at = row(result, "sensitivity", parameter=f"{i} to {j}", metric=f"P({state})"), int(state)
            assert found["elasticity"] == pytest.approx(float((nudged[at] / base[at] - 1) / step), abs=1e-12)
            assert found["plus_1pct"] == pytest.approx(float(100 * (raised[at] / base[at] - 1)), abs=1e-11)


@given(any_chain(decades=2))
def test_the_adjoint_agrees_with_solving_again(drawn):
    rates, up, _ = drawn
    case = chain(rates, up, states={"1": {"entry_cost": 5, "cost_rate": 2}, "0": {"revenue_rate": 7}})
    small = analyse(case)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sensitivity, "MOST_STATES", 0)
        large = analyse(case)
    assert "This chain is large" in large.assumptions[-1]
    for found in large.tables["sensitivity"].rows:
        expected = row(small, "sensitivity", parameter=found["parameter"], metric=found["metric"])["elasticity"]
        assert found["elasticity"] == (expected if expected is None else pytest.approx(expected, rel=1e-7, abs=1e-8))


@given(any_chain(decades=4), st.sampled_from([1e-7, 0.3, 876_000]))
def test_figures_over_time_match_an_80_digit_matrix_exponential(drawn, time):
    rates, up, size = drawn
    found, down = row(analyse(chain(rates, up, times=[time])), "transient"), set(range(size)) - set(up)
    with mpmath.workdps(80):
        widened = mpmath.zeros(size + 1)
        widened[:size, :size] = generator(rates, size)
        for state in up:
            widened[state, size] = 1
        point, first = mpmath.expm(widened * time), mpmath.expm(generator(rates, size, down) * time)
    expected = {"availability": sum(point[0, s] for s in up), "unavailability": sum(point[0, s] for s in down)}
    expected |= {"reliability": sum(first[0, s] for s in up), "unreliability": sum(first[0, s] for s in down)}
    expected["mean_availability"] = point[0, size] / time
    assert {key: found[key] for key in expected} == pytest.approx(
        {k: float(v) for k, v in expected.items()}, rel=1e-9, abs=1e-70
    )


def test_one_of_six_units_keeps_its_digits():
    rates = {(n, n + 1): (6 - n) * 1e-6 for n in range(6)} | {(n + 1, n): 1.0 for n in range(6)}
    result = analyse(chain(rates, range(6), times=[1e-9, "100 y"]))
    weights = np.cumprod([1] + [(6 - n) * 1e-6 for n in range(6)])
    assert values(result)["unavailability"] == close(weights[6] / weights.sum())
    assert values(result)["availability"] < 1
    assert row(result, "transient", time=876_000)["unavailability"] == close(weights[6] / weights.sum())
    assert row(result, "transient", time=1e-9)["unavailability"] == close(1e-15**6, 1e-7)
    assert row(result, "sensitivity", parameter="6 to 5", metric="availability")["elasticity"] == close(7.2e-34, 1e-4)


def test_two_states_match_their_closed_forms():
    result = analyse(
        SIMPLE + "times = [0, 9]\nstates.running = { revenue_rate = '48 / d', cost_rate = 1, entry_labour = 3 }"
    )
    expected = {"availability": 0.9, "failure_frequency": 0.01, "mean_up": 90, "mean_down": 10, "mttf": 90}
    expected |= {"cost": 500 + 900, "labour": 30, "revenue": 1800, "profit": 400, "cost_rate": 1.4}
    assert {name: values(result)[name] for name in expected} == close(expected)
    assert row(result, "transient", time=9)["unavailability"] == close(0.1 * (1 - math.exp(-1)))
    assert row(result, "transient", time=0)["mean_availability"] == 1
    assert sum(line.get("cost", 0) for line in result.tables["charges"].rows) == close(1400)


def test_a_sensitivity_is_to_the_parameter_as_typed():
    for typed, sign in (("mean_time = 90", 1), (f"rate = {1 / 90}", -1)):
        result = analyse(SIMPLE.replace("mean_time = 90", typed))
        assert row(result, "sensitivity", parameter="life", metric="availability")["elasticity"] == close(sign * 0.1)


def test_transitions_of_one_name_change_together():
    case = chain({(0, 1): 2e-9, (1, 2): 1e-9, (1, 0): 1, (2, 1): 1}, [0, 1])
    for way in case["markov"]["chain"]["transitions"][:2]:
        way["name"] = "failures"
    assert row(analyse(case), "sensitivity", parameter="failures", metric="unavailability")["elasticity"] == close(
        2, 1e-8
    )


def test_parallel_transitions_add_and_a_loop_only_charges():
    extra = '{ from = "running", to = "failed", mean_time = 90 }'
    loop = '{ from = "running", to = "running", mean_time = 45, cost = 11 }'
    result = analyse(SIMPLE.replace("transitions = [", f"transitions = [{extra}, {extra}, {loop},"))
    assert values(result)["availability"] == close(0.75)
    assert values(result)["cost"] == close(25 * 50 + 750 / 45 * 11)
    assert "stands 2 times" in result.warnings[0]


def test_several_endings_are_weighed_and_explained():
    result = analyse(
        chain({("new", "scrap"): 1, ("new", "ok"): 3, ("ok", "bad"): 1 / 216, ("bad", "ok"): 1 / 24}, ["new", "ok"])
    )
    assert [values(result)[name] for name in ("availability", "mean_up", "mean_down")] == close([0.675, 216, 24])
    assert '"scrap" (25 %)' in result.warnings[0]


def test_an_absorbing_state_gets_levers_on_the_time_to_failure():
    result = analyse(chain({("ok", "worn"): 0.01, ("worn", "dead"): 0.1}, ["ok", "worn"], horizon=1000))
    assert (values(result)["availability"], values(result)["mean_down"]) == (0, None)
    assert values(result)["mttf"] == close(110)
    assert "absorbing" in result.warnings[0]
    assert "expect 890 h of downtime" in result.findings[0].text
    assert "adds 11.1 h" in result.findings[2].text


@pytest.mark.parametrize(
    ("rates", "keys", "said"),
    [
        ({("running", "failed"): 1, ("failed", "runing"): 1}, {}, '"runing". Is it a misspelling of "running"?'),
        ({("running", "a"): 1, ("a", "running"): 1, ("b", "a"): 1}, {}, '"b" cannot be reached'),
        ({("running", "a"): 0, ("a", "running"): 1}, {}, "switches off"),
        ({("running", "a"): 0}, {}, "switches off"),
        ({("running", "a"): 1, ("a", "running"): 1}, {"initial": "a"}, "starts in a down state"),
        ({("running", "a"): 1, ("a", "running"): 1}, {"up": ["running", "a"]}, "cannot fail"),
        ({("running", "a"): 1, ("running", "b"): 1}, {"up": ["running", "a"]}, "never fails"),
    ],
)
def test_an_odd_chain_is_explained(rates, keys, said):
    assert said in " ".join(analyse(chain(rates, **{"up": ["running"]} | keys)).warnings)


def test_a_way_out_that_is_said_to_be_free_is_no_leak():
    other = '{ from = "failed", to = "running", rate = 1%s },\n]'
    assert "counted as free" in analyse(SIMPLE.rstrip("]\n") + other % "").warnings[0]
    assert not analyse(SIMPLE.rstrip("]\n") + other % ", cost = 0").warnings


def test_a_long_chain_matches_the_birth_death_formula():
    rates = {(n, n + 1): 0.9 for n in range(399)} | {(n + 1, n): 1.0 for n in range(399)}
    result = analyse(chain(rates, range(300)))
    assert values(result)["unavailability"] == close((0.9**300 - 0.9**400) / (1 - 0.9**400))
    assert row(result, "sensitivity", parameter="200 to 201", metric="unavailability")["elasticity"] == close(1, 1e-7)


@pytest.mark.parametrize(
    ("rates", "up", "priced"),
    [
        ({(2, 1): 0.002, (1, 0): 0.001, (1, 2): 0.01, (0, 1): 0.01}, [2, 1], [2, 3]),
        ({("run", "shop"): 1, ("shop", "run"): 9, ("shop", "scrap"): 1, ("scrap", "run"): 2}, ["run"], [2]),
        (
            {("ok", "a"): 1, ("a", "ok"): 9, ("a", "ab"): 1, ("ab", "b"): 9, ("b", "ok"): 8, ("ok", "b"): 1},
            ["ok", "a", "b"],
            [1, 3],
        ),
    ],
    ids=["a second failure interrupts the repair", "the price of scrapping", "the repair ends in another state"],
)
def test_rightly_priced_work_is_no_leak(rates, up, priced):
    case = chain(rates, up)
    for position in priced:
        case["markov"]["chain"]["transitions"][position]["cost"] = 1000
    assert not analyse(case).warnings


def test_where_the_long_run_misleads_the_levers_are_for_the_horizon():
    result = analyse(chain({("run", "scrap"): 0.001}, ["run"], horizon=100))
    assert row(result, "levers")["downtime_saved"] == close(math.expm1(-0.1) / 0.001 - math.expm1(-0.09) / 0.0009, 1e-8)


def test_where_the_long_run_misleads_the_headlines_are_from_the_start():
    result = analyse(chain({("run", "scrap"): 0.001}, ["run"], horizon=100, states={"run": {"revenue_rate": 10}}))
    headlines = {name: metric.value for name, metric in result.metrics.items() if metric.headline}
    assert headlines == close(
        {"availability_from_start": -10 * math.expm1(-0.1), "profit_from_start": -1e4 * math.expm1(-0.1)}
    )
