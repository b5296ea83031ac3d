"""The sentences that a manager acts on."""

import math
from collections.abc import Iterator

import numpy as np

from maint_plugins.markov.levers import Lever, ranked
from maint_plugins.markov.study import Study
from maint_plugins.markov.words import Words, step
from maintcli.plugin import listing, percent, quantity, quoted, short_of_one
from maintcli.results import Finding

_RANKS = ("best against downtime", "second against downtime", "third against downtime")
_AIMS = {"profit": "profit", "cost": "cost", "labour": "labour", "mttf": "the time to first failure"}
_HARMS = {"profit": "lowers profit", "cost": "raises cost", "labour": "raises labour"}


def sentences(study: Study, levers: list[Lever], words: Words, crews: int | None) -> Iterator[Finding]:
    if study.unsettled(words.horizon):
        yield Finding(_from_start(study, words))
    yield Finding(" ".join(_situation(study, words)))
    places: list[tuple[Lever, str]] = []
    for lever, rank in zip(ranked(levers, "unavailability"), _RANKS, strict=False):
        tied = places and math.isclose(lever.gains["unavailability"], places[-1][0].gains["unavailability"])
        places.append((lever, "as good against downtime" if tied else rank))
    places += [(lever, f"best for {aim}") for measure, aim in _AIMS.items() for lever in ranked(levers, measure)[:1]]
    titles: dict[Lever, list[str]] = {}
    for lever, title in places:
        titles.setdefault(lever, []).append(title)
    for lever, earned in titles.items():
        best = not {_RANKS[0], "best for profit", "best for cost", "best for the time to first failure"}.isdisjoint(
            earned
        )
        yield Finding(f"{_advice(study, lever, words)} This lever is {listing(earned)}.", best, _money(lever, words))
    yield from map(Finding, _trade_offs(study, levers, words))
    if crews and study.frequency:
        yield from (Finding(text, action=True) for text in _waiting(study, crews))


def _money(lever: Lever, words: Words) -> float | None:
    gain, year = lever.gains.get("profit", lever.gains.get("cost", 0.0)), words.context.year
    return gain * year if year and gain > 0 else None


def _waiting(study: Study, crews: int) -> Iterator[str]:
    chain = study.chain
    queued = sum(chain.failed, np.zeros(chain.arcs.size, np.int32)) > crews
    share = min(float(study.long_run.probability[queued & ~chain.up].sum()) / study.rate("unavailability"), 1.0)
    if share > 0.25:
        order = ", or list first the components that stop the system" if len(chain.failed) > 1 else ""
        yield f"For {percent(share)} of the downtime, more units are down than there are crews. Try one more{order}."


def _from_start(study: Study, words: Words) -> str:
    nouns = {"unavailability": " of downtime", "cost": " in cost", "labour": "", "profit": " in profit"}
    totals = (
        words.total(measure, study.from_start(measure, words.period)) + noun
        for measure, noun in nouns.items()
        if measure in study.sensitivity.value
    )
    return f"In the first {words.time(words.period, 6)}, expect {listing(totals)}."


def _situation(study: Study, words: Words) -> Iterator[str]:
    up, down = study.rate("availability"), study.rate("unavailability")
    if study.frequency:
        stops = f"{quantity(study.frequency * words.period, digits=3)} stops of {words.time(study.mean_stay(False), 3)}"
        downtime = f"{words.total('unavailability', down, 3)} of downtime {words.per_period}"
        spread = (
            f", in {stops} on average" if len(study.classes.closed) == 1 else ", averaged over its possible endings"
        )
        yield f"In the long run the system is up {percent(short_of_one(up, down))} of the time."
        yield f"That leaves {downtime}{spread}."
    elif not down:
        yield "In the long run the system is never down."
    elif not up:
        lasts = f" Its first failure comes after {words.time(study.mttf)} on average." if study.mttf else ""
        after = f", after {words.time(study.time_to_end)} on average" if study.time_to_end else ""
        yield f"The system ends down for good{after}.{lasts}"
    else:
        yield f"The system ends up for good with a chance of {percent(short_of_one(up, down))}, and otherwise down."
    shares = study.long_run.probability * ~study.chain.up
    if study.frequency and (shares > 0).sum() > 1:
        worst = int(shares.argmax())
        amount = words.total("unavailability", shares[worst], 3)
        yield f'The largest part of it, {amount}, is in "{study.chain.name(worst)}".'


def _advice(study: Study, lever: Lever, words: Words) -> str:
    parameter = lever.parameter
    values = f" ({words.value(parameter, lever.factor)} instead of {words.value(parameter)})" if parameter.value else ""
    change = step(parameter, lever.factor)
    subject = f'Making "{parameter.name}" {change}' if parameter.is_time else f'A {change} of "{parameter.name}"'
    about = "" if study.sensitivity.solved_again else "about "
    effects = ", but ".join(filter(None, (_effects(lever, words, sign, about) for sign in (1, -1))))
    period = f"in the first {words.time(words.period, 6)}" if study.sensitivity.from_start else words.per_period
    parts = [f"{effects} {period}"] if effects else []
    if lever.gains.get("mttf", 0) > 0:
        parts.append(f"adds {words.time(lever.gains['mttf'], 3)} to the time to first failure")
    return f"{subject}{values} {', and '.join(parts)}."


def _effects(lever: Lever, words: Words, sign: int, about: str) -> str:
    amounts = {m: about + words.total(m, abs(gain), 3) for m, gain in lever.gains.items() if gain * sign > 0}
    nouns = {"unavailability": " of downtime", "cost": " in cost", "labour": ""}
    items = [amounts[measure] + noun for measure, noun in nouns.items() if measure in amounts]
    parts = [f"{'saves' if sign > 0 else 'adds'} {listing(items)}"] if items else []
    if "profit" in amounts:
        parts.append(f"{'raises' if sign > 0 else 'lowers'} profit by {amounts['profit']}")
    return ", and ".join(parts)


def _hurts(study: Study, lever: Lever, measure: str) -> bool:
    """By enough to mention."""
    return measure in lever.gains and lever.gains[measure] < -1e-4 * abs(study.rate(measure))


def _trade_offs(study: Study, levers: list[Lever], words: Words) -> Iterator[str]:
    """Changes that cut downtime at a price; then others that gain money with more labour."""
    money = "profit" if "profit" in study.sensitivity.value else "cost"
    others = [lever for lever in levers if lever.gains["unavailability"] <= 0]
    for helped, among, at_risk in (("unavailability", levers, (money, "labour")), (money, others, ("labour",))):
        torn = [lever for lever in ranked(among, helped) if any(_hurts(study, lever, m) for m in at_risk)]
        if not torn:
            continue
        names = quoted((lever.parameter.name for lever in torn), 4)
        first, hurt = torn[0], [m for m in at_risk if _hurts(study, torn[0], m)]
        prices = (f"{_HARMS[m]} by {quantity(-first.gains[m] / first.gains[helped], words.unit(m), 3)}" for m in hurt)
        aim, gained = ("Less downtime", "of downtime saved") if helped == "unavailability" else ("More money", "gained")
        yield (
            f"{aim} has a price with {names}. Each {words.unit(helped)} {gained} through "
            f'"{first.parameter.name}" {listing(prices)}.'
        )
