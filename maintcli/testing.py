"""The contract that every plugin keeps, as a test for its author. Public: see docs/plugins.md."""

import json
import tempfile
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

from maintcli import extras, runner, schema
from maintcli.case.overrides import Override
from maintcli.errors import InputError
from maintcli.plugin import Analysis
from maintcli.registry import Registry
from maintcli.report import document, files, to_json
from maintcli.results import Result, Run

__all__ = ["check_plugin"]


def check_plugin(
    name: str, case: str | PathLike[str] | None = None, *, plugins: Iterable[str | PathLike[str]] = ()
) -> Run:
    """Run the plugin's analyses in a case, by default its starter. Raises AssertionError with every breach.

    `plugins` are files to load, as with --plugin. The Run is returned, for tests of its numbers.
    """
    registry = Registry(map(Path, plugins))
    analysis = registry.analysis(name)
    if not (path := case or analysis.starter):
        raise AssertionError(f"The plugin {name} has no starter, so a case must be given.")
    plan = runner.prepare(Path(path), [name], registry=registry)
    run = runner.run(plan, 1)
    breaches = [
        *_of_analysis(analysis, registry),
        *(f"{key}: {text}" for key, result in run.analyses.items() for text in _of_result(result)),
    ]
    if to_json.render(runner.run(plan, 2)) != to_json.render(run):
        breaches.append("A second run gives another result. Take random numbers from context.seed alone.")
    try:
        runner.prepare(Path(path), [name], [Override((name, plan.base.jobs[0].name, "no such key"), 1, "")], registry)
        breaches.append("An unknown key is not refused.")
    except InputError:
        pass
    if breaches := [*breaches, *_of_reports(run)]:
        raise AssertionError("\n".join(breaches))
    return run


def _of_analysis(analysis: Analysis, registry: Registry) -> Iterator[str]:
    if not analysis.summary:
        yield "The analysis has no summary."
    yield from (
        f"The key {key} has no description."
        for key, about in analysis.spec.model_fields.items()
        if not about.description
    )
    json.dumps(schema.of_case(registry))


def _of_result(result: Result) -> Iterator[str]:
    if result.error is not None:
        yield f"It failed. {result.error}"
        return
    needs = {
        "headline metric": any(m.headline for m in result.metrics.values()),
        "finding": result.findings,
        "method": result.method,
        "assumption": result.assumptions,
    }
    yield from (f"It has no {what}." for what, present in needs.items() if not present)
    yield from (f'Its check "{check.name}" fails.' for check in result.checks if not check.passed)
    for key, table in result.tables.items():
        if stray := {name for row in table.rows for name in row} - {column.key for column in table.columns}:
            yield f"The table {key} has no column for {', '.join(sorted(stray))}."


def _of_reports(run: Run) -> Iterator[str]:
    report = document.of_run(run)
    with tempfile.TemporaryDirectory() as folder:
        for kind in files.BUILT_IN:
            if not extras.is_missing(kind):
                files.write_report(report, kind, files.Destination(Path(folder), "report"))
    yield from report.troubles
