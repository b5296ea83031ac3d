"""Results in the terminal. Every string goes in as Text, so none is read as markup."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rich import box
from rich.console import Console, RenderableType
from rich.rule import Rule
from rich.table import Table
from rich.text import Text

from maintcli.report import agreement, comparison, summary
from maintcli.report.blocks import Block, Figure, Figures, Grid, Heading, Item, Items, Notice, Paragraph, Section
from maintcli.report.layout import ShownTable, figure, metrics, printable, shown, tables
from maintcli.results import Result, Run, Source

MOST_ROWS = 15
NARROW, MOST_COLUMNS = 80, 110


def console(stderr: bool = False) -> Console:
    terminal = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    terminal.width = min(terminal.width, MOST_COLUMNS)
    return terminal


def show(run: Run) -> None:
    terminal = console()
    terminal.print(_text(str(run.case["title"]), "bold"))
    for override in run.provenance.overrides:
        terminal.print(_text(f"Changed for this run: {override}"))
    for part in _records(run.records):
        terminal.print(part)
    for name, result in run.analyses.items():
        terminal.print()
        terminal.print(_text(f"{result.title} [{name}]" if result.title != name else name, "bold cyan"))
        terminal.print(Rule(style="cyan"))
        for part in _parts(result):
            terminal.print(part)


def show_summary(run: Run) -> None:
    """The first page of the report, after the scenarios."""
    show_sections(
        [*agreement.sections(run), *([comparison.section(run)] if run.scenarios else []), summary.section(run)]
    )


def show_sections(sections: Iterable[Section]) -> None:
    terminal = console()
    for section in sections:
        for part in (*_heading(section.title, "bold cyan"), Rule(style="cyan")):
            terminal.print(part)
        for part in (part for block in section.blocks for part in _block(block)):
            terminal.print(part)


def _block(block: Block) -> Iterator[RenderableType]:
    match block:
        case Heading():
            yield from _heading(block.text)
        case Paragraph():
            yield _text(block.text, "dim" if block.style == "note" else "")
        case Items():
            yield _marked([_item(item, block.style, number) for number, item in enumerate(block.items, 1)])
        case Notice():
            yield from _list(block.title, [("-", _sentence(item)) for item in block.items])
        case Figures():
            yield grid(("", ""), map(_figure, block.figures), (False, True))
        case Grid():
            yield from _shown(block.table)


def _item(item: Item, style: str, number: int) -> tuple[str, str]:
    if style == "checks":
        return item.badge.upper() if item.tone == "bad" else item.badge, _sentence(replace(item, badge=""))
    return f"{number}." if style == "findings" else "-", _sentence(item)


def _figure(each: Figure) -> tuple[str, str]:
    return f"{each.label} [{each.source}]" if each.source else each.label, f"{each.value} {each.margin}".strip()


def _sentence(item: Item) -> str:
    source = item.source and item.source != "Report" and f"[{item.source}]"
    return " ".join(filter(None, (item.badge and f"{item.badge}:", item.lead, item.text, source or "")))


def grid(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[bool]) -> Table:
    rows = list(rows)
    table = Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True, show_header=any(headings)
    )
    widths = [max((len(row[index]) for row in rows), default=1) for index in range(len(headings))]
    room = max(0, NARROW - sum(widths) - 2 * len(widths)) // len(widths)
    for heading, is_number, width in zip(headings, numeric, widths, strict=True):
        # The heading of a column of numbers is broken before any number or name is.
        most = max(width, min(len(heading), width + room), *map(len, heading.split())) if is_number else None
        table.add_column(_text(heading), justify="right" if is_number else "left", overflow="fold", max_width=most)
    for row in rows:
        table.add_row(*map(_text, row))
    return table


def _parts(result: Result) -> Iterator[RenderableType]:
    if result.error is not None:
        yield _text(f"FAILED. {result.error}", "red")
    for table in tables(result, lead=True):
        yield from _shown(shown(table, MOST_ROWS))
        yield Text()
    if result.metrics:
        yield grid(("", ""), ((m.label, figure(m)) for m in metrics(result)), (False, True))
    for table in (table for table in tables(result) if not table.detail):
        yield from _shown(shown(table, MOST_ROWS))
    if more := [table.title for table in tables(result) if table.detail]:
        yield Text()
        yield _text(f"More tables are in the report: {'; '.join(more)}.", "dim")
    yield from _records(result.records)
    yield from _list("Assumptions", [("-", text) for text in result.assumptions])
    yield from _list("Checks", [("ok" if c.passed else "FAILED", f"{c.name}. {c.detail}") for c in result.checks])
    yield from _list("Findings", [(f"{n}.", finding.text) for n, finding in enumerate(result.findings, 1)])


def _shown(table: ShownTable) -> Iterator[RenderableType]:
    yield from _heading(table.title)
    yield grid(table.headings, table.rows, table.numeric)
    if table.note:
        yield _text(table.note, "dim")


def _records(sources: Sequence[Source]) -> Iterator[RenderableType]:
    for source in sources:
        yield from _list(f"Records: {source.file}", [("-", note) for note in source.notes])


def _list(title: str, items: Sequence[tuple[str, str]]) -> Iterator[RenderableType]:
    if items:
        yield from _heading(title)
        yield _marked(items)


def _marked(items: Sequence[tuple[str, str]]) -> Table:
    table = Table.grid(padding=(0, 1))
    table.add_column(no_wrap=True)
    table.add_column(overflow="fold")
    for mark, text in items:
        table.add_row(_text(mark, "bold red" if mark.isupper() else ""), _text(text))
    return table


def _heading(title: str, style: str = "bold") -> Iterator[RenderableType]:
    yield Text()
    yield _text(title, style)


def _text(text: str, style: str = "") -> Text:
    return Text(printable(text), style=style)
