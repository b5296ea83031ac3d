import json

import pytest

from support import SIMPLE, analyse, close, maint, values, write


@pytest.mark.parametrize(
    ("change", "metric", "expected"),
    [
        ("markov.line.horizon=2000", "cost", 1000),
        ("markov.line.horizon=10 d", "cost", 120),
        ("markov.line.transitions.life.mean_time=40", "availability", 0.8),
        ("markov.line.transitions.2.mean_time=30", "availability", 0.75),
        ("markov.line.up=['failed']", "availability", 0.1),
        ("markov.line.transitions.failed to running.mean_time=30", "availability", 0.75),
        ("markov.line.up=failed", "availability", 0.1),
        ('markov.line.states."running".revenue_rate=2', "revenue", 1800),
    ],
)
def test_set_changes_the_result_and_is_recorded(change, metric, expected):
    result = json.loads(maint("run", write(SIMPLE), "--json", "--set", change).stdout)
    assert result["analyses"]["markov.line"]["metrics"][metric]["value"] == close(expected)
    assert result["provenance"]["overrides"] == [change]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("horizon", "KEY=VALUE"),
        ("markov.line.horizon=7,5", "decimal comma"),
        ("markov.line.horizont=5", "Did you mean horizon?"),
        ("markov.lien.horizon=5", "Did you mean line?"),
        ("markov.line.horizon.x=5", "single value"),
        ("markov.line.transitions.0.cost=5", "from 1 to 2"),
        ("markov.line.transitions.lief.cost=5", "Did you mean life?"),
        ("markov.line.up=[running]", "needs quotes"),
    ],
)
def test_a_bad_set_is_blamed_not_the_file(change, said):
    result = maint("run", write(SIMPLE), "--set", change)
    assert result.exit_code == 2
    assert said in result.stderr
    assert f"--set {change}" in result.stderr
    assert "case.toml" not in result.stderr


def test_set_changes_every_item_of_a_name():
    twice = SIMPLE.replace(
        "transitions = [", 'transitions = [{ name = "life", from = "running", to = "failed", mean_time = 1 },'
    )
    assert values(analyse(twice, **{"markov.line.transitions.life.mean_time": 180}))["availability"] == close(0.9)


def test_overrides_from_python():
    assert values(analyse(SIMPLE, **{"markov.line.transitions.life.mean_time": 190}))["availability"] == close(0.95)
