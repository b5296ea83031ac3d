"""The HTML report in a real browser."""

import os
import shutil
from pathlib import Path

import pytest

from support import CASES, EXAMPLES, HOSTILE, maint, write


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("MAINT_REQUIRE_BROWSER") else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_report(browser):
    def open_(case, width, scripts=False):
        assert maint("run", case, "--report", "html").exit_code == 0
        page = browser.new_page(viewport={"width": width, "height": 800}, java_script_enabled=scripts)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(address := Path("reports", f"{case.stem}.html").resolve().as_uri())
        assert requests == [address]
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.querySelectorAll('.scroll')].every(e => e.scrollWidth <= e.clientWidth)")
        return page

    yield open_
    for context in browser.contexts:
        context.close()


CLIPPED_LABELS = """() => [...document.querySelectorAll("svg text")].filter(text => {
    const inner = text.getBoundingClientRect(), outer = text.closest("svg").getBoundingClientRect();
    return inner.left < outer.left - 1 || inner.right > outer.right + 1
        || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
}).map(text => text.textContent)"""


@pytest.mark.parametrize("case", EXAMPLES.values(), ids=EXAMPLES)
def test_charts_are_visible_and_nothing_overflows_on_a_phone(open_report, case):
    page = open_report(case, 400)
    charts = page.locator("figure svg").all()
    assert len(charts) == page.locator("figure").count() > 0
    for chart in charts:
        box = chart.bounding_box()
        assert box["width"] > 100
        assert box["height"] > 30
        assert box["x"] + box["width"] <= 400
        assert chart.locator("path").count() > 1
    assert page.evaluate(CLIPPED_LABELS) == []


def test_every_link_of_the_contents_leads_somewhere(open_report):
    page = open_report(CASES / "repair-process.toml", 1200)
    links = [link.get_attribute("href") for link in page.locator("nav a").all()]
    assert len(links) == 10
    assert all(page.locator(link).count() == 1 for link in links)


def test_hostile_text_shows_as_typed(open_report):
    text = (CASES / "repair-process.toml").read_text("utf-8")
    for plain in ("repair A", "MTTF B", "EUR", "Production machine with five kinds of repair"):
        text = text.replace(plain, HOSTILE)
    page = open_report(write(text), 400, scripts=True)
    assert page.locator("img, script").count() == 0
    assert page.title() == HOSTILE
    for place in ("h1", "td", "svg text"):
        assert HOSTILE in page.locator(place).all_text_contents()
    assert HOSTILE in page.locator(".findings").last.text_content()
    assert page.evaluate(CLIPPED_LABELS) == []
