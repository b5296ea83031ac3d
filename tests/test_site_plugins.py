"""What a site's own plugins can do, and what a faulty one cannot."""

import importlib
import json
import re
import shlex
import tomllib
from pathlib import Path

import jsonschema
import pytest
from scipy import stats

import maintcli
from maintcli.registry import Registry
from maintcli.testing import check_plugin
from support import EXAMPLES, ROOT, SIMPLE, maint, write

PLUGIN = """
from maintcli.plugin import *
from maintcli.results import *

def run(spec, context):
    return RESULT

@hookimpl
def maint_analysis():
    return Analysis(name="mine", summary="Mine.", spec=Spec, run=run)
"""
FORMAT = """
from maintcli.plugin import ReportFormat, hookimpl

@hookimpl
def maint_report_format():
    return ReportFormat(name="txt", summary="A line.", render=lambda run: " ".join(run.analyses))
"""
BOTH = SIMPLE + "[mine.x]\n"


def statuses(result):
    return {name: analysis["status"] for name, analysis in json.loads(result.stdout)["analyses"].items()}


@pytest.mark.parametrize("name", Registry().names)
def test_the_built_in_plugins_keep_the_contract(name):
    assert all(key.startswith(name) for key in check_plugin(name).analyses)


def test_the_contract_test_names_each_breach():
    source = "import random\n" + PLUGIN.replace("RESULT", 'Result(metrics={"a": Metric(random.random(), "A")})')
    with pytest.raises(AssertionError, match=r"(?s)no finding.*no method.*A second run"):
        check_plugin("mine", write(BOTH), plugins=[write(source, "mine.py")])


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import nothing_of_this_name", "No module named 'nothing_of_this_name'"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("x = 1", "no @hookimpl"),
        (PLUGIN.replace("RESULT", "{}"), "Result is dict"),
        (PLUGIN.replace("RESULT", 'Result(metrics={"a": 0.5})'), "Result.metrics['a'] is float, not Metric"),
        (PLUGIN.replace("RESULT", 'Result(findings="One.")'), "Result.findings is str"),
        (
            PLUGIN.replace("RESULT", 'Result(tables={"t": Table("T", [Column("a", "A")], [{"a": [1]}])})'),
            "rows[0]['a'] is list",
        ),
        (
            PLUGIN.replace(
                "RESULT", 'Result(charts=[LineChart("C", "", Axis(""), Axis(""), [Line("", [1, 2], [1])])])'
            ),
            "do not match",
        ),
        (
            PLUGIN.replace("RESULT", 'print("hello") or Result(metrics={"a": Metric(1, "A", low=5, high=6)})'),
            "does not lie between",
        ),
        (PLUGIN.replace("spec=Spec", "spec=dict"), "no subclass of Spec"),
    ],
)
def test_a_faulty_plugin_file_stops_only_its_own_analyses(source, cause):
    result = maint("run", write(BOTH), "--plugin", write(source, "mine.py"), "--json", "--report", "html")
    assert (result.exit_code, statuses(result)) == (1, {"markov.line": "ok", "mine.x": "failed"})
    assert cause in result.stderr
    assert "Do not rely on these results" in Path("reports/case.html").read_text("utf-8")


def test_a_chart_that_cannot_be_drawn_is_said_and_costs_no_report():
    source = PLUGIN.replace("RESULT", 'Result(charts=[Drawing("Mine", "", lambda axes: 1 / 0)])')
    result = maint("run", write(BOTH), "--plugin", write(source, "mine.py"), "--report", "html")
    assert 'The chart "Mine" could not be drawn. ZeroDivisionError' in result.stderr
    assert "could not be drawn" in Path("reports/case.html").read_text("utf-8")


def test_nothing_beside_a_case_is_loaded():
    for name in ("mine.py", "conftest.py", "plugins.py"):
        write("open('ran', 'w').close()", name)
    assert (maint("run", write(BOTH)).exit_code, Path("ran").exists()) == (2, False)


def test_names_that_clash_and_plugins_switched_off(install_plugin, monkeypatch):
    source = PLUGIN.replace("RESULT", "Result()")
    install_plugin("markov", source.replace('"mine"', '"markov"'))
    install_plugin("mine", source)
    clash = maint("run", write(BOTH), "--plugin", write(source, "other.py"), "--json")
    assert statuses(clash) == {"markov.line": "ok", "mine.x": "failed"}
    assert "site_markov 1.2 is not used" in clash.stderr
    assert "site_mine 1.2 and the file other.py both offer" in clash.stderr
    assert maint("run", "case.toml", "--plugin", "other.py", "--disable", "site_mine").exit_code == 0
    monkeypatch.setenv("MAINT_DISABLE", "mine")
    off = maint("run", "case.toml", "--json")
    assert (off.exit_code, statuses(off), "switched off" in off.stderr) == (0, {"markov.line": "ok"}, True)
    assert "Switched off" in maint("plugins").stdout


def test_a_plugin_adds_a_report_format(install_plugin):
    install_plugin("txt", FORMAT)
    assert "--report txt: A line." in maint("plugins").stdout
    assert maint("run", write(SIMPLE), "--report", "txt").exit_code == 0
    assert Path("reports/case.txt").read_text() == "markov.line"
    assert "Did you mean txt?" in maint("run", "case.toml", "--report", "txtt").stderr


def test_a_new_plugin_works_as_written(install_plugin, monkeypatch):
    assert maint("new-plugin", "work-load").exit_code == 0
    project = tomllib.loads(Path("work-load/pyproject.toml").read_text())["project"]
    monkeypatch.syspath_prepend("work-load")
    install_plugin("work-load", f"from {project['entry-points']['maint']['work-load']} import *")
    (test,) = Path("work-load/tests").iterdir()
    exec(test.read_text(), found := {})
    next(value for name, value in found.items() if name.startswith("test_"))()
    assert "work-load" in json.loads(maint("schema").stdout)["properties"]
    assert maint("init", "work-load").exit_code == 0
    more = (
        '[[requirements]]\nmetric = "work-load.station.repairs"\nat_most = 10\n[scenarios.two]\ninvestment = '
        '4800\n"components.pump.count" = 2'
    )
    run = maintcli.run(write(Path("work-load.toml").read_text() + more))
    assert [each.requirements[0].verdict for each in (run, run.scenarios["two"])] == ["missed", "met"]
    assert run.scenarios["two"].payback_years == pytest.approx(1)
    assert [maint("new-plugin", name).exit_code for name in ("work-load", "koon", "case", "../x")] == [2] * 4


def test_the_tutorial_runs_as_written():
    text = (ROOT / "docs" / "plugin-tutorial.md").read_text("utf-8")
    for name, code in re.findall(r"`([\w.]+)`:\n\n```(?:python|toml)\n(.*?)```", text, re.DOTALL):
        write(code, name)
    for line in re.findall(r"^maint (.*--plugin.*)$", text, re.MULTILINE):
        assert maint(*shlex.split(line)).exit_code == 0, line
    exec(Path("test_stock.py").read_text(), found := {})
    found["test_stock"]()
    level = maintcli.run("pumps.toml", plugins=["stock.py"]).analyses["stock.seals"].metrics["level"].value
    assert level == stats.poisson.ppf(0.95, 12 * 8 * 168 / 4000) + 1


@pytest.mark.parametrize("case", EXAMPLES.values(), ids=EXAMPLES)
def test_the_schema_takes_every_example_and_no_unknown_key(case):
    schema, tables = (
        jsonschema.Draft202012Validator(json.loads(maint("schema").stdout)),
        tomllib.loads(case.read_text("utf-8")),
    )
    tables = json.loads(json.dumps(tables, default=str))
    schema.validate(tables)
    next(iter(next(tables[name] for name in Registry().names if name in tables).values()))["no such key"] = 1
    assert not schema.is_valid(tables)


def test_the_public_names_are_pinned_and_documented():
    pinned, manual = (
        json.loads((ROOT / "tests" / "public_names.json").read_text()),
        (ROOT / "docs" / "plugins.md").read_text("utf-8"),
    )
    for module, names in pinned.items():
        assert sorted(importlib.import_module(module).__all__) == names
        assert [name for name in names if not re.search(rf"`[\w.]*\b{name}\b", manual)] == [], module
