"""From a [montecarlo.NAME] table to its Result."""

import math
from collections.abc import Iterator

from maint_plugins.montecarlo import cautions, charts, estimates, findings, tables
from maint_plugins.montecarlo.breakdown import Breakdown
from maint_plugins.montecarlo.engine.records import HALF_DOWNTIME, HALF_EVENTS
from maint_plugins.montecarlo.estimates import OBJECTIVE_METRIC
from maint_plugins.montecarlo.spec import Intervals, MonteCarloSpec
from maint_plugins.montecarlo.study import Outcome, Study, solve
from maint_plugins.montecarlo.words import LABELS, Words, style
from maintcli.plugin import Context
from maintcli.results import Metric, Result

Metrics = Iterator[tuple[str, Metric]]
METHOD = (
    "The plant is simulated event by event: failures, repairs, waits for crews and spares, and planned stops. All "
    "candidate plans meet the same random numbers, so their differences have intervals of their own. Runs are added "
    "until the result is as precise as asked, and checked against renewal theory where that applies. Source: Kovács's "
    "Monte Carlo optimisation of maintenance strategies."
)


def analyse(spec: MonteCarloSpec, context: Context) -> Result:
    system = context.plant.system(spec.system)
    study, words = solve(spec, system, context), Words(spec, context, spec.aim(system))
    outcome, title = study.outcome, "maintenance strategy" if spec.plans else "simulation"
    assumptions, warnings = (tuple(texts(study, outcome, words)) for texts in (cautions.assumptions, cautions.warnings))
    if outcome is None:
        names = [name for name in LABELS if spec.benefit or not name.endswith("_rate") or name == "cost_rate"]
        metrics = {name: Metric(None, LABELS[name]) for name in names} | {"gain": Metric(None, "Gain")}
        return Result(title=title, metrics=metrics, assumptions=assumptions, warnings=warnings, method=METHOD)
    tally, has_costs = Breakdown(study, outcome.sample, words.period), spec.has_costs(system)
    every_table = {"candidates": tables.candidates(study, words)} if spec.plans else {}
    every_table |= {
        "components": tables.components(tally, words, has_costs),
        "causes": tables.causes(tally, words, has_costs),
    }
    if spec.horizon:
        every_table["over_time"] = tables.over_time(tally, words)
    return Result(
        title=title,
        metrics=dict([*_figures(study, outcome, words), *_spread(study, outcome, words), *_exact(study, words)]),
        tables=every_table,
        charts=tuple(charts.draw(study, outcome, tally, words)),
        findings=tuple(findings.sentences(study, outcome, tally, words)),
        checks=tuple(cautions.checks(study, outcome, words)),
        assumptions=assumptions,
        warnings=warnings,
        method=METHOD,
    )


def _intervals(intervals: Intervals, words: Words, in_theory: bool) -> Metrics:
    prefix, suffix = ("exact.", ", in theory") if in_theory else ("", "")
    for name, time in zip(words.spec.plans, intervals, strict=True):
        label = f'Interval of "{name}"{suffix}'
        yield (
            f"{prefix}interval.{name}",
            Metric(time or math.inf, label, words.context.time_unit, headline=not in_theory),
        )


def _figures(study: Study, outcome: Outcome, words: Words) -> Metrics:
    aim = OBJECTIVE_METRIC[words.objective]
    yield from _intervals(outcome.chosen, words, in_theory=False)
    for name, figure in study.valuation.figures(outcome.sample).items():
        headline = name in (aim, "availability") or (name.startswith("mean_") and not study.spec.plans)
        yield name, Metric.of(figure, LABELS[name], words.unit(name), style(name), headline and figure is not None)
    if study.spec.plans:
        has_gain = bool(outcome.gain and outcome.gain.value)
        yield "gain", Metric.of(outcome.gain, "Gain over run to failure", words.unit(aim), style(aim), has_gain)
    yield "events", Metric(int(outcome.sample.column(HALF_EVENTS).sum()), "Events simulated")


def _spread(study: Study, outcome: Outcome, words: Words) -> Metrics:
    """Of the objective's total over the horizon; for availability, of the downtime."""
    if not (horizon := study.spec.horizon):
        return
    totals = study.valuation.merit(outcome.sample) * horizon * (-1 if words.objective == "cost" else 1)
    metric = OBJECTIVE_METRIC[words.objective]
    what, unit = LABELS[metric], words.context.currency
    if words.objective == "availability":
        totals = outcome.sample.column(HALF_DOWNTIME)
        what = "Downtime"
        unit = words.context.time_unit
        metric = "unavailability"
    rate = study.valuation.figures(outcome.sample)[metric]
    yield "total", Metric.of(rate and estimates.scaled(rate, horizon), f"{what} in all, mean", unit)
    for share in (10, 50, 90):
        label = f"{what} in all: {share} % of runs have less"
        yield f"total_p{share}", Metric.of(estimates.quantile_of(totals, share / 100), label, unit)


def _exact(study: Study, words: Words) -> Metrics:
    if study.theory and study.exact_best is not None and (figures := study.theory.figures(study.exact_best)):
        yield from _intervals(study.exact_best, words, in_theory=True)
        for name, value in figures.items():
            yield f"exact.{name}", Metric(value, f"{LABELS[name]}, in theory", words.unit(name), style(name))
