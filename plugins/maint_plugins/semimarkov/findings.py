"""The operator's questions, answered in words."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.semimarkov import fleet
from maint_plugins.semimarkov.hypotheses import rejected
from maint_plugins.semimarkov.log_tables import difference
from maint_plugins.semimarkov.long_run import Lever
from maint_plugins.semimarkov.observed import NO_CAUSE
from maint_plugins.semimarkov.study import Evidence, Study
from maint_plugins.semimarkov.tables import lever_change, lever_name, per_period
from maintcli.plugin import counted, duration, listing, percent, quoted
from maintcli.results import Finding


def sentences(study: Study) -> Iterator[Finding]:
    evidence = study.evidence
    yield Finding(_situation(study))
    if study.spec.demand:
        yield _fleet(study, study.spec.demand)
    yield from _levers(study)
    if evidence and len(evidence.causes) > 1:
        yield Finding(_weak_points(evidence), action=True)
    if study.step:
        yield Finding(" ".join(_outlook(study)))
    if evidence:
        yield _assets(study, evidence)
        yield Finding(" ".join(_model(evidence)))


def _time(study: Study, value: float) -> str:
    return duration(float(value), study.context.time_unit)


def _situation(study: Study) -> str:
    run, kernel = study.run, study.kernel
    if not run.frequency:
        return f"In the long run an asset is {'always up' if run.availability else 'down for good'}."
    worst = int((run.shares * ~kernel.up).argmax())
    where = f' The largest part, {_time(study, run.shares[worst] * study.period)}, is in "{kernel.states[worst]}".'
    return (
        f"An asset is up {percent(study.availability)} of the time. It stops after "
        f"{_time(study, run.availability / run.frequency)} "
        f"on average, for {_time(study, run.unavailability / run.frequency)}, which makes "
        f"{_time(study, run.unavailability * study.period)} of downtime {per_period(study)}."
        + (where if (~kernel.up).sum() > 1 else "")
    )


def _fleet(study: Study, demand: int) -> Finding:
    confidence, interval = study.spec.confidence, study.interval
    if (needed := fleet.required(demand, study.availability, confidence)) is None:
        return Finding(f"No fleet keeps {counted(demand, 'asset')} up.")
    text = f"To have {demand:,} up for {percent(confidence)} of the time takes {counted(needed, 'asset')}."
    if interval and (most := fleet.required(demand, interval.low, confidence)) != needed:
        text += f" At the low end of the availability's interval it takes {most:,}." if most else ""
    if not study.evidence:
        return Finding(text)
    size = study.evidence.log.fleet
    met = percent(fleet.chance_of_meeting(demand, size, study.availability))
    if needed > size:
        return Finding(
            f"Add {counted(needed - size, 'asset')}. {text} The {size:,} in the log manage {met}.", action=True
        )
    return Finding(f"{text} The {size:,} in the log are enough, with {met}.")


def _levers(study: Study) -> Iterator[Finding]:
    ranked = sorted((lever for lever in study.levers if (lever.gain or 0) > 0), key=lambda lever: -(lever.gain or 0))
    waits = [lever for lever in ranked if lever.kind == "sojourn" and lever.target is None and lever.slope < 0]
    branches = [lever for lever in ranked if lever.kind == "branch"]

    def saved(lever: Lever) -> str:
        return _time(study, (lever.gain or 0) * study.period)

    def effect(lever: Lever) -> str:
        return f"{lever_change(lever)} saves {saved(lever)} of downtime per asset {per_period(study)}."

    for lever in waits[:1]:
        now = _time(study, study.kernel.mean_stay[lever.state])
        then = listing(f'"{study.kernel.states[each.state]}" ({saved(each)})' for each in waits[1:3])
        more = f" Next in line: {then}." if then else ""
        yield Finding(f"Shorten the {lever_name(study, lever)} from {now}: {effect(lever)}{more}", action=True)
    for lever in branches[:1]:
        yield Finding(f"Prevent {lever_name(study, lever)}: {effect(lever)}", action=True)


def _weak_points(evidence: Evidence) -> str:
    named = [(name, time) for name, time, _ in evidence.causes if name != NO_CAUSE]
    shares = np.cumsum([time for _, time in named]) / sum(time for _, time, _ in evidence.causes)
    few = min(int(np.searchsorted(shares, 0.8 * shares[-1])) + 1, 3)
    blank = f" For {percent(1 - shares[-1])} no cause is given." if len(named) < len(evidence.causes) else ""
    return (
        f"Look into {quoted(name for name, _ in named[:few])} first: {percent(shares[few - 1])} of the downtime.{blank}"
    )


def _outlook(study: Study) -> Iterator[str]:
    kernel, shares, later = study.kernel, study.run.shares, f"{_time(study, study.step or 0)} later"
    for side in (kernel.up, ~kernel.up):
        state = kernel.start if side[kernel.start] else int((shares * side).argmax())
        if side[state] and kernel.mean_stay[state] and not kernel.final[state]:
            row, name = study.after_step[state], kernel.states[state]
            same = f', and in "{name}" with {percent(row[state])}' if side.sum() > 1 or not kernel.up[state] else ""
            yield (
                f'An asset now in "{name}" is up {later} with a chance of '
                f"{percent(min(row[kernel.up].sum(), 1.0))}{same}."
            )
            if abs((seen := study.observed_step[state, kernel.up].sum()) - row[kernel.up].sum()) > 0.03:
                yield f"In the log itself it was up in {percent(seen)} of such cases."


def _assets(study: Study, evidence: Evidence) -> Finding:
    log, (time, downtime, _) = evidence.log, evidence.assets
    tests = [evidence.tests[name] for name in ("homogeneity", "sojourn_homogeneity")]
    down = downtime / time
    if evidence.outliers:
        ordered = sorted(evidence.outliers, key=lambda each: -down[each.asset])
        worse = [each for each in ordered if down[each.asset] > downtime.sum() / time.sum()]
        first = ordered[0]
        differ = "differs" if len(ordered) == 1 else "differ"
        text = f"{len(ordered):,} of {counted(log.fleet, 'asset')} {differ} from the rest by more than chance."
        example = (
            f' "{log.assets[first.asset]}" is up {percent(1 - down[first.asset])} of the time; it '
            f"{difference(evidence, first, study.context.time_unit)}."
        )
        if not worse:
            return Finding(f"{text} None of these is less available than the fleet.{example}")
        return Finding(f"Examine {quoted((log.assets[each.asset] for each in worse), 6)}. {text}{example}", action=True)
    if any(map(rejected, tests)):
        return Finding("The assets are not all alike, but no single one stands out by more than chance allows.")
    if all(test.p is None for test in tests):
        return Finding("The log cannot tell whether assets differ: it has too few of them, or too few changes.")
    return Finding("There is no sign that assets differ by more than chance, so one model serves the fleet.")


def _model(evidence: Evidence) -> Iterator[str]:
    outcome, log = evidence.tests["exponential"], evidence.log
    if outcome.p is None:
        yield "The log has too few whole stays to tell whether a plain Markov model would do."
    elif rejected(outcome):
        yield (
            "A plain Markov model is not enough for short-term questions: stays in "
            f"{quoted(log.not_exponential(), 4)} are not exponential."
        )
        yield "It would still give the same long-run availability."
    else:
        yield (
            "There is no sign that stays are other than exponential, so a plain Markov model (markov with log) would "
            "do."
        )
