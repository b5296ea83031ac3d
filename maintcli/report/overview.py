"""The overview of a portfolio: verdicts, key figures and the top actions of all its cases."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

from maintcli.errors import Fault
from maintcli.report import document, summary, to_json
from maintcli.report.blocks import Block, Document, Figures, Heading, Item, Items, Notice, Paragraph, Section
from maintcli.report.layout import currency
from maintcli.results import Run, Verdict
from maintcli.wording import counted

OVERVIEW = "portfolio"
MOST_ACTIONS = 12


@dataclass(frozen=True)
class Entry:
    """`name` is that of the case's reports. A case that was refused has `faults` and no run."""

    name: str
    path: Path
    run: Run | None
    faults: Sequence[Fault] = ()


def of_portfolio(entries: Sequence[Entry], created: str, extension: str) -> Document:
    """Its links lead to the cases' reports with this extension."""
    runs = [(entry.name, entry.run) for entry in entries if entry.run]
    links = {entry.name: f"./{quote(entry.name)}.{extension}" for entry in entries}
    blocks: list[Block] = [
        Heading("The cases"),
        Items([_status(entry, links[entry.name]) for entry in entries], "checks"),
    ]
    blocks += [*_actions(runs, links), *_troubles(entries, runs, links)]
    cards: list[Block] = []
    for name, run in runs:
        figures = [replace(each, link=links[name]) for each in summary.key_figures(run, 4)]
        cards += [Heading(_title(name, run)), Figures(figures, "cards")]
    sections = [Section("Summary", "summary", blocks), Section("Key figures", "figures", cards)]
    tables = [("Requirements", document.requirements(runs)), ("Figures", document.figures(runs))]
    data = to_json.dumps(
        {"format": to_json.FORMAT, "created": created, "cases": {entry.name: _as_data(entry) for entry in entries}}
    )
    return Document(f"Overview of {counted(len(entries), 'case')}", created, [], sections, tables, lambda _: data)


def _troubles(entries: Sequence[Entry], runs: list[tuple[str, Run]], links: dict[str, str]) -> Iterator[Block]:
    unmet = []
    failures = [Item(str(fault), source=entry.name) for entry in entries for fault in entry.faults[:3]]
    for name, run in runs:
        link, source = links[name], _title(name, run)
        verdicts = (summary.verdict(run, each) for each in run.requirements if each.verdict != "met")
        unmet += [replace(item, link=link, source=source) for item in verdicts]
        failures += [replace(item, link=link, source=source) for item in summary.cautions(run)[0]]
    if unmet:
        yield Heading("Requirements that are not met")
        yield Items(unmet, "checks")
    if failures:
        yield Notice("Without a result to rely on", failures, failed=True)


def _title(name: str, run: Run) -> str:
    return name if run.case["title"] == name else f"{run.case['title']} ({name})"


def _status(entry: Entry, link: str) -> Item:
    if not (run := entry.run):
        return Item("The case has faults, and was not run.", f"{entry.name}:", "Refused", "bad")
    failures, doubts = summary.cautions(run)
    text = f"requirements: {summary.tally(run.requirements)}; {counted(len(doubts), 'warning')}."
    item = Item(text, f"{_title(entry.name, run)}:", "Done", link=link, source="Report")
    if failures:
        return replace(item, badge="Failed", tone="bad")
    order: tuple[Verdict, ...] = ("missed", "unclear", "met")
    worst = next((word for word in order if any(each.verdict == word for each in run.requirements)), None)
    return replace(item, badge=worst.capitalize(), tone=summary.TONES[worst]) if worst else item


def _actions(runs: list[tuple[str, Run]], links: dict[str, str]) -> list[Block]:
    """Money is ranked only within one currency."""
    currencies, found = list[str](), []
    for name, run in runs:
        for turn, action in enumerate(summary.actions(run)):
            priced, money = action.money_per_year is not None, currency(run)
            if priced and money not in currencies:
                currencies.append(money)
            rank = (*action.rank[:2], currencies.index(money) if priced else 0, action.rank[2], turn)
            found.append((rank, replace(action, link=links[name], source=_title(name, run)).item(money)))
    blocks = summary.what_to_do([item for _, item in sorted(found, key=lambda pair: pair[0])], MOST_ACTIONS)
    note = Paragraph("Currencies are not converted: each is ranked by itself.", "note")
    return [*blocks, note] if len(currencies) > 1 else blocks


def _as_data(entry: Entry) -> dict[str, object]:
    found: dict[str, object] = {"case_file": entry.path.as_posix(), "faults": list(map(str, entry.faults))}
    if not (run := entry.run):
        return {"status": "refused", **found}
    whole = to_json.as_data(run, rows=False)
    headlines = {
        f"{name}.{key}": to_json.metric(each)
        for name, result in run.analyses.items()
        for key, each in result.metrics.items()
        if each.headline
    }
    parts = {part: whole[part] for part in ("case", "requirements", "actions")}
    return {"status": "failed" if run.failures else "ok", **found, **parts, "metrics": headlines}
