"""The scenarios beside the base case."""

from collections.abc import Iterator, Sequence

from maintcli.report import merit
from maintcli.report.blocks import Block, Charts, Grid, Heading, Item, Notice, Paragraph, Section, listed
from maintcli.report.layout import currency, figure, in_words, shown
from maintcli.results import Axis, BarChart, Bars, Cell, Column, Metric, Requirement, Result, Run, Scenario, Table
from maintcli.wording import quoted, styled

MOST_CHARTS, MOST_COLUMNS, MOST_ROWS = 4, 4, 200


def section(run: Run) -> Section:
    blocks: list[Block] = [Grid(shown(table)) for table in (money(run), verdicts(run)) if table.rows]
    blocks.append(Charts(list(_charts(run))[:MOST_CHARTS]))
    for place, (name, scenario) in enumerate(run.scenarios.items(), 1):
        blocks += [
            Heading(name, f"s{place}"),
            Paragraph(" ".join(filter(None, (scenario.note, merit.outcome(run, scenario))))),
        ]
        blocks += [Paragraph(f"Changed: {'; '.join(scenario.overrides)}", "note"), Grid(shown(figures(run, name)))]
        if doubts := new_warnings(run, scenario):
            blocks.append(Notice("Be careful", [Item(text) for text in doubts]))
        for source in scenario.records:
            blocks += listed(Heading(f"Records: {source.file}"), source.notes)
    return Section("Scenarios", "scenarios", blocks)


def new_warnings(run: Run, scenario: Scenario) -> list[str]:
    found = [text for source in scenario.records for text in source.warnings]
    for name in scenario.rerun:
        result = scenario.analyses[name]
        known = run.analyses[name].warnings if name in run.analyses else ()
        found += [f"{name}: {text}" for text in result.warnings if text not in known]
        if result.error is not None:
            found.append(f"{name} failed. {result.error}")
    return found


def money(run: Run) -> Table:
    rows: list[dict[str, Cell]] = []
    for name, scenario in run.scenarios.items():
        for key, saving in scenario.savings.items():
            row: dict[str, Cell] = {"scenario": name, "analysis": scenario.analyses[key].title, "saving": saving}
            row |= {"investment": scenario.investment, "payback": saving.payback_years(scenario.investment)}
            rows.append(row | {"counts": "profit" if saving.in_profit else "costs only"})
    columns = [
        Column("scenario", "Scenario", style="text"),
        Column("analysis", "According to", style="text"),
        Column("counts", "Counting", style="text"),
        Column("saving", "Saving a year", currency(run), digits=3),
        Column("investment", "Investment", currency(run), json_only=True),
        Column("payback", "Payback", "years", digits=2),
    ]
    note = "No interest is counted. Analyses of one system do not add up."
    return Table("What each scenario saves", columns, rows, note, MOST_ROWS)


def verdicts(run: Run) -> Table:
    """A column for each scenario, or a row if they are many."""
    cases = [("Base case", run.requirements), *((name, each.requirements) for name, each in run.scenarios.items())]
    if len(cases) > MOST_COLUMNS:
        return _unmet(cases)
    columns = [Column(str(place), name, style="text") for place, (name, _) in enumerate(cases)]
    rows = [
        {"title": each.title} | {str(place): found[row].verdict for place, (_, found) in enumerate(cases)}
        for row, each in enumerate(run.requirements)
    ]
    first = Column("title", "Requirement", style="text")
    return Table("The requirements in each scenario", [first, *columns], rows, most_shown=MOST_ROWS)


def _unmet(cases: list[tuple[str, Sequence[Requirement]]]) -> Table:
    def titles(found: Sequence[Requirement], verdict: str) -> str:
        return "; ".join(each.title for each in found if each.verdict == verdict) or "none"

    rows = [
        {"case": name, "missed": titles(found, "missed"), "unclear": titles(found, "unclear")}
        for name, found in cases
        if found
    ]
    columns = [Column(key, key.capitalize(), style="text") for key in ("case", "missed", "unclear")]
    return Table("Requirements that are not met", columns, rows, most_shown=MOST_ROWS)


def figures(run: Run, name: str) -> Table:
    scenario, rows = run.scenarios[name], list[dict[str, Cell]]()
    for analysis, key, before in _key_metrics(run, scenario):
        after = scenario.analyses[analysis].metrics.get(key)
        title = scenario.analyses[analysis].title
        row: dict[str, Cell] = {"analysis": "" if any(each["analysis"] == title for each in rows) else title}
        row |= {"figure": (after or before or Metric(None, key)).label, "metric": f"{analysis}.{key}"}
        for column, metric in (("base", before), ("scenario", after)):
            row |= {column: in_words(metric)[0], f"{column}_value": metric.value} if metric else {}
        rows.append(row | {"difference": _difference(before, after)})
    columns = [
        Column("analysis", "Analysis", style="text", json_only=len(scenario.rerun) < 2),
        Column("figure", "Figure", style="text"),
    ]
    columns += [Column("base", "Base case"), Column("scenario", "Scenario"), Column("difference", "Difference")]
    hidden = [
        Column(key, label, json_only=True)
        for key, label in (("metric", "Metric"), ("base_value", "Base value"), ("scenario_value", "Scenario value"))
    ]
    same = [result.title for key, result in scenario.analyses.items() if key not in scenario.rerun]
    note = f"Not touched: {quoted(same)}." if same else ""
    return Table(f'"{name}" against the base case', [*columns, *hidden], rows, note)


def _key_metrics(run: Run, scenario: Scenario) -> Iterator[tuple[str, str, Metric | None]]:
    required = {each.metric for each in run.requirements}
    for analysis in scenario.rerun:
        before = run.analyses[analysis].metrics if analysis in run.analyses else {}
        after = scenario.analyses[analysis].metrics
        every = {**after, **before}
        headlines = [key for key, metric in every.items() if metric.headline][: 3 if len(scenario.rerun) > 2 else None]
        chosen = [key for key in every if key in headlines or f"{analysis}.{key}" in required]
        yield from ((analysis, key, before.get(key)) for key in chosen or list(every)[:4])


def _difference(before: Metric | None, after: Metric | None) -> str | None:
    if not before or not after or (change := merit.change(before, after)) is None:
        return None
    text = styled(change, "change", "points" if before.style == "probability" else before.unit)
    if not change:
        return "none"
    return text if merit.is_clear(before, after) else f"{text}, within the noise"


def _charts(run: Run) -> Iterator[BarChart]:
    """Required metrics come first."""
    keys = {
        (analysis, key): before for each in run.scenarios.values() for analysis, key, before in _key_metrics(run, each)
    }
    required = [each.metric for each in run.requirements]
    for analysis, key in sorted(keys, key=lambda pair: ".".join(pair) not in required):
        results = [each.analyses.get(analysis, Result()) for each in run.scenarios.values()]
        changes = [merit.change(keys[analysis, key], result.metrics.get(key)) for result in results]
        if (before := keys[analysis, key]) and any(changes):
            unit = "per cent points" if before.style == "probability" else before.unit
            title = f"{before.label} ({run.analyses[analysis].title})"
            caption = f"In the base case it is {figure(before)}."
            axis = Axis(f"Change ({unit})" if unit else "Change", "change")
            yield BarChart(title, caption, axis, list(run.scenarios), [Bars("Change", changes)])
