"""The tables that only a log gives."""

import numpy as np

from maint_plugins.semimarkov import powers, stays
from maint_plugins.semimarkov.contingency import Outcome
from maint_plugins.semimarkov.hypotheses import rejected
from maint_plugins.semimarkov.outliers import Outlier
from maint_plugins.semimarkov.study import Evidence, Study
from maint_plugins.semimarkov.tables import WAY, Rows
from maintcli.plugin import percent, quantity
from maintcli.results import Cell, Column, Table

QUESTIONS = {
    "homogeneity": "Do assets differ in where they go next?",
    "sojourn_homogeneity": "Do assets differ in how long they stay?",
    "stationarity": "Did the next states change over time?",
    "sojourn_stationarity": "Did the stays change over time?",
    "independence": "Does the state before the last matter?",
    "r_step": "Does the matrix miss 2 or 3 changes ahead?",
    "exponential": "Does the time already in a state matter?",
}
_SHARES = np.arange(1, 20) / 20


def every(study: Study, evidence: Evidence) -> dict[str, Table]:
    unit = study.context.time_unit
    return {
        "causes": _causes(evidence, unit),
        "tests": _tests(evidence),
        "differing": _differing(evidence, unit),
        "assets": _assets(evidence),
        "arrivals": _arrivals(evidence, unit),
        "asset_transitions": _asset_transitions(evidence),
        "sojourn_distributions": _distributions(study, evidence),
        "r_step": _r_step(evidence),
    }


def answer(outcome: Outcome) -> str:
    return "cannot tell" if outcome.p is None else "yes" if rejected(outcome) else "no sign of it"


def difference(evidence: Evidence, outlier: Outlier, unit: str) -> str:
    state = evidence.log.states[outlier.state]
    if outlier.target is None:
        return (
            f'stays in "{state}" for {quantity(outlier.own, unit, 3)} (median), the others for '
            f"{quantity(outlier.others, unit, 3)}"
        )
    target = evidence.log.states[outlier.target]
    return (
        f'goes from "{state}" to "{target}" in {percent(outlier.own)} of cases, the others in {percent(outlier.others)}'
    )


def _tests(evidence: Evidence) -> Table:
    rows: Rows = [
        {
            "test": name,
            "question": QUESTIONS[name],
            "answer": answer(each),
            "p": each.p,
            "statistic": each.statistic,
            "method": each.method or None,
        }
        for name, each in evidence.tests.items()
    ]
    columns = [
        Column("test", "Test", style="text", json_only=True),
        Column("question", "Question", style="text"),
        Column("answer", "Answer", style="text"),
        Column("p", "p", style="p_value"),
        Column("statistic", "Statistic", json_only=True),
        Column("method", "By", style="text"),
    ]
    note = 'Each test says "yes" by chance 1 time in 20. "Cannot tell": too few changes, or only one way to go.'
    return Table("Does one model fit the whole log?", columns, rows, note)


def _differing(evidence: Evidence, unit: str) -> Table:
    time, downtime, _ = evidence.assets
    rows: Rows = [
        {
            "asset": evidence.log.assets[each.asset],
            "availability": float(1 - downtime[each.asset] / time[each.asset]),
            "difference": difference(evidence, each, unit),
            "p": each.p,
        }
        for each in sorted(evidence.outliers, key=lambda each: -downtime[each.asset] / time[each.asset])
    ]
    columns = [Column("asset", "Asset", style="text"), Column("availability", "Up", style="probability")]
    columns += [Column("difference", "Clearest difference", style="text"), Column("p", "p", style="p_value")]
    return Table("Assets that differ", columns, rows, "p allows for the number of comparisons.", most_shown=15)


def _assets(evidence: Evidence) -> Table:
    (time, downtime, stops), measures = evidence.assets, evidence.matrices.measures
    differing, down = {each.asset for each in evidence.outliers}, downtime / time
    rows: Rows = [
        {"asset": evidence.log.assets[asset], "availability": float(1 - down[asset]), "stops": int(stops[asset])}
        | {name: float(values[asset]) for name, values in measures.items()}
        | {"differs": asset in differing}
        for asset in np.argsort(-down[: len(evidence.log.assets)], kind="stable").tolist()
    ]
    columns = [
        Column("asset", "Asset", style="text"),
        Column("availability", "Up", style="probability"),
        Column("stops", "Stops"),
        Column("min_deviation", "Least deviation"),
        Column("max_deviation", "Largest deviation"),
        Column("norm", "Norm"),
        Column("norm_per_element", "Norm per element"),
        Column("differs", "Differs", style="text", json_only=True),
    ]
    note = "Deviations are of the asset's matrix from the mean matrix. They are large where an asset has few changes."
    return Table("The assets, least available first", columns, rows, note, most_shown=25, detail=True)


def _causes(evidence: Evidence, unit: str) -> Table:
    times = np.array([time for _, time, _ in evidence.causes])
    rows: Rows = [
        {"cause": name, "stops": stops, "downtime": time, "share": time / times.sum(), "cumulative_share": reached}
        for (name, time, stops), reached in zip(
            evidence.causes, (times.cumsum() / times.cumsum()[-1:]).tolist(), strict=True
        )
    ]
    columns = [Column("cause", "Cause", style="text"), Column("stops", "Stops"), Column("downtime", "Downtime", unit)]
    columns += [
        Column("share", "Share", style="probability"),
        Column("cumulative_share", "Together", style="probability"),
    ]
    return Table("Weak points", columns, rows, most_shown=20)


def _arrivals(evidence: Evidence, unit: str) -> Table:
    """Csiba's form of F_ij."""
    log, spells, rows = evidence.log, evidence.log.spells, Rows()
    seen = np.flatnonzero(~spells.first)
    pairs = spells.state[seen - 1] * len(log.states) + spells.state[seen]
    groups = np.split(seen[np.argsort(pairs, kind="stable")], log.counts[log.counts > 0].cumsum()[:-1])
    for i, j, mine in zip(*np.nonzero(log.counts), groups, strict=True):
        durations, ended = spells.duration[mine], spells.following[mine] >= 0
        row: dict[str, Cell] = {"from": log.states[i], "to": log.states[j], "count": len(mine)}
        if ended.any():
            curve = stays.curve_of(durations, ended)
            found = stays.Observed(curve.times, curve.masses, 0.0, 0.0)
            row |= {
                "mean": float(durations.sum() / ended.sum()),
                "median": found.quantile(0.5),
                "p90": found.quantile(0.9),
            }
        rows.append(row)
    columns = [
        Column("to", "State", style="text"),
        Column("from", "Entered from", style="text"),
        Column("count", "Count"),
    ]
    columns += [Column("mean", "Mean", unit), Column("median", "Median", unit), Column("p90", "90 % within", unit)]
    return Table("How long a stay lasts, given the state before", columns, rows, most_shown=20, detail=True)


def _asset_transitions(evidence: Evidence) -> Table:
    log, matrices = evidence.log, evidence.matrices
    asset, column = np.nonzero(matrices.counts)
    parts = (
        asset,
        matrices.source[column],
        matrices.target[column],
        matrices.counts[asset, column],
        matrices.probability[asset, column],
    )
    rows: Rows = [
        {"asset": log.assets[a], "from": log.states[i], "to": log.states[j], "count": count, "probability": chance}
        for a, i, j, count, chance in zip(*(part.tolist() for part in parts), strict=True)
    ]
    columns = [Column("asset", "Asset", style="text"), *WAY, Column("count", "Count"), Column("probability", "Chance")]
    return Table("Which state is next, for each asset", columns, rows, most_shown=0)


def _distributions(study: Study, evidence: Evidence) -> Table:
    names, rows = study.kernel.states, Rows()
    for (i, j), fit in evidence.fits.items():
        for share in _SHARES.tolist():
            fitted = float(fit.distribution.quantile(share)) if fit else None
            empirical = study.kernel.sojourns[i, j].quantile(share)
            rows.append({"from": names[i], "to": names[j], "share": share, "empirical": empirical, "fitted": fitted})
    unit = study.context.time_unit
    columns = [
        *WAY,
        Column("share", "Share ended"),
        Column("empirical", "Observed", unit),
        Column("fitted", "Fitted", unit),
    ]
    return Table("Quantiles of the stays", columns, rows, most_shown=0)


def _r_step(evidence: Evidence) -> Table:
    names, rows = evidence.log.states, Rows()
    for steps in powers.STEPS:
        counts, power = powers.frequencies(evidence.log, steps)
        for i, j in zip(*np.nonzero((counts + power) * counts.sum(1, keepdims=True)), strict=True):
            shares = {"observed": float(counts[i, j] / counts[i].sum()), "predicted": float(power[i, j])}
            rows.append({"steps": steps, "from": names[i], "to": names[j], "count": int(counts[i, j]), **shares})
    columns = [Column("steps", "Changes"), *WAY, Column("count", "Count"), Column("observed", "Observed")]
    return Table("Several changes ahead", [*columns, Column("predicted", "Power of the matrix")], rows, most_shown=0)
