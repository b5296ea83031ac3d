"""The sentences that a manager acts on."""

import itertools
from collections.abc import Iterator

from maint_plugins.montecarlo import search
from maint_plugins.montecarlo.breakdown import Breakdown
from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.estimates import scaled
from maint_plugins.montecarlo.spec import Intervals
from maint_plugins.montecarlo.study import Outcome, Study
from maint_plugins.montecarlo.words import Words
from maintcli.plugin import estimated, percent, quantity
from maintcli.results import Finding

CLOSE = 0.05


def sentences(study: Study, outcome: Outcome, tally: Breakdown, words: Words) -> Iterator[Finding]:
    if study.spec.plans:
        yield _as_action(study, outcome, words)
        yield from map(Finding, (*_beyond_the_fixed(study, outcome, words), *_latitude(study, outcome, words)))
    yield Finding(" ".join(_situation(study, outcome, words)))
    yield from map(Finding, _drivers(tally, words))


def _as_action(study: Study, outcome: Outcome, words: Words) -> Finding:
    """Its money is profit or cost, never the net result, which counts downtime twice."""
    text, gain, year = _decision(study, outcome, words), outcome.gain, words.context.year
    clear = bool(gain and gain.low > 0 and outcome.chosen != study.unplanned)
    money = None
    if gain and clear and year and words.objective != "availability":
        money = year * (study.gain_in_profit(outcome.chosen) if words.objective == "net" else gain).value
    return Finding(text, study.has_choice or bool(gain and gain.high < 0), money)


def _decision(study: Study, outcome: Outcome, words: Words) -> str:
    plan, gain = words.plan(outcome.chosen), outcome.gain
    if outcome.chosen == study.unplanned:
        return _run_to_failure(outcome, words)
    opening = f"Carry out {plan}" if study.has_choice else f"The plan as given, {plan}"
    if gain is None:
        if any(map(study.pace.worsens, study.pace.wearing_for_ever(study.unplanned))):
            return f"{opening}. Without it the wear would grow without end."
        return (
            f"The figures are for {plan}, but running to failure may well be better: the failure rate does not keep "
            "growing with age. Give a horizon to compare the two."
        )
    if gain.low > 0:
        said = f"{opening}: it is worth {words.worth(gain)} over running to failure."
        if words.objective == "net":
            profit = words.worth(study.gain_in_profit(outcome.chosen))
            said += f" That counts downtime twice, as the net result does; in profit it is {profit}."
        return said
    if gain.high < 0:
        return f"With {plan}, the plant loses {words.worth(scaled(gain, -1))} against running to failure."
    return f"Between {plan} and running to failure, the difference is within the noise: {words.worth(gain)}."


def _run_to_failure(outcome: Outcome, words: Words) -> str:
    if outcome.challenger is None:
        return "Run to failure."
    rival, lead = words.plan(outcome.challenger[0]), outcome.challenger[1]
    if lead.high < 0:
        loss = words.worth(scaled(lead, -1))
        return f"Run to failure. Every plan tried does worse: the best of them, {rival}, loses {loss}."
    return (
        f"Run to failure: the difference is within the noise. The best plan tried, {rival}, gains {words.worth(lead)}."
    )


def _beyond_the_fixed(study: Study, outcome: Outcome, words: Words) -> Iterator[str]:
    fixed = tuple(choice.times[0] if choice.kind == "fixed" else None for choice in study.choices)
    chosen, alone = study.candidates.get(outcome.chosen), study.candidates.get(fixed)
    if chosen and alone and fixed not in (outcome.chosen, study.unplanned):
        yield f"Over the fixed plans alone, the chosen ones gain {words.worth(study.valuation.gain(chosen, alone))}."


def _latitude(study: Study, outcome: Outcome, words: Words) -> Iterator[str]:
    for plan, name in enumerate(study.spec.plans):
        if study.choices[plan].kind != "fixed" and outcome.chosen[plan]:
            times = [candidate[plan] for candidate in as_good(study, outcome.chosen, plan)]
            if len(times) > 1:
                yield (
                    f'For "{name}", any interval from {words.time(times[0])} to '
                    f"{words.time(times[-1])} is about as good."
                )
            elif len(study.choices[plan].times) > 1:
                yield f'For "{name}", no other interval tried is about as good.'


def as_good(study: Study, best: Intervals, plan: int) -> list[Intervals]:
    """The neighbours of the best that lose little of what this plan gains, or nothing that is beyond the noise."""
    samples = {candidate: sample for candidate, sample in study.candidates.items() if sample}
    valuation, without = study.valuation, samples.get(search.with_one(best, plan, None))
    # Against a plant left for dead every plan gains nearly all, so the best plan's own losses set a limit too.
    stake = valuation.shortfall(samples[best])
    allowed = CLOSE * (min(stake, valuation.gain(samples[best], without).value) if without else stake)

    def is_close(candidate: Intervals) -> bool:
        loss = valuation.gain(samples[best], samples[candidate])
        return bool(loss.value <= allowed or loss.low <= 0)

    line = search.along(list(samples), best, plan)
    at = line.index(best)
    return [
        *reversed(list(itertools.takewhile(is_close, line[:at][::-1]))),
        best,
        *itertools.takewhile(is_close, line[at + 1 :]),
    ]


def _situation(study: Study, outcome: Outcome, words: Words) -> Iterator[str]:
    figures = study.valuation.figures(outcome.sample)
    up, down, cost, mean_up = (figures[name] for name in ("availability", "unavailability", "cost_rate", "mean_up"))
    assert up
    assert down
    assert cost
    lead = "The system is then" if study.has_choice else "The system is"
    yield f"{lead} up {estimated(up, style='probability')} of the time."
    if down.value:
        yield f"It is down {words.time(down.value * words.period, 3)} {words.per_period}"
        yield (
            f"in {quantity(words.period * up.value / mean_up.value, digits=3)} stops."
            if mean_up and mean_up.value
            else "in all."
        )
    if cost.value:
        yield f"Maintenance costs {estimated(scaled(cost, words.period), words.context.currency)} {words.per_period}."


def _drivers(tally: Breakdown, words: Words) -> Iterator[str]:
    downtime, cost = (tally.per_period(column).value for column in (records.DOWNTIME, records.COST))
    names = [*tally.components, *tally.pools]
    for column, total, what in ((records.DOWNTIME, downtime, "downtime"), (records.COST, cost, "cost")):
        parts = [tally.per_period(column, row).value for row in range(len(names))]
        if total and len(tally.components) > 1 and sorted(parts)[-1] > 1.05 * sorted(parts)[-2]:
            yield (
                f"The largest part of the {what}, {percent(min(max(parts) / total, 1.0))}, comes from "
                f'"{names[parts.index(max(parts))]}".'
            )
    cures = {
        records.NO_CREW: ("was waiting for a crew", "one more crew"),
        records.NO_SPARE: ("was waiting for a spare", "more stock"),
    }
    for cause, (state, cure) in cures.items():
        if (lost := tally.per_period(records.BLAMED + cause).value) > 0.15 * downtime:
            yield (
                f"For {percent(min(lost / downtime, 1.0))} of the downtime, the unit that stopped the system {state}. "
                f"Run the case with {cure} to see how much of that can be won."
            )
