"""The scenarios beside the base case."""

import math
from collections import Counter
from collections.abc import Iterator

from maintcli.report.blocks import Block, Charts, Grid, Heading, Item, Notice, Paragraph, Section, listed
from maintcli.report.layout import currency, figure, in_words, shown
from maintcli.results import Axis, BarChart, Bars, Cell, Column, Metric, Run, Scenario, Table
from maintcli.wording import listing, quantity, quoted

MOST_CHARTS = 4
# A scenario is put forward on the first page if it pays back within so many years.
PATIENCE = 10


def section(run: Run) -> Section:
    blocks: list[Block] = [Grid(shown(table)) for table in (money(run), verdicts(run)) if table.rows]
    blocks.append(Charts(list(_charts(run))))
    for place, (name, scenario) in enumerate(run.scenarios.items(), 1):
        blocks += [
            Heading(name, f"s{place}"),
            Paragraph(" ".join(filter(None, (scenario.note, outcome(run, scenario))))),
        ]
        blocks += [Paragraph(f"Changed: {'; '.join(scenario.overrides)}", "note"), Grid(shown(figures(run, name)))]
        blocks += (
            [Notice("Be careful", [Item(text) for text in doubts])] if (doubts := new_warnings(run, scenario)) else []
        )
        for source in scenario.records:
            blocks += listed(Heading(f"Records: {source.file}"), source.notes)
    return Section("Scenarios", "scenarios", blocks)


def new_warnings(run: Run, scenario: Scenario) -> list[str]:
    found = [text for source in scenario.records for text in source.warnings]
    for name in scenario.rerun:
        result, known = scenario.analyses[name], run.analyses[name].warnings if name in run.analyses else ()
        found += [f"{name}: {text}" for text in result.warnings if text not in known]
        found += [f"{name} failed. {result.error}"] * (result.error is not None)
    return found


def is_worth_it(run: Run, scenario: Scenario) -> bool:
    """One with no investment may be a mere "what if", which nobody can carry out."""
    years = scenario.payback_years
    saves = bool(scenario.saving and scenario.saving.low > 0 and years is not None and years <= PATIENCE)
    saves &= not _unpriced_fall(run, scenario)
    sound = all(
        each.error is None and all(check.passed for check in each.checks)
        for each in map(scenario.analyses.__getitem__, scenario.rerun)
    )
    return sound and (saves or bool(_turned(run, scenario, True))) and not _turned(run, scenario, False)


def outcome(run: Run, scenario: Scenario) -> str:
    parts, saving, unit = [], scenario.saving, currency(run)
    if saving and saving.low <= 0 <= saving.high:
        parts.append("It makes no clear difference in money.")
    elif saving:
        amount = quantity(float(f"{abs(saving.value):.3g}"), unit)
        alike = [each for each in scenario.savings.values() if not each.outweighed]
        cautious = ", by the most cautious analysis" * (len(alike) > 1)
        verbs = ("gains", "loses") if saving.in_profit else ("lowers costs by", "raises costs by")
        parts.append(f"It {verbs[saving.value < 0]} {amount} a year{cautious}.")
    if scenario.investment:
        parts.append(f"The investment of {quantity(scenario.investment, unit)} {_payback(scenario)}.")
    if fall := _unpriced_fall(run, scenario):
        parts.append(f"But the availability falls from {fall[0]} to {fall[1]}, and no price is put on that.")
    for to_met, words in ((True, "then met"), (False, "no longer met")):
        if names := _turned(run, scenario, to_met):
            parts.append(
                f"The requirement{'s' * (len(names) > 1)} on {listing(names)} {'are' if len(names) > 1 else 'is'} "
                f"{words}."
            )
    return " ".join(parts)


def _unpriced_fall(run: Run, scenario: Scenario) -> tuple[str, str] | None:
    """Fewer repairs cost less, also where that is because the plant stands."""
    for name, saving in scenario.savings.items():
        before, after = (each.analyses[name].metrics.get("availability") for each in (run, scenario))
        priced = saving.in_profit or saving.outweighed or saving.value <= 0
        if (
            before
            and after
            and not priced
            and -(_change(before, after) or 0) / 100 > math.hypot(before.margin, after.margin)
        ):
            return in_words(before)[0], in_words(after)[0]
    return None


def _payback(scenario: Scenario) -> str:
    years, saving = scenario.payback_years, scenario.saving
    if years is None or saving is None:
        return "has no payback time, since no analysis that it touches gives money per year"
    if saving.low <= 0:
        return ("never pays back" if saving.high <= 0 else "may never pay back") + " from costs alone" * (
            not saving.in_profit
        )
    if years < 1 / 12:
        return "pays back within a month"
    return f"pays back in {quantity(years, 'years', 2) if years >= 2 else quantity(12 * years, 'months', 2)}"


def _turned(run: Run, scenario: Scenario, to_met: bool) -> list[str]:
    pairs, titles = (
        zip(run.requirements, scenario.requirements, strict=True),
        Counter(each.title for each in run.requirements),
    )
    turned = (before for before, after in pairs if (after.verdict == "met") == to_met != (before.verdict == "met"))
    return [f'"{each.title}"' + f" ({each.typed})" * (titles[each.title] > 1) for each in turned]


def money(run: Run) -> Table:
    unit = currency(run)
    rows: list[dict[str, Cell]] = [
        {
            "scenario": name,
            "analysis": scenario.analyses[key].title,
            "counts": "profit" if saving.in_profit else "costs only",
            "saving": saving,
            "investment": scenario.investment,
            "payback": None
            if scenario.investment is None
            else scenario.investment / saving.value
            if saving.value > 0
            else math.inf,
        }
        for name, scenario in run.scenarios.items()
        for key, saving in scenario.savings.items()
    ]
    columns = [
        Column("scenario", "Scenario", style="text"),
        Column("analysis", "According to", style="text"),
        Column("counts", "Counting", style="text"),
    ]
    columns += [
        Column("saving", "Saving a year", unit, digits=3),
        Column("investment", "Investment", unit, json_only=True),
        Column("payback", "Payback", "years", digits=2),
    ]
    return Table(
        "What each scenario saves",
        columns,
        rows,
        "No interest is counted. Analyses of one system do not add up.",
        most_shown=200,
    )


def verdicts(run: Run) -> Table:
    """A column for each scenario, or a row if they are many."""
    cases = [
        ("Base case", run.requirements),
        *((name, scenario.requirements) for name, scenario in run.scenarios.items()),
    ]
    rows: list[dict[str, Cell]]
    if len(cases) > 4:
        rows = [
            {
                "case": name,
                **{
                    verdict: "; ".join(each.title for each in found if each.verdict == verdict) or None
                    for verdict in ("missed", "unclear")
                },
            }
            for name, found in cases
            if found
        ]
        return Table(
            "Requirements that are not met",
            [Column(key, key.capitalize(), style="text") for key in ("case", "missed", "unclear")],
            rows,
            most_shown=200,
        )
    rows = [
        {"title": each.title, **{str(n): found[place].verdict for n, (_, found) in enumerate(cases)}}
        for place, each in enumerate(run.requirements)
    ]
    columns = [
        Column("title", "Requirement", style="text"),
        *(Column(str(n), name, style="text") for n, (name, _) in enumerate(cases)),
    ]
    return Table("The requirements in each scenario", columns, rows, most_shown=200)


def figures(run: Run, name: str) -> Table:
    scenario, rows = run.scenarios[name], list[dict[str, Cell]]()
    for analysis, key, before in _key_metrics(run, scenario):
        after = scenario.analyses[analysis].metrics.get(key)
        title = scenario.analyses[analysis].title
        row: dict[str, Cell] = {"analysis": title * (title not in (each["analysis"] for each in rows))}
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
    return Table(
        f'"{name}" against the base case', [*columns, *hidden], rows, f"Not touched: {quoted(same)}." * bool(same)
    )


def _key_metrics(run: Run, scenario: Scenario) -> Iterator[tuple[str, str, Metric | None]]:
    required = {each.metric for each in run.requirements}
    for analysis in scenario.rerun:
        before, after = (
            run.analyses[analysis].metrics if analysis in run.analyses else {},
            scenario.analyses[analysis].metrics,
        )
        every = {**after, **before}
        headlines = [key for key, metric in every.items() if metric.headline][: 3 if len(scenario.rerun) > 2 else None]
        chosen = [key for key in every if key in headlines or f"{analysis}.{key}" in required]
        yield from ((analysis, key, before.get(key)) for key in chosen or list(every)[:4])


def _change(before: Metric | None, after: Metric | None) -> float | None:
    """In per cent points for a probability."""
    if (
        not before
        or not after
        or before.value is None
        or after.value is None
        or not math.isfinite(change := after.value - before.value)
    ):
        return None
    return change * (100 if before.style == "probability" else 1) * (abs(change) > 1e-12 * abs(before.value))


def _difference(before: Metric | None, after: Metric | None) -> str | None:
    if (change := _change(before, after)) is None or not before or not after:
        return None
    unit, scale = ("points", 100) if before.style == "probability" else (before.unit, 1)
    text = ("+" if change > 0 else "") + quantity(change, unit, 3)
    return (
        "none"
        if not change
        else text + ", within the noise" * (abs(change) < scale * math.hypot(before.margin, after.margin))
    )


def _charts(run: Run) -> Iterator[BarChart]:
    keys = {
        (analysis, key): before
        for scenario in run.scenarios.values()
        for analysis, key, before in _key_metrics(run, scenario)
        if before
    }
    required, charts = [each.metric for each in run.requirements], []
    for (analysis, key), before in sorted(keys.items(), key=lambda item: ".".join(item[0]) not in required):
        changes = [
            _change(before, each.analyses[analysis].metrics.get(key)) if analysis in each.analyses else None
            for each in run.scenarios.values()
        ]
        unit = "per cent points" if before.style == "probability" else before.unit
        caption = f"In the base case it is {figure(before)}."
        axis = Axis(f"Change ({unit})" if unit else "Change", "change")
        charts += [
            BarChart(
                f"{before.label} ({run.analyses[analysis].title})",
                caption,
                axis,
                list(run.scenarios),
                [Bars("Change", changes)],
            )
        ] * any(changes)
    yield from charts[:MOST_CHARTS]
