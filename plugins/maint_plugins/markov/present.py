"""From a [markov.NAME] table to its Result."""

import math
from collections.abc import Iterator
from dataclasses import replace

from maint_plugins.markov import (
    balance,
    cautions,
    charts,
    findings,
    generated,
    leaks,
    levers,
    sensitivity,
    study,
    tables,
    typed,
)
from maint_plugins.markov.plant_rules import Rules
from maint_plugins.markov.spec import MarkovSpec
from maint_plugins.markov.study import Study
from maint_plugins.markov.words import MONEY, Words
from maintcli.plugin import AnalysisError, Context, quantity, short_of_one
from maintcli.results import Check, Metric, Result

TOLERANCE = 1e-9
COMPONENT_TOLERANCE = 1e-7
METHOD = (
    "The system is a continuous-time Markov chain. Its long-run probabilities balance the flows into and out of every "
    "state, and are found without subtraction (Grassmann, Taksar and Heyman, 1985), or by iteration if the chain is "
    "large. Costs follow the flows, and elasticities are exact derivatives. Source: Pokorádi's study of a repair "
    "process."
)


def analyse(spec: MarkovSpec, context: Context) -> Result:
    if not spec.log:
        return _analysed(spec, context)[0]
    from maint_plugins.markov import logged

    log = spec.log.data
    result, solved = _analysed(logged.as_typed(spec, log), context)
    return replace(
        result,
        metrics=logged.with_intervals(dict(result.metrics), solved, log, context, spec.horizon),
        tables={**result.tables, **logged.tables(log, context.time_unit)},
        warnings=(*logged.cautions(log), *result.warnings),
        assumptions=(*result.assumptions, "The figures are for one average asset, and the future is like the log."),
        method=f"{METHOD} {logged.METHOD}",
    )


def _analysed(spec: MarkovSpec, context: Context) -> tuple[Result, Study]:
    words = Words(context, spec.horizon)
    system = context.plant.system(spec.system) if spec.system else None
    chain = generated.build(Rules(system, spec.crews, spec.halt_when_down)) if system else typed.build(spec)
    leaking = leaks.find(chain)
    horizon = [spec.horizon] if spec.horizon else []
    solved = study.solve(leaks.with_comparison(chain, leaking), spec.times, spec.horizon)
    changes = levers.both_ways(solved, leaking)
    every_table = tables.every(spec, system, solved, changes, words)
    metrics = _reliability_metrics(solved, words) | _money_metrics(solved, words)
    result = Result(
        title="availability and cost" if chain.charges else "availability",
        metrics=_with_start(metrics, solved, words),
        tables={name: table for name, table in every_table.items() if table.rows},
        charts=tuple(charts.draw(solved, changes, leaking, words)),
        findings=tuple(findings.sentences(solved, changes, words, spec.crews)),
        checks=tuple(_checks(solved)),
        assumptions=tuple(cautions.assumptions(spec, solved, words)),
        warnings=(
            *cautions.about_states(solved),
            *cautions.about_endings(solved),
            *cautions.about_leaks(solved, leaking, words),
            *cautions.about_time(solved, words, [*spec.times, *horizon]),
        ),
        method=METHOD,
    )
    return result, solved


def _reliability_metrics(solved: Study, words: Words) -> dict[str, Metric]:
    up = solved.rate("availability")
    down = solved.rate("unavailability")
    unit = words.context.time_unit
    mostly_money = "revenue" in solved.chain.rewards
    return {
        "availability": Metric(short_of_one(up, down), "Availability", style="probability", headline=True),
        "unavailability": Metric(short_of_one(down, up), "Unavailability", style="probability"),
        "failure_frequency": Metric(solved.frequency, "Failure frequency", f"per {unit}"),
        "mean_up": Metric(solved.mean_stay(True), "Mean up time", unit, headline=bool(solved.frequency)),
        "mean_down": Metric(solved.mean_stay(False), "Mean down time", unit, headline=bool(solved.frequency)),
        "mttf": Metric(
            solved.mttf, "Mean time to first failure", unit, headline=not (mostly_money or solved.frequency)
        ),
        "state_count": Metric(solved.chain.arcs.size, "States"),
    }


def _money_metrics(solved: Study, words: Words) -> dict[str, Metric]:
    """Totals only over a horizon that the case gives; rates always."""
    measures = [measure for measure in MONEY if measure in solved.sensitivity.value]
    shown = ("cost", "profit") if "profit" in measures else ("cost", "labour")
    totals, rates = {}, {}
    for measure in measures:
        label, rate = measure.capitalize(), solved.rate(measure)
        unit = "hours" if measure == "labour" else words.unit(measure)
        if words.horizon:
            totals[measure] = Metric(
                rate * words.horizon, f"{label} {words.per_period}", unit, headline=measure in shown
            )
        per_time = f"{unit} per {words.context.time_unit}"
        rates[f"{measure}_rate"] = Metric(rate, f"{label} rate", per_time, headline=measure in shown and not totals)
    return totals | rates


def _with_start(metrics: dict[str, Metric], solved: Study, words: Words) -> dict[str, Metric]:
    """Figures over the horizon from the start. They take the headlines where the long run would mislead."""
    if not words.horizon or math.isnan(up := solved.from_start("availability", words.horizon)):
        return metrics
    unsettled, first = solved.unsettled(words.horizon), f"first {words.time(words.horizon, 6)}"
    share = short_of_one(up, solved.from_start("unavailability", words.horizon))
    added = {
        "availability_from_start": Metric(share, f"Availability, {first}", style="probability", headline=unsettled)
    }
    for measure in (measure for measure in MONEY if measure in metrics):
        total, steady = solved.from_start(measure, words.horizon) * words.horizon, metrics[measure]
        label = f"{measure.capitalize()}, {first}"
        added[f"{measure}_from_start"] = Metric(total, label, steady.unit, headline=unsettled and steady.headline)
    if unsettled:
        for name in ("availability", *(measure for measure in MONEY if measure in metrics)):
            metrics[name] = replace(metrics[name], label=f"{metrics[name].label} in the long run", headline=False)
    return added | metrics if unsettled else metrics | added


def _checks(solved: Study) -> Iterator[Check]:
    yield _check(
        "Balance", "The residual: the flows into and out of every state differ", study.imbalance(solved), TOLERANCE
    )
    if solved.chain.arcs.size > balance.MOST_DENSE_STATES:
        if (worst := study.component_imbalance(solved)) > COMPONENT_TOLERANCE:
            raise AnalysisError(
                "The components differ so much in speed that this large chain cannot be solved accurately, so no "
                "figure is given. Leave out the slowest, or use koon if repairs do not wait for crews."
            )
        what = "How often each component fails, and how often it is restored, differ"
        yield _check("Balance of components", what, worst, COMPONENT_TOLERANCE)
    if (gap := study.gap_to_limit(solved)) is not None:
        what = "The long-run probabilities, and those found by following the system through time, differ"
        yield _check("Second method", what, gap, TOLERANCE)
    if solved.sensitivity.solved_again:
        what = "The exact elasticities, and the range that new solutions 1 % higher and lower allow them, differ"
        yield _check("Elasticities", what, sensitivity.disagreement(solved.sensitivity), 1e-3)


def _check(name: str, what: str, worst: float, allowed: float) -> Check:
    amount = f"by at most {quantity(worst, digits=1)} of their size" if worst else "by nothing"
    return Check(name, worst <= allowed, f"{what} {amount}; {quantity(allowed)} is allowed.")
