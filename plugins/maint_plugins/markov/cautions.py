"""The warnings and assumptions of a result."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from maint_plugins.markov import sensitivity
from maint_plugins.markov.leaks import BEGUN, Leak
from maint_plugins.markov.levers import distorted
from maint_plugins.markov.spec import MarkovSpec
from maint_plugins.markov.study import Study
from maint_plugins.markov.typed import rate_of, route
from maint_plugins.markov.words import Words
from maintcli.plugin import listing, nearest, percent, short_of_one

START_MATTERS = 0.05
_BASES = {"transition": "each time a priced transition is made", "entry": "on each entry into a priced state"}


def about_typing(spec: MarkovSpec, study: Study) -> Iterator[str]:
    if off := [f'"{route(way)}"' for way in spec.transitions if not rate_of(way)]:
        yield f"A rate of 0 switches off {listing(off)}."
    for way, count in Counter(spec.transitions).items():
        if count > 1:
            yield f'The transition "{route(way)}" stands {count} times, word for word. Its rates were added.'
    unreached = np.flatnonzero(~study.classes.reached)
    if len(unreached):
        yield (
            f"{_states(study, unreached)} cannot be reached from {_states(study, [study.chain.start])}, "
            f"and so counts for nothing.{_misspelt(study, unreached)}"
        )
    if study.chain.up.all():
        yield "Every state is listed as up, so the system cannot fail."
    if not study.chain.up[study.chain.start]:
        yield "The system starts in a down state, so its reliability and its time to first failure are 0."


def about_endings(study: Study) -> Iterator[str]:
    closed, passing = study.classes.closed, study.classes.passing
    dead_ends = [states[0] for states in closed if len(states) == 1 and len(passing)]
    if len(closed) > 1:
        chances = study.long_run.endings
        endings = (
            f"{_states(study, states)} ({percent(short_of_one(chance, 1))})"
            for states, chance in zip(closed, chances, strict=True)
        )
        yield (
            f"The long run depends on the start, and on chance. From {_states(study, [study.chain.start])} the "
            f"system ends for good in one of {len(closed)} sets of states: {listing(endings)}. Long-run figures are "
            "averages over these endings, which no single system will see. Mean up and down times are those of the "
            f"endings that go on failing and being repaired.{_misspelt(study, dead_ends)}"
        )
    elif dead_ends:
        yield (
            f"{_states(study, dead_ends)} is absorbing: no transition leaves it, so the system ends there. The "
            "long-run figures describe only that end; read the figures over time, or add the way out."
            f"{_misspelt(study, dead_ends)}"
        )
    elif len(passing):
        yield f"The system leaves {_states(study, passing)} for good, so the long-run figures take no account of that."
    can_fail = (study.classes.reached & ~study.chain.up).any()
    if can_fail and not study.life.certain:
        yield "The system may reach up states from which it never fails, so it has no mean time to first failure."
    elif study.life.certain and math.isinf(study.mttf):
        yield "The system can fail, but its mean time to failure is too long for a computer's numbers (above 1e308)."


def about_leaks(study: Study, leaks: list[Leak], words: Words) -> Iterator[str]:
    if not leaks:
        return
    measures = list(dict.fromkeys(leak.measure for leak in leaks))
    states = _states(study, sorted({leak.state for leak in leaks}))
    as_typed = listing(words.total(measure, study.rate(measure)) for measure in measures)
    begun = listing(words.total(measure, study.rate(BEGUN[measure])) for measure in measures)
    marked = np.any([distorted(study, leaks, measure) for measure in measures], axis=0)
    names = listing(f'"{study.chain.parameters[index].name}"' for index in np.flatnonzero(marked).tolist())
    yield (
        f"Work in {states} is charged on one way out but not on another, so part of it is counted as free. "
        f"Charging all work begun would give {begun} {words.per_period}, not {as_typed}. To do so, use "
        f"{listing(f'entry_{measure}' for measure in measures)} in the table of states; if the other "
        f"way out is truly free, give it {listing(f'{measure} = 0' for measure in measures)}."
    )
    yield (
        f"For that reason, the effects of {names} on {listing(measures)} come from the way of charging: "
        "a faster repair can seem dearer. They are left out of the advice."
    )


def about_start(study: Study, words: Words) -> Iterator[str]:
    """Totals are long-run rates times the horizon, which is wrong for a system that is slow to settle."""
    if words.horizon is None:
        return
    differing = []
    for measure, noun in (
        ("unavailability", " of downtime"),
        ("cost", " in cost"),
        ("labour", ""),
        ("revenue", " in revenue"),
    ):
        if measure in study.course.mean:
            actual, steady = float(study.course.mean[measure][study.at(words.horizon)]), study.rate(measure)
            if abs(actual - steady) > START_MATTERS * max(actual, steady):
                differing.append(f"{words.total(measure, actual)}{noun} (long run: {words.total(measure, steady)})")
    if differing:
        yield (
            f"The long run is a poor guide to the first {words.time(words.horizon, 6)}. Starting in "
            f"{_states(study, [study.chain.start])}, expect {listing(differing)} in that time."
        )


def assumptions(study: Study, words: Words) -> Iterator[str]:
    chain = study.chain
    yield "Every time in a state is exponential: the chance of leaving does not depend on the time spent there."
    yield f"The time to first failure and the figures over time start in {_states(study, [chain.start])}."
    bases = _BASES | {"time": "by the time spent in a priced state"}
    for measure in ("cost", "labour"):
        if used := dict.fromkeys(bases[charge.basis] for charge in chain.charges if charge.measure == measure):
            yield f"{measure.capitalize()} is charged {listing(used)}."
    if chain.charges:
        yield f"Totals are long-run rates times {words.time(words.period, 6)}, with no interest or inflation."
    yield "Each lever is one change with all else held. What it would cost to make the change is not counted."
    if not study.sensitivity.solved_again:
        yield (
            f"This chain is large (above {sensitivity.MOST_STATES} states, or states times parameters above "
            f"{sensitivity.MOST_STATES_TIMES_PARAMETERS:,}). It has exact elasticities of the headline figures only, "
            "none of single states and no second solution 1 % away; the levers are estimated from the elasticities."
        )


def _states(study: Study, states: Iterable[int]) -> str:
    return listing((f'"{study.chain.name(int(state))}"' for state in states), 6)


def _misspelt(study: Study, suspects: Iterable[int]) -> str:
    if study.chain.arcs.size > sensitivity.MOST_STATES:
        return ""
    odd = [study.chain.name(int(state)) for state in suspects]
    others = [name for name in map(study.chain.name, range(study.chain.arcs.size)) if name not in odd]
    for name in odd:
        # States that differ in a number are a series, not a slip.
        alike = (other for other in others if list(filter(str.isdigit, other)) == list(filter(str.isdigit, name)))
        if meant := nearest(name, alike, cutoff=0.85):
            return f' Is "{name}" a misspelling of "{meant}"?'
    return ""
