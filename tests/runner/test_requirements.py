import json

import pytest

import maintcli
from support import SIMPLE, maint, write

FIXED = '[components.a]\nreliability = 0.7\ncount = 2\n[koon.x]\nsystem = "a"\n'
SIMULATED = """
[components.a]
life = { dist = "exponential", mean = 90 }
repair = { dist = "exponential", mean = 10 }
[montecarlo.x]
system = "a"
"""


def requiring(case, metric, limit):
    return write(f'{case}\n[[requirements]]\nmetric = "{metric}"\n{limit}\n')


@pytest.mark.parametrize(
    ("case", "metric", "limit", "verdict"),
    [
        (SIMPLE, "markov.line.availability", 'at_least = "89%"', "met"),
        (SIMPLE, "markov.line.availability", "at_least = 0.900001", "missed"),
        (SIMPLE, "markov.line.mean_up", 'at_least = "3 d"\nat_most = "4 d"', "met"),
        (SIMPLE, "markov.line.failure_frequency", 'at_most = "80 / y"', "missed"),
        (SIMPLE, "markov.line.cost_rate", 'at_most = "5000 / y"', "met"),
        (FIXED, "koon.x.reliability", "at_least = 0.49\nat_most = 0.49", "met"),
        (FIXED.replace("reliability = 0.7", "unreliability = 1e-30"), "koon.x.reliability", "at_least = 1", "missed"),
        (SIMPLE.replace('["running"]', '["running", "failed"]'), "markov.line.mttf", "at_least = 1e9", "met"),
        (SIMPLE.replace('["running"]', '["running", "failed"]'), "markov.line.mean_down", "at_most = 5", "unclear"),
        (SIMULATED, "montecarlo.x.availability", "at_least = 0.89", "met"),
        (SIMULATED, "montecarlo.x.availability", "at_least = 0.91", "missed"),
    ],
)
def test_verdicts_and_the_strict_exit_code(case, metric, limit, verdict):
    result = maint("run", requiring(case, metric, limit), "--json", "--strict")
    assert json.loads(result.stdout)["requirements"][0]["verdict"] == verdict
    assert result.exit_code == (0 if verdict == "met" else 3)
    assert maint("run", "case.toml").exit_code == 0


def test_an_interval_across_the_limit_is_unclear_on_either_side():
    found = maintcli.run(write(SIMULATED)).analyses["montecarlo.x"].metrics["availability"]
    for end in (found.low, found.high):
        run = maintcli.run(requiring(SIMULATED, "montecarlo.x.availability", f"at_least = {(end + found.value) / 2}"))
        assert run.requirements[0].verdict == "unclear"


def test_an_analysis_that_was_not_run_meets_nothing():
    result = maint(
        "run", requiring(SIMPLE + FIXED, "koon.x.reliability", "at_least = 0"), "--only", "markov", "--strict"
    )
    assert (result.exit_code, "Its analysis was not run" in " ".join(result.stdout.split())) == (3, True)


def test_a_figure_just_short_of_its_limit_does_not_read_as_the_limit():
    result = maint("run", requiring(SIMPLE.replace("90", "89.9999"), "markov.line.availability", "at_least = 0.9"))
    assert "89.99999 %, against at least 90 %" in result.stdout


@pytest.mark.parametrize(
    ("metric", "limit", "words"),
    [
        ("markov.line.availabilty", "at_least = 0.9", "Did you mean availability"),
        ("markov.lin.availability", "at_least = 0.9", "Did you mean markov.line.availability?"),
        ("markov.line.availability", "at_least = 95", '"95%"'),
        ("markov.line.availability", 'at_least = "3 d"', "unit of the metric"),
        ("markov.line.availability", "", "no limit"),
        ("markov.line.availability", "at_least = 0.9\nat_most = 0.8", "Swap"),
    ],
)
def test_faulty_requirements_are_refused_by_line(metric, limit, words):
    result = maint("run", requiring(SIMPLE, metric, limit))
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
    assert "case.toml, line " in result.stderr
