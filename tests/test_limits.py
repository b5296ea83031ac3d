"""Past each limit comes a refusal, within a cap on memory and time."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from maintcli import limits
from support import ROOT, SIMPLE, write

CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
from maintcli.cli import main
main()
"""
UNIT = '{ count = %d, life = { dist = "exponential", mean = 9 }, repair = { dist = "exponential", mean = 1 } }'
LIVES, LOG = '[lifedata.x]\ndata = "data"', '[semimarkov.x]\nlog = "data"\nup = 0'


def with_data(case, content):
    write(content, "data")
    return case


def sparse(name, size):
    with Path(name).open("wb") as file:
        file.truncate(size)
    return LIVES


def packed(name, parts):
    with (
        zipfile.ZipFile("data", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(name, "w") as file,
    ):
        for part in parts:
            file.write(part)
    return LIVES


def lines(form, count):
    return "".join(form.format(n=n, next=n + 1) for n in range(count))


PAST = {
    "case size": (lambda: SIMPLE + "#" * limits.CASE_BYTES, "at most 10 MB"),
    "nested TOML": (lambda: "a = " + "[" * 50_000 + "]" * 50_000, "nest"),
    "nested keys": (lambda: SIMPLE + "[scenarios.x]\n" + "a." * 3000 + "a = 1", "nest"),
    "nested blocks": (
        lambda: (
            "[components]\nb101 = { reliability = 0.9 }\n[blocks]\n"
            + lines('b{n} = {{ series = ["b{next}"] }}\n', 101)
            + '[koon.x]\nsystem = "b0"'
        ),
        "100",
    ),
    "analyses": (lambda: lines("[markov.a{n}]\n", limits.ANALYSES + 1), "1,000 analyses"),
    "scenarios": (lambda: SIMPLE + lines('[scenarios.s{n}]\n"case.seed" = {n}\n', limits.SCENARIOS + 1), "up to 100"),
    "requirements": (lambda: SIMPLE + "[[requirements]]\n" * (limits.REQUIREMENTS + 1), "up to 1,000"),
    "units": (lambda: f'components.a = {UNIT % (limits.UNITS + 1)}\n[koon.x]\nsystem = "a"', "100000"),
    "states": (
        lambda: (
            f'components = {{ a = {UNIT % 3000}, b = {UNIT % 3000} }}\nblocks.s.series = ["a", '
            '"b"]\n[markov.x]\nsystem = "s"'
        ),
        "4,194,304",
    ),
    "events": (lambda: f'components.a = {UNIT % 1000}\n[montecarlo.x]\nsystem = "a"\nhorizon = 1e12', "events"),
    "file size": (lambda: sparse("data", limits.RECORD_BYTES + 1), "more than 500 MB"),
    "rows": (lambda: with_data(LIVES, "1\n" * (limits.ROWS + 1)), "10,000,000 rows"),
    "columns": (lambda: with_data(LIVES, "time" + ",x" * limits.COLUMNS + "\n1"), "too many columns"),
    "unpacked size": (lambda: packed("xl/worksheets/sheet1.xml", [b" " * 10**7] * 51), "unpacks to more"),
    "repeated cells": (
        lambda: packed(
            "content.xml",
            [
                b'<table:table-row table:number-rows-repeated="999999">',
                b'<table:table-cell table:number-columns-repeated="9999">1',
            ],
        ),
        "spans more",
    ),
    "assets": (lambda: with_data(LOG, "asset,start,state\n" + lines("{n},0,0\n", limits.ASSETS + 1)), "100,000 assets"),
    "log states": (
        lambda: with_data(LOG, "start,state\n" + lines("{n},{n}\n", limits.LOG_STATES + 1)),
        "200 different states",
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize(("make", "words"), PAST.values(), ids=PAST)
def test_past_a_limit_comes_a_refusal(make, words, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    result = subprocess.run(
        [sys.executable, "-c", CAPPED, "run", write(make())], capture_output=True, text=True, timeout=300
    )
    Path("data").unlink(missing_ok=True)
    assert (result.returncode, words in result.stderr) == (2, True), result.stderr[:500]


def test_the_manual_states_every_limit():
    stated = set(re.findall(r"[\d,]+(?: MB)?", (ROOT / "docs" / "limits.md").read_text("utf-8")))
    for name, value in vars(limits).items():
        assert not name.isupper() or (f"{value // 10**6} MB" if name.endswith("BYTES") else f"{value:,}") in stated, (
            name
        )
