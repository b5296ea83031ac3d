"""The published study. docs/validation.md explains where it and we differ."""

import pytest

import maintcli
from support import CASES, row, values


@pytest.fixture(scope="module")
def paper():
    return maintcli.run(CASES / "repair-process.toml").analyses["markov.line"]


@pytest.fixture(scope="module")
def per_visit():
    return maintcli.run(CASES / "repair-process-per-visit.toml").analyses["markov.line"]


def test_published_probabilities_cost_and_labour(paper):
    published = {"running": 9.7399e-1, "repair A": 1.1452e-2, "repair B": 2.0551e-3, "repair C": 1.5562e-3}
    published |= {"repair D": 5.1048e-3, "repair E": 5.8403e-3}
    assert {r["state"]: float(f"{r['probability']:.4e}") for r in paper.tables["states"].rows} == published
    assert (round(values(paper)["cost"], 1), round(values(paper)["labour"], 2)) == (7405.1, 586.05)


@pytest.mark.parametrize(
    ("kind", "metric", "strongest"),
    [
        ("MTTF", "availability", "B"),
        ("MTTF", "cost", "E"),
        ("MTTF", "labour", "B"),
        ("MTTR", "availability", "A"),
        ("MTTR", "cost", "E"),
        ("MTTR", "labour", "D"),
    ],
)
def test_published_rankings(paper, kind, metric, strongest):
    rows = [r for r in paper.tables["sensitivity"].rows if r["metric"] == metric and kind in r["parameter"]]
    assert max(rows, key=lambda r: abs(r["minus_1pct"]))["parameter"] == f"{kind} {strongest}"


def test_the_paradox_is_computed_but_not_advised(paper, per_visit):
    assert round(row(paper, "sensitivity", parameter="MTTR E", metric="cost")["minus_1pct"], 3) == 0.065
    assert round(row(per_visit, "sensitivity", parameter="MTTR E", metric="cost")["minus_1pct"], 3) == -0.356
    assert "cost_saved" not in row(paper, "levers", parameter="MTTR E")
    (advice,) = (finding.text for finding in paper.findings if "MTTR E" in finding.text)
    assert "EUR" not in advice
    assert "25,799 EUR" in paper.warnings[0]
    assert (round(values(per_visit)["cost"], 1), per_visit.warnings) == (25798.9, ())


def test_a_finding_states_what_making_the_change_gives(paper):
    longer = {"markov.line.transitions.MTTF B.mean_time": 892.8 * 1.1}
    before, after = (
        values(paper),
        values(maintcli.run(CASES / "repair-process.toml", overrides=longer).analyses["markov.line"]),
    )
    hours, money = 1e4 * (before["unavailability"] - after["unavailability"]), before["cost"] - after["cost"]
    (advice,) = (finding.text for finding in paper.findings if "MTTF B" in finding.text)
    assert f"10 % longer (982.1 h instead of 892.8 h) saves {hours:.3g} h of downtime, {money:.3g} EUR" in advice


def test_a_change_that_helps_one_measure_and_hurts_another_is_pointed_out(paper):
    assert 'Less downtime has a price with "MTTR A" and "MTTR C"' in paper.findings[-1].text
