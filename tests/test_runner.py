import json
from pathlib import Path

import pytest

from support import SIMPLE, maint, write

PLUGIN = """
import numpy as np
from maintcli.plugin import Analysis, Fault, InputError, Spec, Time, hookimpl
from maintcli.results import Check, Metric, Result

class WaitSpec(Spec):
    wait: Time = 0

def run(spec, context):
    {body}

@hookimpl
def maint_analysis():
    return Analysis(name="delay", summary="Doubles a time.", spec=WaitSpec, run=run)
"""
CASE = '[delay.a]\nwait = "2 d"\n' + SIMPLE


def run_with(install_plugin, body, *flags):
    install_plugin("delay", PLUGIN.format(body=body))
    return maint("run", write(CASE), "--json", *flags)


def test_a_site_plugin_is_found_listed_and_run(install_plugin):
    result = run_with(install_plugin, 'return Result(metrics={"twice": Metric(2 * spec.wait, "Twice")})')
    assert json.loads(result.stdout)["analyses"]["delay.a"]["metrics"]["twice"]["value"] == 96
    assert "site_delay 1.2" in maint("plugins").stdout


@pytest.mark.parametrize(
    ("body", "said"), [("return 1 / 0", "ZeroDivisionError"), ("return {}", "not Result"), ("(", "SyntaxError")]
)
def test_a_failing_analysis_is_reported_and_the_others_run(install_plugin, body, said):
    result = run_with(install_plugin, body, "--report", "html")
    analyses = json.loads(result.stdout)["analyses"]
    assert result.exit_code == 1
    assert [analysis["status"] for analysis in analyses.values()] == ["failed", "ok"]
    assert said in result.stderr
    assert "Traceback" not in result.stderr
    assert said in Path("reports/case.html").read_text("utf-8")


def test_debug_shows_the_traceback(install_plugin):
    assert "site_delay.py" in run_with(install_plugin, "return 1 / 0", "--debug").stderr


def test_a_refusal_while_running_is_bad_input(install_plugin):
    result = run_with(install_plugin, 'raise InputError(Fault("Too long.", "Shorten it.", ("wait",)))')
    assert result.exit_code == 2
    assert "case.toml, line 2, delay.a.wait" in result.stderr


def test_a_failed_check_and_a_numerical_warning_reach_the_reader(install_plugin):
    result = run_with(install_plugin, 'np.ones(1) / 0; return Result(checks=[Check("Sum", False, "It is 2.")])')
    failed, divided = json.loads(result.stdout)["analyses"]["delay.a"]["warnings"]
    assert "do not rely" in failed
    assert "divide by zero" in divided


def test_a_plugin_that_no_analysis_needs_is_not_loaded(install_plugin):
    install_plugin("delay", "open('loaded', 'w').close()")
    assert maint("run", write(SIMPLE)).exit_code == 0
    assert not Path("loaded").exists()
    assert "NOT USABLE" in maint("plugins").stdout
