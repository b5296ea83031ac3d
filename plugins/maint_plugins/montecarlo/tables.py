"""The tables of a result."""

import math

from maint_plugins.montecarlo.breakdown import Breakdown
from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.estimates import OBJECTIVE_METRIC
from maint_plugins.montecarlo.study import Study
from maint_plugins.montecarlo.words import CAUSES, LABELS, Words
from maintcli.results import Cell, Column, Table

Rows = list[dict[str, Cell]]


def candidates(study: Study, words: Words) -> Table:
    aim, unplanned = OBJECTIVE_METRIC[words.objective], study.candidates.get(study.unplanned)
    keys = [f"interval.{name}" for name in study.spec.plans]
    rows: Rows = []
    for intervals, sample in study.candidates.items():
        row: dict[str, Cell] = dict(zip(keys, intervals, strict=True))
        if sample:
            row |= study.valuation.figures(sample)
            row["gain"] = study.valuation.gain(sample, unplanned) if unplanned else None
        rows.append(row)
    sign = 1 if words.objective == "cost" else -1
    rows.sort(key=lambda row: sign * getattr(row.get(aim), "value", sign * math.inf))
    rows[1:] = sorted(rows[1:], key=lambda row: any(row[key] for key in keys))
    metrics = [metric for metric in LABELS if any(metric in row for row in rows)]
    shown = {aim, "availability"} | ({"cost_rate"} if study.spec.has_costs(study.system) and len(keys) < 2 else set())
    columns = [Column(key, name, words.context.time_unit) for key, name in zip(keys, study.spec.plans, strict=True)]
    columns += [words.column(metric, json_only=metric not in shown) for metric in metrics]
    columns.append(
        Column(
            "gain",
            "Gain",
            words.unit(aim),
            "probability" if aim == "availability" else "change",
            json_only=len(keys) > 2,
        )
    )
    note = "The best first; a dash for an interval means that the plan is not carried out. "
    if study.has_choice:
        note += " The figures at the top come from fresh random numbers, and so differ a little from these."
    return Table("The plans compared", columns, rows, note, most_shown=20)


def components(tally: Breakdown, words: Words, has_costs: bool) -> Table:
    figures = {
        "failures": records.FAILURES,
        "planned_stops": records.STOPS,
        "downtime": records.DOWNTIME,
        "cost": records.COST,
    }
    rows: Rows = [
        {"component": name} | {key: tally.per_period(column, row) for key, column in figures.items()}
        for row, name in enumerate(tally.components)
    ]
    first = len(tally.components)
    rows += (
        {"component": f"{name} (spares)", "cost": tally.per_period(records.COST, first + n)}
        for n, name in enumerate(tally.pools)
    )
    rows.sort(key=lambda row: [-getattr(row.get(key), "value", 0.0) for key in ("downtime", "cost")])
    columns = [
        Column("component", "Component", style="text"),
        Column("failures", "Failures"),
        Column("planned_stops", "Planned stops", json_only=not words.spec.plans),
        Column("downtime", "System down", words.context.time_unit),
        Column("cost", "Cost", words.context.currency, json_only=not has_costs),
    ]
    note = "For all units of a component. A stop of the system is put down to the unit whose stop began it."
    return Table(f"By component, {words.per_period}", columns, rows, note)


def causes(tally: Breakdown, words: Words, has_costs: bool) -> Table:
    costs = {records.REPAIR: records.FAILURE_COST, records.PLANNED: records.PLANNED_COST}
    rows: Rows = [
        {
            "cause": name,
            "downtime": tally.per_period(records.BLAMED + cause),
            "unit_downtime": tally.per_period(cause),
            "cost": tally.per_period(costs[cause]) if cause in costs else None,
        }
        for cause, name in CAUSES.items()
        if cause != records.UNATTENDED or tally.per_period(cause).value
    ]
    if tally.pools:
        rows.append({"cause": "spare parts", "cost": tally.per_period(records.SPARE_COST)})
    columns = [
        Column("cause", "Cause", style="text"),
        Column("downtime", "System down", words.context.time_unit),
        Column("unit_downtime", "Units down", words.context.time_unit),
        Column("cost", "Cost", words.context.currency, json_only=not has_costs),
    ]
    return Table(f"By cause, {words.per_period}", columns, rows, "A 0 means that it did not occur in the simulation.")


def over_time(tally: Breakdown, words: Words) -> Table:
    rows: Rows = [{"from": start, "to": end, "availability": up} for start, end, up in tally.availability_over_time()]
    columns = [Column(key, key.capitalize(), words.context.time_unit) for key in ("from", "to")]
    return Table("Availability over time", [*columns, words.column("availability")], rows, most_shown=10)
