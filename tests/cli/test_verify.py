import json
import shutil
from pathlib import Path

import pytest

from support import SIMPLE, maint, write

CASE = (
    SIMPLE
    + """
[lifedata.x]
data = "lives.csv"
dist = "weibull"
[[requirements]]
metric = "markov.line.availability"
at_least = 0.95
[scenarios.faster]
"markov.line.transitions.2.mean_time" = 2
"""
)
RESULT = Path("out/deep/case.json")


@pytest.fixture(autouse=True)
def recorded():
    Path("plant").mkdir()
    write("time\n10\n25\n31\n47\n", "plant/lives.csv")
    assert (
        maint("run", write(CASE, "plant/case.toml"), "--report", "json", "--out", RESULT.parent, "--seed", 7).exit_code
        == 0
    )


def tamper(change):
    document = json.loads(RESULT.read_text())
    change(document)
    RESULT.write_text(json.dumps(document))
    return maint("verify", RESULT)


def scale(document, factor):
    document["analyses"]["markov.line"]["metrics"]["availability"]["value"] *= factor


def test_an_untouched_result_verifies_wherever_it_and_its_case_go(monkeypatch):
    assert "Verified" in maint("verify", RESULT).stdout
    for folder in ("plant", "out"):
        shutil.move(folder, Path("moved", folder))
    monkeypatch.chdir("moved/out")
    assert maint("verify", "deep/case.json").exit_code == 0
    shutil.move("../plant", "../elsewhere")
    assert "--case" in maint("verify", "deep/case.json").stderr
    assert maint("verify", "deep/case.json", "--case", "../elsewhere/case.toml").exit_code == 0


def test_a_printed_result_with_a_file_from_set_verifies_from_another_folder(monkeypatch):
    write("time\n1\n2\n4\n", "other.csv")
    printed = maint(
        "run", "plant/case.toml", "--json", "--set", "lifedata.x.data=other.csv", "--only", "lifedata"
    ).stdout
    write(printed.encode("utf-16"), "result.json")
    monkeypatch.chdir("out")
    assert maint("verify", "../result.json").exit_code == 0


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda d: scale(d, 1 + 1e-8), "metrics.availability.value was 0.90000000"),
        (lambda d: d["requirements"][0].update(verdict="met"), 'requirements.1.verdict was "met"'),
        (lambda d: d["requirements"].clear(), "requirements had 0 items"),
        (lambda d: d["analyses"].pop("lifedata.x"), '"lifedata.x" is not in the result'),
        (lambda d: d["analyses"]["lifedata.x"]["tables"]["fits"]["rows"][0].update(aicc=1.0), "rows.1.aicc was 1.0"),
        (lambda d: d["analyses"]["lifedata.x"]["warnings"].clear(), "warnings had 0 items"),
        (lambda d: d["actions"][0].update(text="Do nothing."), 'was "Do nothing."'),
        (
            lambda d: d["scenarios"]["faster"]["analyses"]["markov.line"]["metrics"]["cost"].update(value=None),
            "was null",
        ),
        (lambda d: d["case"].update(approved_by="The board"), "case.approved_by"),
        (lambda d: d["provenance"].update(overrides=[]), "case.seed was 7, and is 1"),
        (lambda d: d["provenance"].update(data_files=[]), "does not list the data file lives.csv"),
        (lambda d: d["provenance"].update(case_text=""), "text of the case"),
    ],
)
def test_tampering_is_named(change, words):
    result = tamper(change)
    assert (result.exit_code, words in result.stdout) == (1, True), result.stdout


@pytest.mark.parametrize(
    ("file", "content", "words"),
    [
        ("lives.csv", "time\n10\n25\n31\n48\n", ["data file lives.csv has changed", "metrics.shape.value was"]),
        ("lives.csv", "time\r\n10\r\n25\r\n31\r\n47\r\n", ["data file lives.csv has changed"]),
        ("lives.csv", None, ["lives.csv is missing"]),
        ("case.toml", CASE + "# a remark", ["case file case.toml has changed"]),
        ("case.toml", "[", ["has changed", "no longer runs"]),
    ],
)
def test_changed_files_are_named(file, content, words):
    write(content, f"plant/{file}") if content else Path("plant", file).unlink()
    result = maint("verify", RESULT)
    assert (result.exit_code, all(word in result.stdout for word in words)) == (1, True), result.stdout


def test_another_version_is_said_and_widens_the_tolerance():
    tamper(lambda d: d["provenance"].update(maint_version="0.0.1"))
    result = tamper(lambda d: scale(d, 1 + 1e-8))
    assert (result.exit_code, "maint was 0.0.1" in result.stdout, "1e-6" in result.stdout) == (0, True, True)
    assert tamper(lambda d: scale(d, 1 + 1e-5)).exit_code == 1
    assert 'unit was "y"' in tamper(lambda d: d["analyses"]["markov.line"]["metrics"]["mttf"].update(unit="y")).stdout


def test_a_result_never_loads_a_plugin_file():
    for place in ("evil.py", "plant/evil.py", "out/deep/evil.py"):
        write("open('ran', 'w').close()", place)
    result = tamper(lambda d: d["provenance"].update(plugin_files=[{"file": "evil.py", "sha256": ""}]))
    assert (result.exit_code, "--plugin" in result.stderr, Path("ran").exists()) == (2, True, False)


@pytest.mark.parametrize("content", ["", "[]", '{"format": 1}', '{"format": 2}', "[" * 100_000])
def test_what_is_no_result_is_refused(content):
    assert maint("verify", write(content, "x.json")).exit_code == 2
