"""The warnings and assumptions of a result."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from maint_plugins.markov import sensitivity
from maint_plugins.markov.leaks import BEGUN, Leak
from maint_plugins.markov.levers import distorted
from maint_plugins.markov.spec import MarkovSpec
from maint_plugins.markov.study import Study
from maint_plugins.markov.words import Words
from maintcli.plugin import listing, percent, quoted, short_of_one

_BASES = {"transition": "each time a priced transition is made", "entry": "on each entry into a priced state"}


def about_states(study: Study) -> Iterator[str]:
    unreached = np.flatnonzero(~study.classes.reached)
    if len(unreached) and not study.chain.failed:
        yield (
            f"{_states(study, unreached)} cannot be reached from {_states(study, [study.chain.start])}, "
            f"and so counts for nothing."
        )
    if study.chain.up.all():
        yield "Every state is up, so the system cannot fail."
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
            f"endings that go on failing and being repaired."
        )
    elif dead_ends:
        yield (
            f"{_states(study, dead_ends)} is absorbing: no transition leaves it, so the system ends there. The "
            "long-run figures describe only that end; read the figures over time, or add the way out."
        )
    elif len(passing):
        yield f"The system leaves {_states(study, passing)} for good, so the long-run figures take no account of that."
    can_fail = (study.classes.reached & ~study.chain.up).any()
    if can_fail and not study.life.certain:
        yield "The system may reach up states from which it never fails, so it has no mean time to first failure."
    elif study.life.certain and math.isinf(study.mttf):
        yield "The system can fail, but its mean time to failure is too long for a computer's numbers (above 1e308)."


def about_leaks(study: Study, leaks: list[Leak], words: Words) -> Iterator[str]:
    if not any(study.rate(BEGUN[leak.measure]) for leak in leaks):
        return
    measures = list(dict.fromkeys(leak.measure for leak in leaks))
    states = _states(study, sorted({leak.state for leak in leaks}))
    as_typed = listing(words.total(measure, study.rate(measure)) for measure in measures)
    begun = listing(words.total(measure, study.rate(BEGUN[measure])) for measure in measures)
    marked = np.any([distorted(study, leaks, measure) for measure in measures], axis=0)
    names = quoted(study.chain.parameters[index].name for index in np.flatnonzero(marked).tolist())
    yield (
        f"Work in {states} is charged on one way out but not on another, so part of it may be counted as free. "
        f"Charging all work begun would give {begun} {words.per_period}, not {as_typed}. To do so, use "
        f"{listing(f'entry_{measure}' for measure in measures)} in the table of states; if the other "
        f"way out is truly free, give it {listing(f'{measure} = 0' for measure in measures)}."
    )
    yield (
        f"For that reason, the effects of {names} on {listing(measures)} come from the way of charging: "
        "a faster repair can seem dearer. They are left out of the advice."
    )


def about_time(study: Study, words: Words, times: list[float]) -> Iterator[str]:
    if study.unsettled(words.horizon):
        yield (
            f"The long run is a poor guide to the first {words.time(words.horizon, 6)}: the start still matters. "
            "Use the figures from the start. The tables of states, charges and sensitivity are for the long run"
            + (", and the levers for the horizon." if study.sensitivity.from_start else ", and so are the levers.")
        )
    at = study.at(np.array(times))
    missing = np.isnan(study.course.point["availability"][at]) | np.isnan(study.course.reliability[at])
    if missing.any():
        yield (
            f"Some figures over time are left out from {words.time(min(np.array(times)[missing]))} on: this chain is "
            "so large, and so slow to settle, that they would take too long. The long-run figures are not affected."
        )


def assumptions(spec: MarkovSpec, study: Study, words: Words) -> Iterator[str]:
    chain = study.chain
    yield "Every time in a state is exponential: the chance of leaving does not depend on the time spent there."
    if spec.system:
        yield (
            f"Repairs at a time: {spec.crews:,}. Crews serve units in the order of the components, and "
            "leave a later one for an earlier."
            if spec.crews
            else "No repair waits for a crew."
        )
        yield f"While the system is down, the working units {'rest' if spec.halt_when_down else 'go on ageing'}."
    yield f"The time to first failure and the figures over time start in {_states(study, [chain.start])}."
    in_state = (
        "by the time that a unit is under repair, not waiting" if chain.failed else "by the time in a priced state"
    )
    bases = _BASES | {"time": in_state, "stop": "for each unit that fails"}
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
    return listing((f'"{study.chain.name(int(state))}"' if n < 6 else "" for n, state in enumerate(states)), 6)
