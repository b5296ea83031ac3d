"""With fixed times every history can be worked out by hand."""

import pytest

from maintcli import InputError
from plants import case
from support import analyse, close, row, values


def run(components, horizon, block=None, spares=None, **keys):
    plant = case("montecarlo", components, {"s": block or {"series": list(components)}}, horizon=horizon, **keys)
    return analyse(plant | {"spares": spares or {}})


def downtime(result, horizon):
    return values(result)["unavailability"] * horizon


def plan(policy, interval, components=("a",), **keys):
    return {"p": {"components": components, "policy": policy, "interval": interval, **keys}}


def test_units_age_while_the_system_is_down_unless_it_halts():
    components = {"a": {"life": 100, "repair": 10}, "b": {"life": 120, "repair": 10}}
    assert downtime(run(components, 265), 265) == close(40)
    assert downtime(run(components, 265, halt_when_down=True), 265) == close(30)


@pytest.mark.parametrize(("queue", "waits"), [("first-come", 20), ("priority", 5)])
def test_a_crew_takes_units_as_they_come_or_by_priority(queue, waits):
    components = {"a": {"life": 110, "repair": 5, "downtime_cost": 1}, "b": {"life": 100, "repair": 30}}
    result = run(components, 150, crews=1, queue=queue)
    assert row(result, "causes", cause="waiting for crew")["unit_downtime"].value == close(waits)
    assert (downtime(result, 150), values(result)["total"]) == close((35, 5))


def test_a_repair_waits_for_its_spare_and_the_shelf_costs_money():
    spares = {"kit": {"stock": 1, "lead_time": 150, "unit_cost": 7, "holding_cost": 0.5}}
    result = run({"a": {"life": 100, "repair": 10, "spare": "kit"}}, 365, spares=spares)
    # Fails at 100, 210 and 360. Parts come at 250 and 360, the second just in time.
    assert row(result, "causes", cause="waiting for spare")["downtime"].value == close(40)
    assert (downtime(result, 365), values(result)["total"]) == close((65, 3 * 7 + 50))


def test_a_return_comes_before_a_failure_at_the_same_time():
    result = run({"b": {"life": 110, "repair": 1}, "a": {"life": 100, "repair": 10}}, 150, {"parallel": ["a", "b"]})
    assert values(result)["mean_up"] == float("inf")


def test_a_failure_comes_before_planned_work_at_the_same_time():
    for policy in ("age", "block"):
        result = run({"a": {"life": 100, "repair": 10}}, 150, plans=plan(policy, 100, duration=1))
        assert downtime(result, 150) == close(10)


def test_one_block_stop_serves_several_components_and_is_charged_once():
    components = {name: {"life": 150, "repair": 10, "stop_cost": 100, "downtime_cost": 3} for name in "ab"}
    own = run(components, 350, plans=plan("block", 100, ["a", "b"], duration=5, stop_cost=40, downtime_cost=2))
    assert (downtime(own, 350), values(own)["total"]) == close((15, 3 * (40 + 10)))
    assert values(run(components, 350, plans=plan("block", 100, ["a", "b"], duration=5)))["total"] == close(3 * 2 * 115)


def test_an_age_plan_counts_operating_time():
    assert downtime(run({"a": {"life": 150, "repair": 50}}, 340, plans=plan("age", 100, duration=30)), 340) == close(60)


def test_an_inspection_finds_a_hidden_failure_which_is_then_repaired():
    result = run({"a": {"life": 130, "repair": 10, "hidden": True}}, 290, plans=plan("inspect", 100, duration=2))
    # Rests from 100 to 102, so it fails at 132. Found by 202, and back at 212.
    assert downtime(result, 290) == close(2 + 80)
    assert row(result, "causes", cause="failure not attended to")["downtime"].value == close(68)


@pytest.mark.parametrize(("warning", "total"), [(40, 1 + 20), (20, 1 + 500)])
def test_an_inspection_finds_a_defect_only_within_its_warning_time(warning, total):
    component = {"life": 130, "repair": 10, "warning": warning, "stop_cost": 500}
    assert values(run({"a": component}, 190, plans=plan("inspect", 100, stop_cost=1, defect_cost=20)))[
        "total"
    ] == close(total)


def test_a_replacement_by_age_still_comes_after_a_hidden_failure():
    result = run({"a": {"life": 60, "repair": 1, "hidden": True}}, 150, plans=plan("age", 100, duration=5))
    assert downtime(result, 150) == close(45)


def test_an_imperfect_repair_removes_its_share_of_the_age():
    # Fails at 100, then after 25 and 25 more.
    assert downtime(run({"a": {"life": 100, "repair": 10, "restoration": 0.25}}, 175), 175) == close(25)


def test_a_cold_spare_keeps_running_after_the_other_is_repaired():
    result = run({"a": {"count": 2, "life": 100, "repair": 130}}, 335, {"parallel": ["a"], "standby": "cold"})
    assert downtime(result, 335) == close(30)


def test_suspension_stops_ageing_and_renewal_ends_a_repair():
    components = {
        "a": {"life": 100, "repair": 90, "downtime_cost": 1},
        "m": {"life": 120, "repair": 10, "suspends": ["a"]},
    }
    assert values(run(components, 200, {"series": ["a"]}))["total"] == close(90)
    components["m"]["renews"] = ["a"]
    assert values(run(components, 200, {"series": ["a"]}))["total"] == close(30)
    components["m"] = {"life": 50, "repair": 10, "suspends": ["a"]}
    assert row(run(components, 109, {"series": ["a"]}), "components", component="a")["failures"].value == 0


def test_availability_over_time_places_the_stop():
    periods = run({"a": {"life": 21, "repair": 4}}, 100).tables["over_time"].rows
    assert [period["availability"].value for period in periods[9:14]] == pytest.approx([1, 0.5, 0, 0.5, 1])


@pytest.mark.parametrize("component", [{"life": 0, "repair": 0}, {"life": 5, "repair": 0, "restoration": 0}])
def test_a_model_that_cannot_advance_time_is_refused(component):
    with pytest.raises(InputError, match="advanc"):
        run({"a": component}, 100)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"objective": "net"}, "needs a benefit"),
        ({"precision": 0.1, "replications": 5}, "Keep one"),
        ({"plans": plan("age", 0)}, "not above zero"),
        ({"plans": plan("age", {"min": 5, "max": 2})}, "not below"),
        ({"plans": plan("age", {"mni": 1, "max": 2})}, "min and max"),
        ({"plans": plan("age", [])}, "0 times"),
        ({"plans": plan("aeg", 5)}, "Did you mean age"),
        ({"plans": plan("age", 5, ["aa"])}, "Did you mean a"),
        ({"plans": plan("block", 1e-12, duration=0)}, "the limit is"),
    ],
)
def test_a_faulty_analysis_is_refused(keys, said):
    with pytest.raises(InputError, match=said):
        run({"a": {"life": 100, "repair": 1}}, 1000, **keys)


@pytest.mark.parametrize("major_every", [300, 305])
def test_of_two_stops_that_meet_the_longer_is_made(major_every):
    minor, major = (
        plan("block", 100, duration=10, stop_cost=1)["p"],
        plan("block", major_every, duration=50, stop_cost=90)["p"],
    )
    result = run({"a": {"life": 1000, "repair": 1}}, 390, plans={"minor": minor, "major": major})
    assert (downtime(result, 390), values(result)["total"]) == close((70, 92) if major_every == 300 else (75, 93))
