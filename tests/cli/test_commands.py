import json
from pathlib import Path

import pytest

import maintcli
from support import CASES, EXAMPLES, SIMPLE, maint, process, write

TWO = SIMPLE + SIMPLE.replace("markov.line", "markov.other")


def test_the_command_and_python_agree():
    case = CASES / "repair-process.toml"
    printed = json.loads(maint("run", case, "--json").stdout)["analyses"]["markov.line"]
    result = maintcli.run(case).analyses["markov.line"]
    assert {name: m["value"] for name, m in printed["metrics"].items()} == {
        n: m.value for n, m in result.metrics.items()
    }
    assert printed["tables"]["states"]["rows"] == list(result.tables["states"].rows)


def test_reports_go_to_the_folder_and_are_named_on_stderr():
    result = maint("run", write(SIMPLE), "--report", "html", "--report", "json", "--report", "md", "--out", "a/b")
    assert result.exit_code == 0
    assert {path.name for path in Path("a/b").iterdir()} == {"case.html", "case.json", "case.md", "case-charts"}
    assert str(Path("a/b/case.html").resolve()) in result.stderr


def test_only_picks_analyses():
    assert list(maintcli.run(write(TWO), only=["markov.other"]).analyses) == ["markov.other"]
    assert list(maintcli.run(write(TWO), only=["markov"]).analyses) == ["markov.line", "markov.other"]
    refused = maint("run", write(TWO), "--only", "markov.othr")
    assert (refused.exit_code, "Did you mean markov.other?" in refused.stderr) == (2, True)


def test_check_tells_a_sound_case_from_a_faulty_one():
    assert "is valid" in maint("check", write(SIMPLE)).stdout
    refused = maint("check", write(SIMPLE.replace("horizon", "horizont")))
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert "case.toml, line 3, markov.line.horizont" in refused.stderr


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_is_listed_written_and_runs(name):
    assert name in maint("init").stdout
    assert maint("init", name).exit_code == 0
    result = maint("run", f"{name}.toml", "--report", "html")
    assert result.exit_code == 0
    assert "FAILED" not in result.stdout
    assert max(map(len, result.stdout.splitlines())) <= 80


def test_init_overwrites_nothing():
    mine = write("mine", "markov.toml")
    assert maint("init", "markov").exit_code == 2
    assert mine.read_text() == "mine"
    assert "Did you mean markov?" in maint("init", "markow").stderr


def test_version():
    assert maint("--version").stdout == f"maint {maintcli.__version__}\n"


def test_shell_completion():
    environment = {"_MAINT_COMPLETE": "complete_bash", "COMP_WORDS": "maint ch", "COMP_CWORD": "1"}
    assert process("-m", "maintcli", **environment).stdout.split() == [b"check"]


def test_colour_only_on_a_terminal_that_wants_it():
    def has_colour(**environment):
        return b"36m" in process("-m", "maintcli", "run", write(SIMPLE), TERM="xterm", **environment).stdout

    assert has_colour(FORCE_COLOR="1")
    assert not has_colour(FORCE_COLOR="1", NO_COLOR="1")
    assert not has_colour()


def test_a_console_that_is_not_utf8():
    case = write(SIMPLE.replace("failed", "hűtő"))
    tables = process("-m", "maintcli", "run", case, PYTHONIOENCODING="cp1252")
    assert (tables.returncode, b"Availability" in tables.stdout) == (0, True)
    document = json.loads(process("-m", "maintcli", "run", case, "--json", PYTHONIOENCODING="cp1252").stdout)
    assert document["analyses"]["markov.line"]["tables"]["states"]["rows"][1]["state"] == "hűtő"


@pytest.mark.parametrize(
    ("arguments", "spared"),
    [
        (["--help"], {"numpy", "pydantic"}),
        (["check", CASES / "repair-process.toml"], {"scipy", "matplotlib"}),
        (["run", CASES / "repair-process.toml"], {"scipy", "matplotlib", "jinja2", "pandas"}),
    ],
)
def test_heavy_libraries_load_only_when_needed(arguments, spared):
    log = process("-X", "importtime", "-m", "maintcli", *arguments).stderr.decode()
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "typer" in loaded
    assert not loaded & spared
