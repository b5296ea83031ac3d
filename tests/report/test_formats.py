import html
import json
import math
import os
import re
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from maintcli.report import to_markdown
from maintcli.report.charts.scale import Scale
from maintcli.results import Axis
from support import HOSTILE, SIMPLE, chain, maint, toml, write

MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])
NASTY = f"[case]\ntitle = '{HOSTILE}'\ncurrency = '{HOSTILE}'\n" + SIMPLE.replace("failed", HOSTILE)


def test_hostile_text_shows_as_typed_in_the_terminal_and_in_json():
    assert f"\n{HOSTILE}  no" in maint("run", write(NASTY)).stdout
    assert HOSTILE in maint("run", write(NASTY.replace('["running"]', f'["{HOSTILE}z"]'))).stderr
    assert json.loads(maint("run", write(NASTY), "--json").stdout)["case"]["title"] == HOSTILE


def test_control_characters_are_shown_not_obeyed():
    result = maint("run", write(SIMPLE.replace("failed", r"a\u001b[31m\u202eb")), "--report", "md", "--report", "html")
    for text in (result.stdout, *(path.read_text("utf-8") for path in Path("reports").rglob("*.*"))):
        assert not re.search("[\x1b\u202e]", text)
    assert r"a\x1b[31m\u202eb" in result.stdout


def test_markdown_shows_hostile_text_as_typed_and_finds_its_charts():
    maint("run", write(NASTY, "my case (1).toml"), "--report", "md")
    page = MARKDOWN.render(Path("reports/my case (1).md").read_text("utf-8"))
    assert f"<td>{html.escape(HOSTILE)}</td>" in page
    assert "<img onerror" not in page
    pictures = [ElementTree.parse(Path("reports", unquote(link))) for link in re.findall(r'<img src="(.*?)"', page)]
    assert HOSTILE in (element.text for element in pictures[0].iter())


@given(st.text("ab1 -+.)(*_`[]<>&|\\#~!:=$", min_size=1, max_size=12).filter(lambda text: text.strip(" -")))
def test_any_text_survives_markdown(text):
    assert html.unescape(MARKDOWN.render(to_markdown._escape(text))) == f"<p>{text.strip()}</p>\n"


def test_a_long_table_is_cut_with_a_note_and_whole_in_json():
    case = write(f"markov = {toml(chain({(n, (n + 1) % 50): 1 + n for n in range(50)}, [0])['markov'])}")
    result = maint("run", case, "--report", "html", "--report", "json", "--report", "md")
    assert "The first 15 of 50 rows" in result.stdout
    assert all("The first 40 of 50 rows" in Path(f"reports/case.{kind}").read_text("utf-8") for kind in ("html", "md"))
    tables = json.loads(Path("reports/case.json").read_text())["analyses"]["markov.chain"]["tables"]
    assert len(tables["states"]["rows"]) == 50


def test_json_is_strict_and_never_is_null():
    def refuse(constant):
        raise AssertionError(constant)

    case = write(SIMPLE.replace('["running"]', '["running", "failed"]'))
    document = json.loads(maint("run", case, "--json").stdout, parse_constant=refuse)
    assert document["analyses"]["markov.line"]["metrics"]["mttf"]["value"] is None


def test_a_failed_write_leaves_the_earlier_report_whole(monkeypatch):
    maint("run", write(SIMPLE), "--report", "json")
    before = Path("reports/case.json").read_bytes()

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    result = maint("run", write(SIMPLE.replace("90", "80")), "--report", "json")
    assert (result.exit_code, "No space left" in result.stderr) == (2, True)
    assert {path.name: path.read_bytes() for path in Path("reports").iterdir()} == {"case.json": before}


def test_a_report_never_replaces_its_case():
    case = write(SIMPLE, "case.json")
    assert maint("run", case, "--report", "json", "--out", ".").exit_code == 2
    assert case.read_text() == SIMPLE


@given(st.lists(st.floats(-1e200, 1e200).filter(lambda v: not 0 < abs(v) < 1e-200), min_size=1, max_size=4))
def test_an_axis_holds_its_values_and_its_labels_are_true(numbers):
    scale = Scale(Axis("x"), numbers)
    assert all(-1e-3 <= point <= 1.001 for point in scale.points(numbers, 0, 1))
    labelled = [float(label.replace(",", "")) for label in scale.labels]
    assert labelled == pytest.approx(scale.ticks, abs=0.02 * (scale.ticks[1] - scale.ticks[0]))
    assert all(map(math.isfinite, labelled))
