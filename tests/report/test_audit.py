"""The first page and the evidence, in all five formats."""

import hashlib
import html
import json
import re
import zipfile
from pathlib import Path

import pypdf
import pytest
from markdown_it import MarkdownIt
from python_calamine import CalamineWorkbook

from maintcli import extras
from support import CASES, SIMPLE, maint, process, write

EVERY = [word for kind in ("html", "md", "json", "pdf", "xlsx") for word in ("--report", kind)]
HOSTILE = [
    "=1+cmd|'/C x'!A0",
    '#panic("x") $a$ @b',
    "<img onerror=x>",
    "<r><t>x</t></r>",
    "```\\[a](b)",
    "Árvíztűrő ŐŰ",
]


def texts(name="case"):
    """What a reader sees of each format."""
    path = Path("reports", name)
    book = CalamineWorkbook.from_path(path.with_suffix(".xlsx"))
    pages = {"html": path.with_suffix(".html").read_text("utf-8")}
    pages["md"] = MarkdownIt("commonmark").enable("table").render(path.with_suffix(".md").read_text("utf-8"))
    assert not any(re.search("<img onerror|<r>|href=.b.", page) for page in pages.values())
    found = {kind: html.unescape(re.sub("<[^>]*>", "", page)) for kind, page in pages.items()}
    found["pdf"] = " ".join(page.extract_text() for page in pypdf.PdfReader(path.with_suffix(".pdf")).pages)
    found["xlsx"] = " ".join(
        str(cell) for sheet in book.sheet_names for row in book.get_sheet_by_name(sheet).to_python() for cell in row
    )
    found["json"] = (
        json.dumps(json.loads(path.with_suffix(".json").read_text()), ensure_ascii=False)
        .replace('\\"', '"')
        .replace("\\\\", "\\")
    )
    return {kind: "".join(text.split()) for kind, text in found.items()}


@pytest.mark.parametrize("text", HOSTILE)
def test_hostile_text_stays_text_in_every_format(text):
    typed = json.dumps(text, ensure_ascii=False)
    case = f"[case]\ntitle = {typed}\nsite = {typed}\n" + SIMPLE.replace('"failed"', typed).replace(
        "horizon", f"title = {typed}\nhorizon"
    )
    case += f'[[requirements]]\ntitle = {typed}\nmetric = "markov.line.availability"\nat_least = 0.5\n'
    case += f'[scenarios.{typed}]\nnote = {typed}\n"markov.line.transitions.life.mean_time" = 200\n'
    assert maint("run", write(case), *EVERY).exit_code == 0
    for kind, shown in texts().items():
        assert shown.count("".join(text.split())) >= 12, kind
    with zipfile.ZipFile("reports/case.xlsx") as book:
        assert not any(re.search(b"<f[ >]|<hyperlink", book.read(name)) for name in book.namelist())


def test_every_format_holds_the_evidence():
    data = write("time,status\n10,1\n25,1\n31,0\n47,1\n", "lives.csv")
    spare = '[components.idle]\nreliability = 0.9\n[spares.shelf]\nstock = 1\nlead_time = "2 d"\n'
    case = write(
        '[case]\napproved_by = "Works manager"\n'
        + SIMPLE.replace("1000", '"2 d"')
        + '[lifedata.x]\ndata = "lives.csv"\n'
        + spare
    )
    assert maint("run", case, *EVERY, "--set", "case.currency=HUF").exit_code == 0
    digests = [hashlib.sha256(path.read_bytes()).hexdigest() for path in (case, data)]
    for kind, shown in texts().items():
        for words in (
            *digests,
            "Works manager",
            "case.currency=HUF",
            "Pokorádi",
            "48 h",
            "spares.shelf",
            "numpy",
            'horizon = "2 d"',
            "3 failed",
        ):
            assert "".join(words.split()) in shown, (kind, words)


def test_the_pdf_is_a4_with_numbered_pages_and_vector_charts_and_the_workbook_has_numbers():
    maint("run", write(SIMPLE), "--report", "pdf", "--report", "xlsx")
    pdf = pypdf.PdfReader("reports/case.pdf")
    assert [round(side) for side in pdf.pages[0].mediabox[2:]] == [595, 842]
    assert f"2 / {len(pdf.pages)}" in pdf.pages[1].extract_text()
    assert (len(pdf.outline) > 2, sum(len(page.images) for page in pdf.pages)) == (True, 0)
    states = CalamineWorkbook.from_path("reports/case.xlsx").get_sheet_by_name("states line").to_python()
    assert states[3][:3] == ["running", True, pytest.approx(0.9, rel=1e-14)]


def test_a_missing_extra_is_named_before_anything_is_computed(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    result = maint("run", write(SIMPLE), "--report", "html", "--report", "pdf")
    assert (result.exit_code, result.stdout, 'pip install "maintcli[pdf]"' in result.stderr) == (2, "", True)


def test_the_flagship_is_the_same_byte_for_byte_and_its_first_page_is_plain():
    for seed, jobs in (("1", "1"), ("2", "2")):
        words = ("-m", "maintcli", "run", CASES / "quarry.toml", *EVERY[:6], "--out", seed, "--jobs", jobs)
        assert process(*words, SOURCE_DATE_EPOCH="1700000000", PYTHONHASHSEED=seed).returncode == 0
    for path in Path("1").rglob("*.*"):
        assert path.read_bytes() == Path("2", *path.parts[1:]).read_bytes(), path
    page, result = Path("1/quarry.html").read_text("utf-8"), json.loads(Path("1/quarry.json").read_text())
    assert len(page) < 2e6
    assert set(re.findall(r'href="#(.*?)"', page)) <= set(re.findall(r'id="(.*?)"', page))
    first = page.partition('id="summary"')[2].partition("</section>")[0]
    assert "±" not in first
    assert all("<a " in item for item in re.findall("<li>.*?</li>", first, re.DOTALL))
    money = [action["money_per_year"] or 0 for action in result["actions"]]
    assert money == sorted(money, reverse=True)
    koon, markov, simulated = (
        result["analyses"][f"{each}.water"]["metrics"]["availability"] for each in ("koon", "markov", "montecarlo")
    )
    assert koon["value"] == pytest.approx(markov["value"], rel=1e-12)
    assert abs(simulated["value"] - koon["value"]) < simulated["high"] - simulated["low"]


def test_a_site_template_adds_to_the_built_in_one():
    Path("site").mkdir()
    write(":root { --brand: #550000; }", "site/site.css"), write("Kőbánya <Zrt>", "site/footer.txt")
    write(
        '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><rect width="9" height="9"/></svg>',
        "site/logo.svg",
    )
    write(
        '{% extends "default/report.html" %}{% block content %}<p>Seed {{ run.case.seed }}</p>{{ super() }}{% '
        "endblock %}",
        "site/report.html",
    )
    assert maint("run", write(SIMPLE), "--report", "html", "--report", "pdf", "--template", "site").exit_code == 0
    page = Path("reports/case.html").read_text("utf-8")
    assert all(
        part in page for part in ("#550000", "Kőbánya &lt;Zrt&gt;", "data:image/svg+xml", "<p>Seed 1</p>", "Findings")
    )
    assert "Kőbánya <Zrt>" in pypdf.PdfReader("reports/case.pdf").pages[0].extract_text()
    write("\n{{ nothing.here }}", "site/footer.html")
    result = maint("run", "case.toml", "--report", "html", "--template", "site")
    assert (result.exit_code, "footer.html, line 2" in result.stderr) == (2, True)
    assert Path("reports/case.html").read_text("utf-8") == page


@pytest.mark.parametrize("trouble", [PermissionError(13, "Permission denied"), KeyboardInterrupt()])
def test_a_report_that_is_open_elsewhere_or_ctrl_c_leaves_the_earlier_one(trouble, monkeypatch):
    maint("run", write(SIMPLE), "--report", "md")
    before = {path: path.read_bytes() for path in Path("reports").rglob("*.*")}

    def refuse(*_):
        raise trouble

    monkeypatch.setattr(Path, "replace", refuse)
    assert maint("run", write(SIMPLE.replace("90", "80")), "--report", "md").exit_code in (2, 130)
    assert {path: path.read_bytes() for path in Path("reports").rglob("*.*")} == before


def test_a_report_replaces_its_like_but_no_file_of_the_users():
    for _ in range(2):
        assert maint("run", write(SIMPLE, "report.toml"), "--report", "xlsx", "--out", ".").exit_code == 0
    with zipfile.ZipFile("case.xlsx", "w") as archive:
        archive.writestr("docProps/core.xml", "saved by Excel")
    write("mine", "report.html"), write("time\n1", "case.md")
    before = {name: Path(name).read_bytes() for name in ("case.xlsx", "report.html", "case.md")}
    case = write(SIMPLE + '[lifedata.x]\ndata = "case.md"')
    for words in (
        (case, "--report", "xlsx"),
        (case, "--report", "md"),
        ("report.toml", "--report", "html", "--template", "."),
    ):
        assert maint("run", *words, "--only", "markov", "--out", ".").exit_code == 2
    assert {name: Path(name).read_bytes() for name in before} == before
