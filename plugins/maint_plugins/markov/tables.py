"""The tables of a result."""

from collections import defaultdict

import numpy as np

from maint_plugins.markov.levers import Lever, ranked
from maint_plugins.markov.spec import MarkovSpec
from maint_plugins.markov.study import Study
from maint_plugins.markov.typed import parameter_names, rate_of
from maint_plugins.markov.words import MONEY, Words, step
from maintcli.plant import System
from maintcli.plugin import short_of_one
from maintcli.results import Cell, Column, Table

MOST_LISTED_STATES = 4096
Rows = list[dict[str, Cell]]


def every(spec: MarkovSpec, system: System | None, study: Study, found: list[Lever], words: Words) -> dict[str, Table]:
    tables = {
        "levers": levers(found, words),
        "states": states(study, words),
        "charges": charges(study, words),
        "transient": transient(study, spec.times or ([spec.horizon] if spec.horizon else []), words),
        "sensitivity": sensitivity(study),
        "transitions": transitions(spec, words),
    }
    return tables | {"components": components(system, study, words)} if system else tables


def states(study: Study, words: Words) -> Table:
    chain, probability = study.chain, study.long_run.probability
    order, note = np.argsort(-probability, kind="stable"), ""
    if len(order) > MOST_LISTED_STATES:
        is_down = ~chain.up[order]
        order = order[(np.arange(len(order)) < 1000) | (is_down & (is_down.cumsum() <= 100))]
        note = f"Of {chain.arcs.size:,} states, the 1,000 most probable are given, and the first 100 down states."
    rows: Rows = [
        {
            "state": chain.name(state),
            "up": bool(chain.up[state]),
            "probability": study.share(state),
            "time": float(probability[state] * words.period),
        }
        for state in order.tolist()
    ]
    columns = [
        Column("state", "State", style="text"),
        Column("up", "Up", style="text"),
        Column("probability", "Share of time", style="probability"),
        Column("time", f"Time {words.per_period}", words.context.time_unit),
    ]
    return Table("Where the time goes in the long run", columns, rows, note)


def levers(found: list[Lever], words: Words) -> Table:
    labels = {
        "unavailability": ("downtime_saved", "Downtime saved"),
        "profit": ("profit_gained", "Profit gained"),
        "cost": ("cost_saved", "Cost saved"),
        "labour": ("labour_saved", "Labour saved"),
        "mttf": ("mttf_gained", "Longer to first failure"),
    }
    measures = [measure for measure in labels if any(lever.gains.get(measure) for lever in found)]
    best: dict[str, Lever] = {}
    for lever in (lever for measure in measures for lever in ranked(found, measure)):
        best.setdefault(lever.parameter.name, lever)
    rows: Rows = [
        {"parameter": lever.parameter.name, "change": step(lever.parameter, lever.factor)}
        | {labels[m][0]: lever.gains[m] * (1 if m == "mttf" else words.period) for m in measures if m in lever.gains}
        for lever in best.values()
    ]
    columns = [Column("parameter", "Parameter", style="text"), Column("change", "Change", style="text")]
    columns += [Column(*labels[m], "hours" if m == "labour" else words.unit(m), "change") for m in measures]
    note = "A negative figure is a loss."
    if any(len(row) < len(columns) for row in rows):
        note += " A dash stands for an effect that comes from the way of charging: see the warnings."
    return Table(f"What a change of 10 % gains {words.per_period}", columns, rows, note)


def charges(study: Study, words: Words) -> Table:
    bases = {
        "transition": "per transition",
        "entry": "per entry",
        "stop": "per stop",
        "time": f"per {words.context.time_unit}",
    }
    lines: dict[tuple[str, str], dict[str, float]] = {}
    measures = [measure for measure in MONEY if measure in study.chain.rewards]
    priced = [(study.count(c) * words.period, c) for c in study.chain.charges if c.measure in measures]
    for count, charge in sorted(priced, key=lambda pair: (MONEY.index(pair[1].measure), -pair[0] * pair[1].amount)):
        lines.setdefault((charge.item, charge.basis), defaultdict(float))[charge.measure] += count * charge.amount
    rows: Rows = [{"item": item, "charged": bases[basis], **amounts} for (item, basis), amounts in lines.items()]
    columns = [Column("item", "Item", style="text"), Column("charged", "Charged", style="text")]
    columns += [Column(m, m.capitalize(), "hours" if m == "labour" else words.unit(m)) for m in measures]
    return Table(f"What is charged {words.per_period}", columns, rows)


def transient(study: Study, times: list[float], words: Words) -> Table:
    course = study.course
    rows: Rows = [
        {
            "time": float(course.times[at]),
            "availability": _share(course.point["availability"][at], course.point["unavailability"][at]),
            "unavailability": _share(course.point["unavailability"][at], course.point["availability"][at]),
            "mean_availability": _share(course.mean["availability"][at], course.mean["unavailability"][at]),
            "reliability": _share(course.reliability[at], course.unreliability[at]),
            "unreliability": _share(course.unreliability[at], course.reliability[at]),
        }
        for at in study.at(np.unique(times))
    ]
    labels = {
        "availability": "Up then",
        "unavailability": "Down then",
        "mean_availability": "Up on average",
        "reliability": "Not yet failed",
        "unreliability": "Failed by then",
    }
    columns = [Column("time", "Time", words.context.time_unit)]
    columns += [Column(key, label, style="probability") for key, label in labels.items()]
    note = "Up then is the point availability, up on average the mean since the start, not yet failed the reliability."
    return Table("Over time", columns, rows, note)


def sensitivity(study: Study) -> Table:
    found, chain = study.sensitivity, study.chain
    headline = [
        m for m in ("availability", "profit", "cost", "labour", "revenue", "unavailability", "mttf") if m in found.value
    ]
    rows: Rows = []
    measures = (*headline, *(key for key in found.value if isinstance(key, int)))
    for measure in sorted(measures, key=lambda measure: not found.slope[measure].any()):
        elasticity = found.elasticity(measure)
        above, below = (
            100 * found.relative(found.change[f], measure) if found.solved_again else elasticity * np.nan
            for f in (1.01, 0.99)
        )
        rows += (
            {
                "parameter": chain.parameters[index].name,
                "metric": measure if isinstance(measure, str) else f"P({chain.name(measure)})",
                "elasticity": _defined(elasticity[index]),
                "plus_1pct": _defined(above[index]),
                "minus_1pct": _defined(below[index]),
            }
            for index in np.argsort(-np.abs(elasticity), kind="stable")
        )
    columns = [
        Column("parameter", "Parameter", style="text"),
        Column("metric", "Figure", style="text"),
        Column("elasticity", "Elasticity", style="change"),
        Column("plus_1pct", "1 % more", "%", "change"),
        Column("minus_1pct", "1 % less", "%", "change"),
    ]
    note = "The elasticity is the change in the figure, in %, for each 1 % in the parameter as typed."
    return Table("Sensitivity", columns, rows, note, most_shown=26)


def transitions(spec: MarkovSpec, words: Words) -> Table:
    rows: Rows = [
        {
            "parameter": name,
            "from": way.source,
            "to": way.target,
            "mean_time": way.mean_time or (1 / way.rate if way.rate else np.inf),
            "rate": rate_of(way),
        }
        for name, way in zip(parameter_names(spec.transitions), spec.transitions, strict=True)
    ]
    unit = words.context.time_unit
    columns = [Column(key, key.capitalize(), style="text") for key in ("parameter", "from", "to")]
    columns += [Column("mean_time", "Mean time", unit), Column("rate", "Rate", f"per {unit}")]
    return Table("The transitions as understood", columns, rows)


def components(system: System, study: Study, words: Words) -> Table:
    unit = words.context.time_unit
    rows: Rows = [
        {
            "component": name,
            "count": component.count,
            "life": component.life.mean_time if component.life else None,
            "repair": component.repair.mean_time if component.repair else None,
            "unavailability": float(study.long_run.probability @ failed) / component.count,
        }
        for (name, component), failed in zip(system.components.items(), study.chain.failed, strict=True)
    ]
    columns = [Column("component", "Component", style="text"), Column("count", "Units")]
    columns += [Column("life", "Mean life", unit), Column("repair", "Mean repair", unit)]
    columns += [Column("unavailability", "Time failed", style="probability")]
    return Table("The components", columns, rows, "Time failed is that of one unit, with any wait for a crew.")


def _defined(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _share(share: float, complement: float) -> float | None:
    return None if np.isnan(share) else short_of_one(share, complement)
