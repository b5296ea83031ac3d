import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

import maintcli
from maintcli import examples
from maintcli.cli import app
from maintcli.records.files import Files
from maintcli.registry import Registry
from maintcli.validation import validated

ROOT = Path(__file__).parent.parent
CASES = ROOT / "cases"
EXAMPLES = examples.available(Registry())
HOSTILE = "<img onerror=x>|[/b]$^$"
SIMPLE = """\
[markov.line]
up = ["running"]
horizon = 1000
transitions = [
  { name = "life", from = "running", to = "failed", mean_time = 90 },
  { from = "failed", to = "running", mean_time = 10, cost = 50 },
]
"""


def write(text, name="case.toml"):
    path = Path(name)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def maint(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def process(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=False)


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{json.dumps(key)} = {toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def analyse(case, **overrides):
    """The result of the only analysis in a case, given as text or as tables."""
    text = case if isinstance(case, str) else "\n".join(f"{key} = {toml(value)}" for key, value in case.items())
    (result,) = maintcli.run(write(text), overrides=overrides).analyses.values()
    assert result.error is None, result.error
    assert all(check.passed for check in result.checks), result.checks
    assert not any("computation reported" in warning for warning in result.warnings), result.warnings
    return result


def records(kind, content, **keys):
    """The `data` of a file with this content, and the `source` that tells what was read."""
    files = Files()
    section = validated(kind, {"file": str(write(content, "records.csv")), **keys}, "h", files)
    return SimpleNamespace(data=section.data, source=files.take_used()[0])


def refusal_of(kind, content, **keys):
    with pytest.raises(maintcli.InputError) as refused:
        records(kind, content, **keys)
    return str(refused.value)


def values(result):
    return {name: metric.value for name, metric in result.metrics.items()}


def row(result, table, **keys):
    (found,) = (row for row in result.tables[table].rows if keys.items() <= row.items())
    return found


def close(expected, rel=1e-10):
    """Relative alone: pytest's absolute tolerance would pass any tiny number."""
    return pytest.approx(expected, rel=rel, abs=0)


def chain(rates, up, **keys):
    """A typed chain from {(from, to): rate}."""
    transitions = [{"from": str(a), "to": str(b), "rate": rate} for (a, b), rate in rates.items()]
    return {"markov": {"chain": {"up": [str(state) for state in up], "transitions": transitions, **keys}}}


def holds(estimate, true, errors=4.5):
    """Whether a simulated figure lies within so many standard errors of the truth."""
    reach = (estimate.high - estimate.value) if true > estimate.value else (estimate.value - estimate.low)
    assert abs(estimate.value - true) <= errors * reach / 1.96 + 1e-9 * abs(true), (estimate, true)
    return True
