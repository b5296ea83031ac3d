"""The tables of the model."""

import numpy as np

from maint_plugins.semimarkov.kernel import Typed
from maint_plugins.semimarkov.long_run import Lever
from maint_plugins.semimarkov.study import Evidence, Study
from maintcli.plugin import quantity
from maintcli.results import Cell, Column, Table

Rows = list[dict[str, Cell]]
WAY = (Column("from", "From", style="text"), Column("to", "To", style="text"))


def states(study: Study) -> Table:
    kernel, evidence, unit = study.kernel, study.evidence, study.context.time_unit
    rows: dict[str, dict[str, Cell]] = {
        name: {
            "state": name,
            "up": bool(kernel.up[state]),
            "time_share": float(study.run.shares[state]),
            "mean_sojourn": np.inf if kernel.final[state] else float(kernel.mean_stay[state]),
            "mean_time_to_down": float(study.time_to_down[state]) if kernel.up[state] else None,
        }
        for state, name in enumerate(kernel.states)
    }
    if evidence:
        _add_observed(rows, evidence)
    columns = [
        Column("state", "State", style="text"),
        Column("up", "Up", style="text"),
        Column("time_share", "Share of time", style="probability"),
        Column("observed_share", "In the log", style="probability", json_only=not evidence),
        Column("departures", "Times left", json_only=not evidence),
        Column("mean_sojourn", "Mean stay", unit),
        Column("mean_time_to_down", "Until down", unit),
        Column("exponential_p", "Exponential, p", json_only=True),
    ]
    shares = dict(zip(kernel.states, study.run.shares, strict=True))
    ordered = [rows[name] for name in sorted(rows, key=lambda name: -shares.get(name, 0.0))]
    return Table("Where the time goes", columns, ordered, '"Until down" is the mean time from entering an up state.')


def _add_observed(rows: dict[str, dict[str, Cell]], evidence: Evidence) -> None:
    log = evidence.log
    for state, name in enumerate(log.states):
        rows.setdefault(name, {"state": name, "up": bool(evidence.up[state])}).update(
            observed_share=float(log.exposure[state] / log.exposure.sum()),
            departures=int(log.counts[state].sum()),
            exponential_p=log.constant_rate_p[state],
        )


def transitions(study: Study) -> Table:
    evidence, kernel = study.evidence, study.kernel
    columns = [
        *WAY,
        Column("count", "Count", json_only=not evidence),
        Column("probability", "Chance", style="probability"),
    ]
    columns.append(Column("mean_probability", "Mean over assets", style="probability", json_only=not evidence))
    if not evidence:
        rows: Rows = [
            {"from": kernel.states[i], "to": kernel.states[j], "probability": float(kernel.probability[i, j])}
            for i, j in kernel.sojourns
            if not kernel.final[i]
        ]
        return Table("Which state is next", columns, rows, detail=True)
    log, matrices = evidence.log, evidence.matrices
    rows = [
        {
            "from": log.states[i],
            "to": log.states[j],
            "count": int(log.counts[i, j]),
            "probability": float(log.counts[i, j] / log.counts[i].sum()),
            "mean_probability": float(mean),
        }
        for i, j, mean in zip(matrices.source, matrices.target, matrices.mean, strict=True)
    ]
    note = "The model uses the pooled chance. The mean over assets counts an asset that never left the state as zero."
    return Table("Which state is next", columns, rows, note, detail=True)


def sojourns(study: Study) -> Table:
    kernel, unit, rows = study.kernel, study.context.time_unit, Rows()
    for (i, j), sojourn in kernel.sojourns.items():
        fit = study.evidence.fits.get((i, j)) if study.evidence else None
        distribution = sojourn.distribution if isinstance(sojourn, Typed) else fit and fit.distribution
        row: dict[str, Cell] = {"from": kernel.states[i], "to": kernel.states[j], "mean": sojourn.mean}
        row |= {"median": sojourn.quantile(0.5), "p90": sojourn.quantile(0.9)}
        if not kernel.final[i]:
            rows.append(row | {"distribution": distribution.describe(unit) if distribution else None})
    columns = [*WAY, Column("mean", "Mean", unit), Column("median", "Median", unit), Column("p90", "90 % within", unit)]
    columns.append(Column("distribution", "Fitted" if study.evidence else "Distribution", style="text"))
    note = "The model uses the stays as observed; a fit needs 8 whole stays." if study.evidence else ""
    return Table("How long a stay lasts, given the next state", columns, rows, note, detail=True)


def step(study: Study) -> Table:
    names, evidence, rows = study.kernel.states, study.evidence, Rows()
    seen = study.observed_step
    for i in np.argsort(-study.run.shares[: len(study.after_step)], kind="stable"):
        for j in np.argsort(-study.after_step[i], kind="stable") if study.kernel.mean_stay[i] else ():
            in_log = None if np.isnan(seen[i, j]) else float(seen[i, j])
            rows.append(
                {"from": names[i], "to": names[j], "probability": float(study.after_step[i, j]), "observed": in_log}
            )
    columns = [Column("from", "Now", style="text"), Column("to", "Then", style="text")]
    columns.append(Column("probability", "Chance", style="probability"))
    columns.append(Column("observed", "In the log", style="probability", json_only=not evidence))
    title = f"Where an asset is {quantity(study.step, study.context.time_unit)} later"
    return Table(title, columns, rows, "From a moment chosen at random while it is in the first state.", detail=True)


def sensitivity(study: Study) -> Table:
    names, context = study.kernel.states, study.context
    rows: Rows = [
        {
            "parameter": lever_name(study, lever),
            "kind": lever.kind,
            "from": names[lever.state],
            "to": None if lever.target is None else names[lever.target],
            "elasticity": lever.slope / study.run.availability,
            "change": None if lever.gain is None else lever_change(lever),
            "saving": None if lever.gain is None else lever.gain * study.period,
        }
        for lever in sorted(
            study.levers, key=lambda lever: (lever.kind == "sojourn" and lever.target is not None, -(lever.gain or 0))
        )
    ]
    columns = [
        Column("parameter", "What", style="text"),
        *(Column(key, key.capitalize(), style="text", json_only=True) for key in ("kind", "from", "to")),
        Column("elasticity", "Elasticity", style="change"),
        Column("change", "Change", style="text"),
        Column("saving", "Downtime saved", context.time_unit),
    ]
    note = f"The elasticity is the % of availability for 1 % more. Savings are per asset {per_period(study)}."
    return Table("What availability depends on", columns, rows, note, most_shown=10)


def lever_name(study: Study, lever: Lever) -> str:
    state, target = study.kernel.states[lever.state], study.kernel.states[lever.target or 0]
    if lever.kind == "branch":
        return f'going from "{state}" to "{target}"'
    return f'stay in "{state}"' + ("" if lever.target is None else f' before "{target}"')


def lever_change(lever: Lever) -> str:
    return "10 % rarer" if lever.kind == "branch" else f"10 % {'longer' if lever.slope > 0 else 'shorter'}"


def per_period(study: Study) -> str:
    return "per year" if study.context.year else f"per {quantity(study.period, study.context.time_unit)}"
