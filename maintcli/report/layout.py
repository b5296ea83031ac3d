"""What the terminal, Markdown and HTML have in common: text that is safe to show, and tables of strings."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from maintcli.plugin import Context
from maintcli.results import Cell, Column, Estimate, Input, Metric, Result, Run, Table
from maintcli.wording import styled

MOST_LETTERS = 400
NEGLIGIBLE = 0.005
# Control characters, the marks that reverse the direction of text, and what XML forbids.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_ABOUT = {"site": "Site", "asset": "Asset", "period": "Period", "author": "Author", "approved_by": "Approved by"}


@dataclass(frozen=True)
class ShownTable:
    title: str
    headings: Sequence[str]
    numeric: Sequence[bool]
    rows: Sequence[Sequence[str]]
    note: str


def printable(text: str) -> str:
    """A character that would act instead of show is written as its escape code."""
    return _UNPRINTABLE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def figure(metric: Metric) -> str:
    if metric.value is None or metric.low is None or metric.high is None:
        return styled(metric.value, metric.style, metric.unit, metric.digits)
    return styled(Estimate(metric.value, metric.low, metric.high), metric.style, metric.unit)


def with_margin(metric: Metric) -> tuple[str, str]:
    """The figure, and its interval."""
    found = None if metric.low is None else re.fullmatch(r"(.*?) (± .*|\(.* to .*\))", figure(metric))
    return (found[1], found[2]) if found else (figure(metric), "")


def in_words(metric: Metric, always: bool = False) -> tuple[str, str]:
    """The figure and its interval, with no symbol. An interval too narrow to matter is left out, unless `always`."""
    size = abs(metric.value or 0.0)
    if not always and metric.margin < NEGLIGIBLE * (min(size, 1 - size) if metric.style == "probability" else size):
        metric = replace(metric, low=None, high=None)
    value, margin = with_margin(metric)
    if not margin.startswith("±"):
        return value, margin
    reach, _, unit = margin[2:].partition(" ")
    return f"{value} {unit}".strip(), f"(give or take {reach})"


def metrics(result: Result) -> list[Metric]:
    return [metric for metric in result.metrics.values() if not metric.detail]


def tables(result: Result, lead: bool = False) -> list[Table]:
    return [table for table in result.tables.values() if table.most_shown and table.lead == lead]


def shown(table: Table, room: int | None = None) -> ShownTable:
    most_rows = min(table.most_shown, room or table.most_shown)
    columns = [column for column in table.columns if not column.json_only]
    cut = f"The first {most_rows} of {len(table.rows):,} rows; the JSON result has all."
    return ShownTable(
        table.title,
        [f"{column.label} ({column.unit})" if column.unit else column.label for column in columns],
        [column.style != "text" for column in columns],
        [[_cell(row.get(column.key), column) for column in columns] for row in table.rows[:most_rows]],
        f"{table.note} {cut}".strip() if len(table.rows) > most_rows else table.note,
    )


def about(run: Run) -> list[tuple[str, str]]:
    given = [(label, str(run.case[key])) for key, label in _ABOUT.items() if run.case.get(key)]
    options = (("Changed for this run", run.provenance.overrides), ("Limited to", run.provenance.only))
    return [*given, *((label, "; ".join(texts)) for label, texts in options if texts)]


def as_understood(given: Input) -> str:
    return f"{given.value} (default)" if given.default else given.value


def system(result: Result) -> str | None:
    return next((each.value for each in result.inputs if each.key == "system"), None)


def currency(run: Run) -> str:
    return str(run.case["currency"] or Context.currency)


def lines(text: str) -> list[str]:
    return [printable(line.expandtabs(4)) for line in re.split(r"\r\n|\r|\n", text.rstrip())]


def _cell(value: Cell, column: Column) -> str:
    if value is None or value == math.inf:
        return "-" if value is None else column.infinite
    text = styled(value, column.style, digits=column.digits)
    return text if len(text) <= MOST_LETTERS else f"{text[:MOST_LETTERS]}... (whole in JSON)"
