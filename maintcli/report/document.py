"""A Run as a Document."""

from collections.abc import Iterator
from functools import partial

from maintcli.report import agreement, comparison, evidence, layout, summary, to_json
from maintcli.report.blocks import Document, anchor
from maintcli.results import Cell, Column, Result, Run, Table

_SHARES = "Probabilities are shares of 1. Low and high are the 95 % interval."


def of_run(run: Run) -> Document:
    sections = [summary.section(run), *([comparison.section(run)] if run.scenarios else []), *agreement.sections(run)]
    sections += [evidence.of_analysis(name, result, anchor(run, name)) for name, result in run.analyses.items()]
    sections += [evidence.of_run(run), evidence.glossary(sections)]
    tables = [(name, table) for name, table in _tables(run) if table.rows]
    return Document(
        str(run.case["title"]),
        run.provenance.created,
        layout.about(run),
        sections,
        tables,
        partial(to_json.render, run),
        run,
    )


def _tables(run: Run) -> Iterator[tuple[str, Table]]:
    yield "Requirements", requirements([("", run)])
    yield "Figures", figures([("", run)])
    if run.scenarios:
        yield from (("Savings", comparison.money(run)), ("Verdicts", comparison.verdicts(run)))
        yield from ((name, comparison.figures(run, name)) for name in run.scenarios)
    for name, result in run.analyses.items():
        yield from ((f"{key} {name.partition('.')[2]}", table) for key, table in result.tables.items())
    rows = [
        {"analysis": name, "kind": kind, "text": text}
        for name, result in run.analyses.items()
        for kind, text in _statements(result)
    ]
    yield "Evidence", Table("Findings, warnings, checks, methods and input", _texts("analysis", "kind", "text"), rows)
    yield "Plant", evidence.inputs("The plant as understood", run.plant)
    about = [*evidence.origin(run), *((each.file, note) for each in run.records for note in each.notes)]
    about += [("The case file", line) for line in run.provenance.case_text.splitlines()]
    facts = [{"what": what, "value": value} for what, value in about]
    yield "About", Table("About this run", _texts("what", "value"), facts)


def requirements(runs: list[tuple[str, Run]]) -> Table:
    rows: list[dict[str, Cell]] = [
        {
            "case": case,
            "requirement": each.title,
            "verdict": each.verdict,
            "metric": each.metric,
            "at_least": each.at_least,
            "at_most": each.at_most,
        }
        | {end: getattr(each.figure, end, None) for end in ("value", "low", "high", "unit")}
        for case, run in runs
        for each in run.requirements
    ]
    numbers = [
        Column(key, key.replace("_", " ").capitalize()) for key in ("at_least", "at_most", "value", "low", "high")
    ]
    return Table(
        "Requirements",
        [*_texts(*_case(runs), "requirement", "verdict", "metric"), *numbers, *_texts("unit")],
        rows,
        _SHARES,
    )


def figures(runs: list[tuple[str, Run]]) -> Table:
    rows: list[dict[str, Cell]] = [
        {
            "case": case,
            "metric": f"{name}.{key}",
            "label": metric.label,
            "value": metric.value,
            "low": metric.low,
            "high": metric.high,
            "unit": metric.unit,
        }
        for case, run in runs
        for name, result in run.analyses.items()
        for key, metric in result.metrics.items()
    ]
    numbers = [Column(key, key.capitalize()) for key in ("value", "low", "high")]
    return Table("All figures", [*_texts(*_case(runs), "metric", "label"), *numbers, *_texts("unit")], rows, _SHARES)


def _case(runs: list[tuple[str, Run]]) -> list[str]:
    return ["case"] if any(name for name, _ in runs) else []


def _texts(*keys: str) -> list[Column]:
    return [Column(key, key.capitalize(), style="text") for key in keys]


def _statements(result: Result) -> Iterator[tuple[str, str]]:
    yield from (("error", text) for text in filter(None, [result.error]))
    yield from (("finding", finding.text) for finding in result.findings)
    yield from (("warning", text) for text in result.warnings)
    yield from ((f"check {'passed' if c.passed else 'FAILED'}", f"{c.name}. {c.detail}") for c in result.checks)
    yield from (("method", text) for text in filter(None, [result.method]))
    yield from (("assumption", text) for text in result.assumptions)
    yield from (("input", f"{each.key}: {layout.as_understood(each)}") for each in result.inputs)
    yield from (("records", f"{source.file}: {note}") for source in result.records for note in source.notes)
