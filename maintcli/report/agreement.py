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
        yield from [Table(f'The system "{system}"', columns, rows, _NOTE)] * bool(rows)


def _rows(results: dict[str, Result]) -> Iterator[dict[str, Cell]]:
    """The metrics of one name and label in at least two of them."""
    for key, label in dict.fromkeys(
        (key, metric.label) for result in results.values() for key, metric in result.metrics.items()
    ):
        found = {plugin: each.metrics[key] for plugin, each in results.items() if key in each.metrics}
        alike = key == "availability" or all(metric.label == label for metric in found.values())
        if (
            len(found) > 1
            and alike
            and label == next(iter(found.values())).label
            and any(metric.value for metric in found.values())
        ):
            yield {"figure": label, **{f"by {plugin}": figure(metric) for plugin, metric in found.items()}}
