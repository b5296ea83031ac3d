"""The Markdown report. Its charts are SVG files in a folder beside it."""

import re
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

from maintcli.report import charts
from maintcli.report.layout import about, figure, metrics, origin, printable, shown, tables
from maintcli.results import Result, Run, Table


def render(run: Run, chart_folder: str) -> tuple[str, dict[str, str]]:
    """The text, and the charts' files by name."""
    pictures: dict[str, str] = {}
    blocks = [f"# {_escape(str(run.case['title']))}", *_bullets(f"{label}: {text}" for label, text in about(run))]
    blocks += _section("## Warnings", run.warnings)
    for number, (name, result) in enumerate(run.analyses.items(), 1):
        blocks += [f"## {_escape(result.title)}", f"Analysis {_escape(name)}", *_summary(result)]
        for position, chart in enumerate(result.charts, 1):
            file = f"chart-{number}-{position}.svg"
            pictures[file] = charts.svg_file(chart)
            link = f"![{_escape(chart.title)}]({quote(chart_folder)}/{file})"
            blocks += [f"### {_escape(chart.title)}", link, _escape(chart.caption)]
        blocks += _evidence(result)
    for source in run.records:
        blocks += _section(f"## Records of the plant: {_escape(source.file)}", source.notes)
    blocks += _section("## About this run", [f"{label}: {text}" for label, text in origin(run)])
    return "\n\n".join(filter(None, blocks)) + "\n", pictures


def _summary(result: Result) -> Iterator[str]:
    if result.error is not None:
        yield f"**This analysis failed.** {_escape(result.error)}"
    yield from _tables(tables(result, lead=True))
    yield from _section("### Findings", [finding.text for finding in result.findings])
    yield from _section("### Warnings", result.warnings)
    if result.metrics:
        yield "### Figures"
        yield _table(("Figure", "Value"), (False, True), [(m.label, figure(m)) for m in metrics(result)])


def _tables(contents: Sequence[Table]) -> Iterator[str]:
    for table in map(shown, contents):
        yield f"### {_escape(table.title)}"
        yield _table(table.headings, table.numeric, table.rows)
        yield _escape(table.note)


def _evidence(result: Result) -> Iterator[str]:
    yield from _tables(tables(result))
    for source in result.records:
        yield from _section(f"### Records: {_escape(source.file)}", source.notes)
    checks = [f"{'Passed' if c.passed else 'FAILED'}: {c.name}. {c.detail}" for c in result.checks]
    yield from _section("### Checks", checks)
    yield from _section("### Assumptions", result.assumptions)


def _section(heading: str, items: Sequence[str]) -> list[str]:
    return [heading, *_bullets(items)] if items else []


def _bullets(items: Iterable[str]) -> list[str]:
    return ["\n".join(f"- {_escape(item)}" for item in items)]


def _table(headings: Sequence[str], numeric: Sequence[bool], rows: Sequence[Sequence[str]]) -> str:
    rule = ["---:" if is_number else "---" for is_number in numeric]
    lines = [map(_escape, headings), iter(rule), *(map(_escape, row) for row in rows)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _escape(text: str) -> str:
    """Entities for HTML's own marks, since not every dialect honours a backslash before them."""
    text = re.sub(r"[\\`*_\[\]|$^~#{}@]|:(?=\S)|(?<=www)\.", r"\\\g<0>", printable(text).strip())
    text = re.sub(r"^(\d*)((?<=\d)[.)]|(?<!\d)[-+](?!\d))(?=\s|-|$)", r"\1\\\2", text) if text != "-" else text
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
