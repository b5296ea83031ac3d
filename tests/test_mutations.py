"""A damaged case or file of records gives a result or a refusal, and nothing else."""

import faulthandler
import re
import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import CASES, EXAMPLES, maint, write

TOKEN = re.compile(r'"[^"\n]*"|[\w.:/+-]+|\S')
IN_CASES = [
    "0",
    "-1",
    "1",
    "2",
    "0.5",
    "1e-9",
    "1e9",
    "1e300",
    "nan",
    "true",
    '""',
    '"x"',
    '"5%"',
    "[]",
    "{}",
    "[1]",
    "2020-01-01",
    "",
]
IN_RECORDS = ["", "0", "-1", "1e30", "1e-30", "x", "1,5", '"', "\0", "\n", ";", "1999-01-01", "2025-02-30", "é", "#N/A"]
RECORDS = [
    (case, name, users[0] if len(users) == 1 else None)
    for case in EXAMPLES.values()
    for name in dict.fromkeys(re.findall(r'"([\w/-]+\.csv)"', case.read_text("utf-8")))
    for users in [[part.partition("]")[0] for part in case.read_text("utf-8").split("\n[") if name in part]]
]


@pytest.fixture(autouse=True)
def no_hang():
    faulthandler.dump_traceback_later(600, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


def mutated(text, random, replacements):
    """Comments stay. Values are the likeliest to change."""
    for _ in range(random.choice([1, 1, 2])):
        tokens = [
            found
            for found in TOKEN.finditer(text)
            if "#" not in text[text.rfind("\n", 0, found.start()) + 1 : found.end()]
        ]
        values = [found for found in tokens if found[0][0] in '0123456789"']
        found = random.choice(random.choice([values, values, values, tokens]) or tokens)
        text = text[: found.start()] + random.choice([*replacements, random.choice(tokens)[0]]) + text[found.end() :]
    return text


def copy_of(case):
    shutil.copytree(CASES / "records", "records", dirs_exist_ok=True)
    for file in case.parent.glob("*.csv"):
        shutil.copy(file, ".")
    return case.read_text("utf-8")


def ends_well(*words):
    result = maint("run", "case.toml", "--json", *words)
    assert result.exit_code in (0, 2), result.stderr
    assert "computation reported" not in result.stderr
    return True


@pytest.mark.parametrize("case", EXAMPLES.values(), ids=EXAMPLES)
@settings(max_examples=6)
@given(st.randoms(use_true_random=True))
def test_mutated_cases(case, random):
    write(mutated(copy_of(case), random, IN_CASES))
    assert ends_well()


@pytest.mark.parametrize(("case", "name", "user"), RECORDS, ids=[name for _, name, _ in RECORDS])
@settings(max_examples=8)
@given(st.randoms(use_true_random=True))
def test_mutated_records(case, name, user, random):
    write(copy_of(case))
    rows = Path(name).read_text("utf-8").splitlines(keepends=True)[: random.choice([3, 5, 12, 60])]
    write(mutated("".join(rows), random, IN_RECORDS), name)
    assert ends_well("--only", ".".join((user or "lifedata").split(".")[:2]))
