import json
from pathlib import Path

from support import SIMPLE, maint, write

REQUIRED = '[[requirements]]\nmetric = "markov.line.availability"\nat_least = 0.85\n'


def site():
    for folder, cost in (("north", 50), ("south", 500)):
        Path("site", folder).mkdir(parents=True)
        write(SIMPLE.replace("50 }", f"{cost} }}") + REQUIRED, f"site/{folder}/line.toml")
    write(SIMPLE.replace("90", "20") + REQUIRED, "site/portfolio.toml")


def test_each_case_gets_its_own_report_and_the_overview_ranks_their_actions():
    site()
    result = maint(
        "portfolio",
        "site",
        "site/north/line.toml",
        "--strict",
        *(word for kind in ("html", "json", "md", "pdf", "xlsx") for word in ("--report", kind)),
    )
    assert result.exit_code == 3
    assert sorted(path.stem for path in Path("reports").glob("*.pdf")) == [
        "north-line",
        "portfolio",
        "portfolio-2",
        "south-line",
    ]
    overview = json.loads(Path("reports/portfolio.json").read_text())["cases"]
    assert [overview[name]["requirements"][0]["verdict"] for name in ("north-line", "portfolio-2")] == ["met", "missed"]
    page = Path("reports/portfolio.html").read_text("utf-8")
    actions = page.partition("What to do")[2]
    assert actions.index("./south-line.html") < actions.index("./portfolio-2.html") < actions.index("./north-line.html")
    assert maint("verify", "reports/south-line.json").exit_code == 0


def test_a_broken_case_stops_no_other():
    site()
    write("[markov.line]\nup = 5", "site/broken.toml")
    write(SIMPLE + REQUIRED.replace("availability", "nothing"), "site/late.toml")
    result = maint("portfolio", "site", "missing.toml", "--json")
    statuses = {name: case["status"] for name, case in json.loads(result.stdout)["cases"].items()}
    assert sorted(name for name, status in statuses.items() if status == "refused") == ["broken", "late", "missing"]
    assert (result.exit_code, len(list(Path("reports").glob("*.html")))) == (2, 4)
    assert "There are no transitions" in Path("reports/portfolio.html").read_text("utf-8")
