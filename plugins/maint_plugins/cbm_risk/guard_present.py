"""The Result of a guard-band analysis."""

import math
from collections.abc import Iterator

import numpy as np

from maint_plugins.cbm_risk import guard_charts
from maint_plugins.cbm_risk.guard_band import ALWAYS, NEVER, surprise
from maint_plugins.cbm_risk.guard_study import GuardStudy, solve
from maint_plugins.cbm_risk.spec import OUTCOMES, CbmRiskSpec
from maintcli.plant import Empirical
from maintcli.plugin import Context, listing, percent, quantity
from maintcli.results import Cell, Check, Column, Finding, Metric, Result, Table

DRAWS = 200_000
SIDES = ("lower", "upper")
METHOD = (
    "A reading is the true value plus an independent gauge error. The chances of the four outcomes are integrals over "
    "both. The best action limit is the reading at which stopping and running on lose the same, unless always or never "
    "stopping loses less. Source: Kosztyán and Hegedűs's study of maintenance decisions under measurement uncertainty."
)


def analyse(spec: CbmRiskSpec, context: Context) -> Result:
    study = solve(spec)
    tables = {"outcomes": _outcomes(study, context), "savings": _savings(study)}
    return Result(
        title="the action limit",
        metrics=_metrics(study, context.currency),
        tables={name: table for name, table in tables.items() if table.rows},
        charts=tuple(guard_charts.draw(study, context)),
        findings=tuple(_findings(study, context.currency)),
        checks=(_simulation(study, context.seed),),
        assumptions=tuple(_assumptions(spec)),
        method=METHOD,
    )


def _metrics(study: GuardStudy, currency: str) -> dict[str, Metric]:
    metrics = {}
    for side in study.sides:
        name, acts = SIDES[side], math.isfinite(study.accepted[side])
        metrics[f"action_{name}"] = Metric(
            study.accepted[side] if acts else None,
            f"{name.capitalize()} action limit",
            headline=acts,
            digits=_digits(study),
        )
        metrics[f"guard_{name}"] = Metric(study.guard(side) if acts else None, f"Guard band at the {name} limit")
    for name, label, chance in zip(OUTCOMES, guard_charts.LABELS, study.chances.tolist(), strict=True):
        wrong = name in OUTCOMES[1:3]
        metrics[f"p_{name}"] = Metric(
            chance, f"Chance of a {label.lower()}", style="probability", headline=wrong, detail=not wrong
        )
    if study.spec.priced:
        less = ", less revenue" if any(dict(study.spec.revenues).values()) else ""
        metrics["expected_cost"] = Metric(study.cost(study.chances), f"Expected cost per decision{less}", currency)
        metrics["saving"] = Metric(study.saving, "Saving per decision", currency, headline=True)
        metrics["risk_ratio"] = Metric(
            study.risk_ratio, "Loss from wrong decisions, against no guard band", style="probability"
        )
    return metrics


def _digits(study: GuardStudy) -> int:
    """Enough to show a guard band beside a large limit."""
    size = max(abs(study.decision.limits[side]) for side in study.sides)
    scale = study.decision.error.moments[1] or study.decision.process.moments[1]
    return min(15, max(4, 3 + math.ceil(math.log10(size / scale)))) if size else 4


def _outcomes(study: GuardStudy, context: Context) -> Table:
    rows: list[dict[str, Cell]] = [
        {"outcome": name, "label": label, "without": without, "with": chance, "cost": cost}
        for name, label, without, chance, cost in zip(
            OUTCOMES,
            guard_charts.LABELS,
            study.unguarded.tolist(),
            study.chances.tolist(),
            study.spec.net_costs,
            strict=True,
        )
    ]
    columns = [Column("outcome", "Key", style="text", json_only=True), Column("label", "Outcome", style="text")]
    columns += [
        Column("without", "Acting at the limit", style="probability"),
        Column("with", "As chosen", style="probability"),
    ]
    return Table(
        "The chances of the four outcomes",
        [*columns, Column("cost", "Net cost", context.currency, json_only=not study.spec.priced)],
        rows,
    )


def _savings(study: GuardStudy) -> Table:
    columns = [
        Column("error_sd", "Gauge standard deviation"),
        Column("loss_ratio", "Loss ratio"),
        Column("risk_ratio", "Risk ratio"),
    ]
    rows = [dict(zip((column.key for column in columns), each, strict=True)) for each in study.surface]
    return Table("The risk ratio over gauge error and loss ratio", columns, rows, most_shown=0)


def _findings(study: GuardStudy, currency: str) -> Iterator[Finding]:
    spec, before, after = study.spec, study.unguarded, study.chances
    changes = spec.optimises or spec.max_missed_fault is not None
    worth = f" That {'saves' if study.saving > 0 else 'costs'} {quantity(abs(study.saving), currency, 3)} per decision."
    yield Finding(_rule(study) + (worth if spec.priced and study.saving else ""), action=changes)
    if study.accepted != spec.limits:
        yield Finding(
            f"Against acting at the limit itself, missed faults go from {percent(before[2])} to {percent(after[2])} of "
            f"all decisions, and needless stops from {percent(before[1])} to {percent(after[1])}."
        )
    else:
        yield Finding(f"{percent(after[2])} of all decisions miss a fault, and {percent(after[1])} stop needlessly.")
    if spec.priced and spec.losses[0] <= spec.losses[1]:
        yield Finding(
            "A missed fault loses no more than a needless stop here, so there is little reason to act early. "
            "Check that missed_fault holds the damage and the lost output of a breakdown."
        )
    if spec.priced and not spec.optimises and min(spec.losses) > 0:
        gain = study.loss(after) - study.decision.loss(study.decision.best(spec.losses), spec.losses)
        if gain > 0.01 * study.loss(after):
            yield Finding(
                f"The cheapest action limits would save a further {quantity(gain, currency, 3)} per decision."
            )
    if not spec.priced and not spec.guard and not changes:
        yield Finding("To have a guard band chosen, give costs or max_missed_fault.")


def _rule(study: GuardStudy) -> str:
    spec, unfit = study.spec, percent(study.decision.unfit)
    if study.accepted == ALWAYS:
        why = "Always intervening is best" if spec.optimises else "These guard bands leave no reading that passes"
        return f"{why}: stop whatever the gauge shows. The machine is past its limit in {unfit} of checks."
    if study.accepted == NEVER:
        why = "Never intervening is best" if spec.optimises else "Even never intervening meets the allowed risk"
        return f"{why}: no reading is reason to stop. The machine is past its limit in {unfit} of checks."
    rules = []
    for side in (side for side in study.sides if math.isfinite(study.accepted[side])):
        guard, limit = study.guard(side), quantity(spec.limits[side], digits=_digits(study))
        place = f"{quantity(abs(guard), digits=3)} {'inside' if guard > 0 else 'outside'} the limit of {limit}"
        at = quantity(study.accepted[side], digits=_digits(study))
        rules.append(
            f"{('below', 'above')[side]} {at} "
            f"({place if abs(guard) > 1e-9 * study.decision.process.moments[1] else 'the limit itself'})"
        )
    return f"Stop when the gauge reads {listing(rules).replace(') and ', ') or ')}."


def _simulation(study: GuardStudy, seed: int) -> Check:
    counts = study.decision.simulated(study.accepted, DRAWS, np.random.default_rng(seed))
    detail = (
        f"{DRAWS:,} simulated decisions gave {counts[2]:,} missed faults and {counts[1]:,} needless stops; the "
        f"integrals expect {quantity(DRAWS * study.chances[2])} and {quantity(DRAWS * study.chances[1])}."
    )
    return Check("Simulation", surprise(counts, study.chances) > 1e-7, detail)


def _assumptions(spec: CbmRiskSpec) -> Iterator[str]:
    assert spec.process
    yield (
        f"The true value at a check: {spec.process.describe('')}. The gauge error, added to it: "
        f"{spec.error.describe('')}."
    )
    yield "Both are taken as exact, and as independent. Small chances rest on their far tails."
    if isinstance(spec.process, Empirical) or isinstance(spec.error, Empirical):
        yield "Observed values are smoothed with normal kernels, in a way that keeps their mean and variance."
    yield "Each decision rests on one reading."
