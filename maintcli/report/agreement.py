"""The answers of several analyses about one system, side by side."""

from collections.abc import Iterator

from maintcli.report import layout
from maintcli.report.blocks import Grid, Section
from maintcli.report.layout import figure, shown
from maintcli.results import Cell, Column, Result, Run, Table

_NOTE = "Answers differ where the methods assume different things, such as crews, plans or spares: see each analysis."


def sections(run: Run) -> list[Section]:
    blocks = [Grid(shown(table)) for table in tables(run)]
    return [Section("One system, several methods", "methods", blocks)] if blocks else []


def tables(run: Run) -> Iterator[Table]:
    by_system: dict[str, dict[str, Result]] = {}
    for name, result in run.analyses.items():
        if system := layout.system(result):
            by_system.setdefault(system, {}).setdefault(name.partition(".")[0], result)
    for system, results in by_system.items():
        rows = list(_rows(results))
        columns = [
            Column("figure", "Figure", style="text"),
            *(Column(f"by {plugin}", each.title) for plugin, each in results.items()),
        ]
        if rows:
            yield Table(f'The system "{system}"', columns, rows, _NOTE)


def _rows(results: dict[str, Result]) -> Iterator[dict[str, Cell]]:
    """The metrics of one name and label in at least two of them."""
    for key in dict.fromkeys(key for result in results.values() for key in result.metrics):
        found = {plugin: each.metrics[key] for plugin, each in results.items() if key in each.metrics}
        labels = list(dict.fromkeys(metric.label for metric in found.values()))
        alike = key == "availability" or len(labels) == 1
        if len(found) > 1 and alike and any(metric.value for metric in found.values()):
            yield {"figure": labels[0], **{f"by {plugin}": figure(metric) for plugin, metric in found.items()}}
