"""The first page: requirements, key figures, what to do, and what to be careful of."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from maintcli.report import merit
from maintcli.report.blocks import Block, Figure, Figures, Heading, Item, Items, Notice, Paragraph, Section, anchor
from maintcli.report.layout import currency, figure, in_words, system
from maintcli.results import Requirement, Result, Run, Verdict
from maintcli.wording import counted, rounded

MOST_FIGURES, MOST_ACTIONS, MOST_CAUTIONS = 8, 7, 4
TONES: dict[Verdict, Literal["good", "bad", "doubt"]] = {"met": "good", "missed": "bad", "unclear": "doubt"}


@dataclass(frozen=True)
class Action:
    text: str
    money_per_year: float | None
    urgent: bool
    link: str
    source: str

    @property
    def rank(self) -> tuple[bool, bool, float]:
        return not self.urgent, self.money_per_year is None, -(self.money_per_year or 0.0)

    def item(self, money: str) -> Item:
        item = Item(self.text, link=self.link, source=self.source)
        if self.urgent:
            return replace(item, badge="Now", tone="bad")
        if self.money_per_year is None:
            return item
        return replace(item, badge=f"{rounded(self.money_per_year, money)} a year")


def section(run: Run) -> Section:
    blocks: list[Block] = []
    if run.requirements:
        blocks += [
            Heading(f"Requirements: {tally(run.requirements)}"),
            Items([verdict(run, each) for each in run.requirements], "checks"),
        ]
    if figures := key_figures(run):
        blocks += [Heading("Key figures"), Figures(figures, "cards")]
    blocks += what_to_do([action.item(currency(run)) for action in actions(run)]) or _first_findings(run)
    failures, doubts = cautions(run)
    blocks += [Notice("Do not rely on these results", failures, failed=True)] if failures else []
    if doubts:
        more = [Item(f"There are {counted(len(doubts) - MOST_CAUTIONS, 'more warning')}, each with its analysis.")]
        blocks.append(
            Notice("Be careful", [*doubts[:MOST_CAUTIONS], *more] if len(doubts) > MOST_CAUTIONS + 1 else doubts)
        )
    return Section("Summary", "summary", blocks)


def what_to_do(items: Sequence[Item], most: int = MOST_ACTIONS) -> list[Block]:
    if not items:
        return []
    notes = []
    if any(item.badge for item in items if item.tone == "plain"):
        notes.append("Gains are before what a change costs to make, and may overlap.")
    if len(items) > most:
        notes.append(f"Not shown: {counted(len(items) - most, 'lesser action')}.")
    blocks: list[Block] = [Heading("What to do"), Items(items[:most], "findings")]
    return [*blocks, Paragraph(" ".join(notes), "note")] if notes else blocks


def tally(requirements: Sequence[Requirement]) -> str:
    counts = {word: sum(each.verdict == word for each in requirements) for word in TONES}
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count) or "none set"


def actions(run: Run) -> list[Action]:
    """The urgent first, then by money; the rest take turns among the analyses."""
    found = [pair for name in run.analyses for pair in enumerate(_recommended(run, name))]
    for place, (name, scenario) in enumerate(run.scenarios.items(), 1):
        if merit.is_worth_it(run, scenario):
            saving = scenario.saving.value if scenario.saving and scenario.saving.low > 0 else None
            text = f'"{name}": {merit.outcome(run, scenario)}'
            found.append((-1, Action(text, saving, False, f"s{place}", "Scenario")))
    return [action for _, action in sorted(found, key=lambda pair: (pair[1].rank, pair[0]))]


def _recommended(run: Run, name: str) -> Iterator[Action]:
    """A failed check silences all but the urgent: to withhold that would be the greater risk."""
    result, link = run.analyses[name], f"{anchor(run, name)}-findings"
    for finding in result.findings:
        if finding.urgent or (finding.action and result.is_sound):
            yield Action(_plain(finding.text), finding.money_per_year, finding.urgent, link, result.title)


def key_figures(run: Run, most: int = MOST_FIGURES) -> list[Figure]:
    """The analyses take turns with their headline figures."""
    headlines = [
        (turn, place, name, metric)
        for place, (name, result) in enumerate(run.analyses.items())
        for turn, metric in enumerate(metric for metric in result.metrics.values() if metric.headline)
    ]
    # Several analyses of one system would repeat a figure.
    distinct = {
        (system(run.analyses[each[2]]) or each[2], each[3].label, in_words(each[3])[0][:4]): each
        for each in reversed(headlines)
    }
    chosen = sorted(sorted(distinct.values(), key=lambda each: each[:2])[:most], key=lambda each: (each[1], each[0]))
    several = len(run.analyses) > 1
    return [
        Figure(metric.label, *in_words(metric), anchor(run, name), run.analyses[name].title if several else "")
        for _, _, name, metric in chosen
    ]


def cautions(run: Run) -> tuple[list[Item], list[Item]]:
    """What failed; and warnings, with the analyses taking turns."""
    failures = []
    doubts = [(-1, Item(text, link="origin", source="The case")) for text in run.warnings]
    for name, result in run.analyses.items():
        where = Item("", link=anchor(run, name), source=result.title)
        failures += [replace(where, text=text) for text in _failed(result)]
        own = result.warnings[sum(not check.passed for check in result.checks) :]
        doubts += [(turn, replace(where, text=text, link=f"{where.link}-warnings")) for turn, text in enumerate(own)]
    for place, (title, scenario) in enumerate(run.scenarios.items(), 1):
        where = Item("", link=f"s{place}", source=f'Scenario "{title}"')
        failures += [
            replace(where, text=f"{name}: {text}")
            for name in scenario.rerun
            for text in _failed(scenario.analyses[name])
        ]
    return failures, list({item.text: item for _, item in sorted(doubts, key=lambda pair: pair[0])}.values())


def _failed(result: Result) -> Iterator[str]:
    if result.error is not None:
        yield f"The analysis failed. {result.error}"
    yield from (f'The check "{check.name}" failed. {check.detail}' for check in result.checks if not check.passed)


def _first_findings(run: Run) -> list[Block]:
    firsts = [
        Item(_plain(result.findings[0].text), link=f"{anchor(run, name)}-findings", source=result.title)
        for name, result in run.analyses.items()
        if result.findings
    ]
    return [Heading("What was found"), Items(firsts[:MOST_ACTIONS], "findings")] if firsts else []


def verdict(run: Run, requirement: Requirement) -> Item:
    metric, result = requirement.figure, run.analyses.get(requirement.analysis)
    found = f"{_telling_apart(requirement)}, " if metric and metric.value is not None else ""
    text = f"{found}{'against' if found else 'Needed:'} {requirement.typed}. {requirement.reason}".strip()
    link, source = anchor(run, requirement.analysis), result.title if result else ""
    return Item(
        text, f"{requirement.title}:", requirement.verdict.capitalize(), TONES[requirement.verdict], link, source
    )


def _telling_apart(requirement: Requirement) -> str:
    """Its figure, with enough digits not to read as the limit when it is not."""
    assert requirement.figure
    metric = requirement.figure
    limits = {requirement.at_least, requirement.at_most} - {None, requirement.figure.value}
    if requirement.verdict == "unclear":
        return " ".join(in_words(metric, always=True)).strip()
    for digits in range(metric.digits, 13):
        shown = in_words(replace(metric, digits=digits))
        if all(
            shown[0] != figure(replace(metric, value=limit, low=None, high=None, digits=digits)) for limit in limits
        ):
            return " ".join(shown).strip()
    return " ".join(in_words(metric)).strip()


def _plain(text: str) -> str:
    def about(found: re.Match[str]) -> str:
        return f"about {found[1] if found[2] else rounded(float(found[1].replace(',', '')), '')}{found[2] or ''}"

    return re.sub(r"([-+]?\d[\d,]*(?:\.\d+)?) ± \d[\d,]*(?:\.\d+)?( %)?", about, text)
