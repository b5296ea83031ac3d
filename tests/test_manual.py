import re
import shlex

import pytest

from support import ROOT, maint, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_first_study_runs_as_written():
    case, said = "", ""
    for kind, text in re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/first-study.md").read_text("utf-8"), re.DOTALL):
        if kind == "sh":
            for line in text.splitlines():
                result = maint(*shlex.split(line)[1:])
                assert result.exit_code == 0, result.stderr
                said += " ".join(result.stdout.split())
        else:
            write(text, "seals.csv") if kind == "csv" else write(case := case + text, "seals.toml")
    assert all(
        words in said
        for words in ("15 units: 11 failed", "It wears out", "every 4,000 h", "rests on 11 failures", "Verified")
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE) if anchor else [""]
        assert anchor in (re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings), (
            file,
            anchor,
        )
