import json
from pathlib import Path

import pytest

import maintcli
from support import SIMPLE, close, maint, row, write

PLANT = """
[components]
pump.count = 2
pump.life = { dist = "exponential", mean = 900 }
pump.repair = { dist = "exponential", mean = 100 }
pump.stop_cost = 500
fan = { life = { dist = "weibull", shape = 2, scale = 500 }, repair = 20, stop_cost = 70 }
[blocks]
pumps = { parallel = ["pump"] }
both = { series = ["pumps", "fan"] }
[markov.pumps]
system = "pumps"
[koon.fan]
system = "fan"
"""


def scenario(lines, case=PLANT):
    return maintcli.run(write(f"{case}\n[scenarios.x]\n{lines}")).scenarios["x"]


@pytest.mark.parametrize(
    ("line", "rerun"),
    [
        ('"components.pump.count" = 3', ["markov.pumps"]),
        ("components.fan.life.scale = 600", ["koon.fan"]),
        ('components.fan.life = { dist = "exponential", mean = 5 }', ["koon.fan"]),
        ('"blocks.pumps" = { k = 2, of = ["pump"] }', ["markov.pumps"]),
        ('"markov.pumps.crews" = 1', ["markov.pumps"]),
        (
            '"components.fan.suspends" = "pump"\n"components.fan.life.shape" = 1\n"components.fan.repair" = { dist = '
            '"exponential", mean = 9 }',
            ["markov.pumps", "koon.fan"],
        ),
    ],
)
def test_a_scenario_equals_the_case_with_set_and_reruns_only_what_it_touches(line, rerun):
    found = scenario(line)
    direct = maint(
        "run", write(PLANT, "plain.toml"), "--json", *(word for each in found.overrides for word in ("--set", each))
    )
    assert list(found.rerun) == rerun
    assert (
        json.loads(maint("run", "case.toml", "--json").stdout)["scenarios"]["x"]["analyses"]
        == json.loads(direct.stdout)["analyses"]
    )


def test_payback_by_hand():
    found = scenario('investment = 2190\n"components.pump.stop_cost" = 250')
    assert (found.saving.value, found.payback_years) == close((2 * 250 * 8.76, 0.5))
    assert "pays back in 6 months" in " ".join(maint("run", "case.toml").stdout.split())
    assert scenario('investment = 1\n"components.pump.stop_cost" = 600').payback_years == float("inf")
    assert scenario('investment = 1\n"components.fan.repair" = 5').payback_years is None


def test_profit_counts_before_costs_alone():
    case = PLANT + '[montecarlo.pumps]\nsystem = "pumps"\nbenefit = 1000\nobjective = "profit"\n'
    found = scenario('"components.pump.count" = 3', case)
    assert found.savings["markov.pumps"].value == close(-500 * 8.76)
    assert found.saving.value == close((0.009 * 1000 - 0.5) * 8760, 0.1)


def test_simulated_parts_keep_their_random_numbers_when_another_changes():
    case = PLANT + '[montecarlo.all]\nsystem = "both"\nhorizon = 5000\nreplications = 200\n'
    run = maintcli.run(write(case + '[scenarios.x]\n"components.pump.count" = 3'))
    before, after = (
        row(each.analyses["montecarlo.all"], "components", component="fan") for each in (run, run.scenarios["x"])
    )
    assert before["failures"].value == close(after["failures"].value)


def test_a_scenario_finds_its_files_beside_the_case():
    Path("plant").mkdir()
    write("time\n1\n3\n", "plant/old.csv"), write("time\n5\n7\n", "plant/new.csv")
    case = write(
        '[lifedata.x]\ndist = "exponential"\ndata = "old.csv"\n[scenarios.x]\n"lifedata.x.data" = "new.csv"',
        "plant/case.toml",
    )
    run = maintcli.run(case)
    assert run.scenarios["x"].analyses["lifedata.x"].metrics["mean"].value == close(6, 1e-7)
    assert [each.file for each in run.provenance.data_files] == ["old.csv", "new.csv"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('"markov.line.horizont" = 5', "Did you mean horizon?"),
        ("markov.line.horizon = -5", "not above zero"),
        ('"case.time_unit" = "d"', "cannot change"),
        ('"markov.line.transitions.lif.mean_time" = 5', "Did you mean life?"),
        ('investment = "much"\n"markov.line.horizon" = 5', "not a number"),
    ],
)
def test_faults_are_traced_to_the_scenarios_line(line, words, faults_of):
    (fault,) = faults_of(f"{SIMPLE}[scenarios.x]\n{line}")
    assert (fault.line, words in str(fault)) == (9, True), fault


def test_a_scenario_that_touches_nothing_is_warned_of():
    assert "changes nothing" in maintcli.run(write(SIMPLE + '[scenarios.x]\n"markov.line.horizon" = 1000')).warnings[0]


@pytest.mark.parametrize(
    ("more", "lines", "words"),
    [
        ("", '"components.pump.repair.mean" = 9000', "availability falls from 99 % to 17.36 %"),
        (
            SIMPLE + "states.running.revenue_rate = 1\n",
            '"markov.line.states.running.revenue_rate" = 2\n"components.pump.stop_cost" = 50000',
            "raises costs by 867,000",
        ),
        (
            'time = 500\n[[requirements]]\nmetric = "koon.fan.reliability"\nat_least = 0.9',
            '"koon.fan.time" = 1',
            "missed unclear",
        ),
    ],
)
def test_a_gain_that_only_seems_one_is_not_recommended(more, lines, words):
    case = write(f"{PLANT}{more}\n[scenarios.x]\ninvestment = 1\n{lines}")
    assert words in " ".join(maint("run", case).stdout.split())
    assert "Scenario" not in [action["source"] for action in json.loads(maint("run", case, "--json").stdout)["actions"]]
