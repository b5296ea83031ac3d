import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import maintcli
from plants import case, exponential, structures
from support import CASES, analyse, close, row, values


def test_the_studies_of_madarasz_and_banyai():
    ore, supply, roller = maintcli.run(CASES / "conveyors-suppliers-rollers.toml").analyses.values()
    assert values(ore)["reliability"] == close(28 * 0.8**6 - 48 * 0.8**7 + 21 * 0.8**8)
    assert {r["power"]: r["coefficient"] for r in ore.tables["polynomial"].rows} == {6: 28, 7: -48, 8: 21}
    p = values(ore)["required_reliability"]
    assert (28 * p**6 - 48 * p**7 + 21 * p**8, values(ore)["required_count"]) == close((0.95, 10))
    assert row(ore, "k_against_n", n=9)["k_7"] == close(
        sum(math.comb(9, n) * 0.8**n * 0.2 ** (9 - n) for n in (7, 8, 9))
    )
    assert round(values(supply)["reliability"], 6) == 0.962126
    assert round(values(roller)["reliability"], 5) == 0.17445
    assert "8 % of its distribution below zero" in roller.warnings[0]


@given(structures(), st.sampled_from([0.3, 0.9, 0.9999]))
def test_each_way_to_the_target_just_reaches_it(drawn, target):
    counts, blocks, random = drawn
    components = {name: {"count": n, "reliability": random.uniform(0.6, 0.99)} for name, n in counts.items()}
    plant = case("koon", components, blocks, target=target)

    def reliability(**changes):
        return values(analyse(plant, **changes))["reliability"]

    result = analyse(plant)
    everywhere = {f"components.{name}.reliability": values(result)["required_reliability"] for name in counts}
    assert reliability(**everywhere) == close(target)
    way = result.tables["design"].rows[random.integers(len(result.tables["design"].rows))]
    if way["change"] == "better units":
        needed = way["required_reliability"]
        reached = reliability(**{f"components.{way['item']}.reliability": 1 if needed is None else needed})
        assert reached < target if needed is None else reached == close(target) if needed else reached >= target


@pytest.mark.parametrize(
    ("unit", "block", "target", "count"),
    [
        ({"reliability": 0.9}, {"parallel": ["unit"]}, 0.99, 2),
        ({"reliability": 0.9, "count": 9}, {"parallel": ["unit"]}, 0.9991, 4),
        ({"reliability": 0.001}, {"parallel": ["unit"]}, 0.9, 2302),
        ({"reliability": 0.9, "count": 3}, {"k": 3, "of": ["unit"]}, 0.99, 5),
        ({"life": exponential(100), "count": 2}, {"parallel": ["unit"], "standby": "cold"}, 0.99, 5),
    ],
)
def test_the_number_of_units_is_the_least_that_is_enough(unit, block, target, count):
    assert (
        values(analyse(case("koon", {"unit": unit}, {"b": block}, target=target, time=100)))["required_count"] == count
    )


@pytest.mark.parametrize(
    ("components", "blocks", "target", "said"),
    [
        ({"a": {"reliability": 0.9, "count": 2}}, {"b": {"parallel": ["a"]}}, 1, "cannot be reached"),
        ({"a": {"reliability": 0.9, "count": 2}}, {"b": {"series": ["a"]}}, 0.9, "cannot be reached"),
        (
            {"a": {"life": exponential(100), "count": 2, "common_cause": 0.1}},
            {"b": {"parallel": ["a"]}},
            0.95,
            "at most 90.48 %",
        ),
        (
            {"a": {"reliability": 0.8, "count": 2}, "v": {"reliability": 0.9}},
            {"b": {"parallel": ["a"]}, "s": {"series": ["b", "v"]}},
            0.99,
            "No one component can reach it",
        ),
    ],
)
def test_an_unreachable_target_is_said_to_be_so(components, blocks, target, said):
    result = analyse(case("koon", components, blocks, target=target, time=100))
    assert values(result)["required_count"] is None
    assert said in " ".join(finding.text for finding in result.findings)


def test_a_target_that_only_a_perfect_unit_reaches_is_out_of_reach():
    components = {name: {"reliability": p} for name, p in (("a", 0.9), ("b", 0.9), ("c", 0.8))}
    result = analyse(case("koon", components, {"v": {"k": 2, "of": list(components)}}, target=0.99))
    assert not any(way["reachable"] for way in result.tables["design"].rows)


def test_what_was_not_tried_is_not_called_impossible():
    components = {name: {"life": exponential(mean)} for name, mean in (("a", 1000), ("b", 800), ("v", 1e5))}
    blocks = {"pair": {"parallel": ["a", "b"], "standby": "cold"}, "s": {"series": ["pair", "v"]}}
    said = " ".join(f.text for f in analyse(case("koon", components, blocks, time=500, target=0.95)).findings)
    assert f'"pair" as a whole at {95 / math.exp(-0.005):.2f} %' in said
    assert 'More units in "pair" were not tried' in said
    assert "cannot be reached" not in said


def test_the_unit_reliability_for_a_cold_standby():
    pair = case(
        "koon",
        {"a": {"life": exponential(100), "count": 2}},
        {"b": {"parallel": ["a"], "standby": "cold"}},
        time=100,
        target=0.99,
    )
    p = values(analyse(pair))["required_reliability"]
    assert p * (1 - math.log(p)) == close(0.99)
