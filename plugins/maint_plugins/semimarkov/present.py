"""From a [semimarkov.NAME] table to its Result."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.semimarkov import cautions, charts, findings, fleet, log_tables, tables
from maint_plugins.semimarkov.spec import SemimarkovSpec
from maint_plugins.semimarkov.study import Evidence, Study, solve
from maintcli.plugin import Context, percent, quantity, quoted
from maintcli.results import Check, Metric, Result

STEP_TOLERANCE = 1e-3
METHOD = (
    "An asset moves from state to state. The next state depends only on the present one, and the length of a stay on "
    "both, with any distribution. Time shares are the long-run frequencies of the states weighted by their mean stays, "
    "and the look ahead solves the Markov renewal equation. Source: Csiba's study of railway bogies."
)
LOG_METHOD = (
    " From the log, chances are pooled counts, and a mean stay is the time in the state over the number of times it "
    "was left. Intervals take the larger of the scatter among stays and that among assets. Tables of counts are "
    "tested row by row, by seeded resampling where they are sparse, and stays by their ranks."
)


def analyse(spec: SemimarkovSpec, context: Context) -> Result:
    study = solve(spec, context)
    evidence = study.evidence
    every = {"states": tables.states(study), "sensitivity": tables.sensitivity(study)}
    every |= {"transitions": tables.transitions(study), "sojourns": tables.sojourns(study), "step": tables.step(study)}
    every |= log_tables.every(study, evidence) if evidence else {}
    return Result(
        title="the operating process",
        metrics=_metrics(study) | (_log_metrics(evidence) if evidence else {}),
        tables={name: table for name, table in every.items() if table.rows},
        charts=tuple(charts.draw(study)),
        findings=tuple(findings.sentences(study)),
        checks=tuple(_checks(study)),
        assumptions=tuple(_assumptions(study)),
        warnings=tuple(cautions.warnings(study, evidence)) if evidence else (),
        method=METHOD + LOG_METHOD if evidence else METHOD,
    )


def _metrics(study: Study) -> dict[str, Metric]:
    run, spec, unit, interval = study.run, study.spec, study.context.time_unit, study.interval
    low, high = (interval.low, interval.high) if interval else (None, None)
    start = study.kernel.states[study.kernel.start]
    metrics = {
        "availability": Metric(study.availability, "Availability", "", "probability", True, low, high),
        "mean_up": Metric(
            run.availability / run.frequency if run.frequency else None, "Mean up time", unit, headline=True
        ),
        "mean_down": Metric(
            run.unavailability / run.frequency if run.frequency else None, "Mean down time", unit, headline=True
        ),
        "mttf": Metric(
            float(study.time_to_down[study.kernel.start]), f'Mean time from entering "{start}" until down', unit
        ),
    }
    if spec.demand:
        needed, fewest, most = (
            None if share is None else fleet.required(spec.demand, share, spec.confidence) or np.inf
            for share in (study.availability, high, low)
        )
        metrics["required_fleet"] = Metric(
            needed, f"Assets needed to have {spec.demand:,} up", "", "number", True, fewest, most
        )
    return metrics


def _log_metrics(evidence: Evidence) -> dict[str, Metric]:
    log, measures = evidence.log, evidence.matrices.measures
    metrics = {
        "observed_availability": Metric.of(evidence.availability, "Availability in the log", style="probability"),
        "assets": Metric(log.fleet, "Assets"),
        "transitions": Metric(int(log.counts.sum()), "Changes of state"),
    }
    for name, label in (("min_deviation", "least"), ("max_deviation", "largest")):
        spread = float(measures[name].std(ddof=1)) if log.fleet > 1 else None
        metrics[f"{name}_sd"] = Metric(spread, f"Standard deviation of the assets' {label} deviations", detail=True)
    for name, outcome in evidence.tests.items():
        metrics[f"{name}_p"] = Metric(outcome.p, f"{log_tables.QUESTIONS[name]} (p)", style="p_value", detail=True)
    return metrics


def _checks(study: Study) -> Iterator[Check]:
    if study.step:
        change = quantity(max(study.step_error, 1e-9), digits=1)
        detail = f"The grid of times may move a chance by {change}; {STEP_TOLERANCE} is allowed."
        yield Check("Look ahead", study.step_error <= STEP_TOLERANCE, detail)
        moved = float(np.abs(study.run.shares @ np.nan_to_num(study.after_step) - study.run.shares).max())
        detail = (
            f"One step leaves the long-run time shares as they are, to within {quantity(max(moved, 1e-9), digits=1)}."
        )
        yield Check("Balance", moved <= STEP_TOLERANCE, detail)
    if study.evidence:
        seen = study.evidence.availability
        detail = f"The model gives {percent(study.availability)}, and the log itself {percent(seen.value)}."
        yield Check("Model against the log", seen.low - 1e-3 <= study.availability <= seen.high + 1e-3, detail)


def _assumptions(study: Study) -> Iterator[str]:
    names, up = (
        (study.evidence.log.states, study.evidence.up) if study.evidence else (study.kernel.states, study.kernel.up)
    )
    sides = [
        quoted((name for name, is_up in zip(names, up, strict=True) if is_up == side), 15) for side in (True, False)
    ]
    yield f"Up: {sides[0]}. Down: {sides[1] or 'no state'}."
    if study.evidence:
        yield "The future is like the window, and the figures are those of an average asset."
    if study.spec.demand:
        yield "Assets stop independently of each other, and a larger fleet waits no longer for the workshop."
    yield "Each lever is one change with all else held. What it would cost to make the change is not counted."
