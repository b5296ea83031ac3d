"""The sentences that a manager acts on."""

import math
from collections.abc import Iterator

from maint_plugins.koon import design
from maint_plugins.koon.design import Pool
from maint_plugins.koon.study import Study
from maintcli.numerics import Array
from maintcli.plugin import Context, listing, percent, quantity, quoted, short_of_one
from maintcli.results import Finding


def up(chances: Array) -> float:
    return short_of_one(chances[1], chances[0])


def down(chances: Array) -> float:
    return short_of_one(chances[0], chances[1])


def moment(study: Study, context: Context) -> str:
    """When the importance and the cut sets hold, as the end of a sentence."""
    kind, time = study.basis
    at = f" at {quantity(time, context.time_unit)}"
    phrases = {"time": at if study.ages else "", "long run": " in the long run, with repair"}
    return phrases.get(kind, f"{at} (the {'B10' if kind == 'b10' else 'median'} life)")


def sentences(study: Study, context: Context) -> Iterator[Finding]:
    yield Finding(" ".join(_situation(study, context)))
    if study.target and study.chances is not None:
        yield from _target(study, context, bool(study.target.met(study.chances)))
    if sum(leaf.size for leaf in study.leaves) > 1 or study.has_standby:
        yield from _weak_points(study, context)
    yield from map(Finding, _common_cause(study))


def _situation(study: Study, context: Context) -> Iterator[str]:
    unit = context.time_unit
    if (chances := study.chances) is not None:
        does = f"lasts {quantity(study.time, unit)} without repair" if study.ages else "works"
        odds = f": it fails 1 time in {quantity(1 / chances[0], digits=2)}" if 1e-12 < chances[0] < 0.1 else ""
        yield f"The system {does} with a chance of {percent(up(chances))}{odds}."
    if study.mttf is not None:
        early = f"one in ten fails within {quantity(study.b10, unit)}" if study.b10 else "over a tenth fail at once"
        yield f"Left unrepaired it lasts {quantity(study.mttf, unit)} on average, and {early}."
    if study.long_run:
        shares = study.long_run[study.root][:, 0]
        yearly = f", and down {quantity(shares[0] * context.year, unit, 3)} a year" if context.year else ""
        yield f"With repair it is up {percent(up(shares))} of the time{yearly}."


def _target(study: Study, context: Context, met: bool) -> Iterator[Finding]:
    assert study.target
    goal, until = percent(study.target.works), study.time_at_target
    if not study.target.fails and not met:
        yield Finding("A target of 100 % cannot be reached with units that can fail, however good or many.")
        return
    holds = f" The system keeps to it for {quantity(until, context.time_unit)}." if until and until < math.inf else ""
    if (needed := study.required_reliability) is not None:
        holds += f" With all units alike, each would need a reliability of {percent(needed)}."
    elif study.has_standby and not study.equal_units:
        holds += " With unlike units in a cold standby, no one reliability for all of them is computed."
    yield Finding(f"The target of {goal} is {'met' if met else 'missed'}.{holds}")
    counts = [(pool, study.required_counts[pool.part]) for pool in study.pools]
    if not met:
        yield from _ways_to_target(study, goal, counts)
    elif fewer := [_count(pool, count) for pool, count in counts if count and count < pool.count]:
        yield Finding(f"It would still be met with {' or '.join(fewer[:3])}.")


def _ways_to_target(study: Study, goal: str, counts: list[tuple[Pool, int | None]]) -> Iterator[Finding]:
    if len(study.leaves) > 1:
        ways = [
            f'"{leaf.name}"{"" if study.component(leaf) else " as a whole"} at {percent(needed)}'
            for leaf, needed in study.required_alone.items()
            if needed is not None
        ]
        if ways:
            yield Finding(f"Improving one component is enough to reach {goal}: {', or '.join(ways[:3])}.", action=True)
        else:
            yield Finding("No one component can reach it, even if it never failed: improve several.")
    if reaching := sorted(
        ((count - pool.count, _count(pool, count)) for pool, count in counts if count), key=lambda way: way[0]
    ):
        yield Finding(
            f"More units reach the target of {goal}: {', or '.join(way for _, way in reaching[:3])}.", action=True
        )
    else:
        yield Finding(" ".join(_out_of_reach(study)).strip())


def _count(pool: Pool, count: int) -> str:
    if pool.is_block:
        return f'{count:,} in "{pool.name}" instead of {pool.count:,}'
    return f'{count:,} of "{pool.name}" in parallel instead of one'


def _out_of_reach(study: Study) -> Iterator[str]:
    assert study.target
    if not any(getattr(block, "voting", False) for block in study.system.blocks) and not study.pools:
        yield "The target cannot be reached by more units in series: each one more is one more to fail."
        return
    tried = {leaf for pool in study.pools for leaf in getattr(pool.part, "leaves", [pool.part])}
    untried = [leaf.name for leaf in study.leaves if leaf not in tried]
    if study.pools:
        pool = min(study.pools, key=lambda pool: study.redundancy.ceiling(pool)[0])
        if study.target.within_reach(ceiling := study.redundancy.ceiling(pool)):
            yield f'Even {design.most_tried(pool):,} units in "{pool.name}" do not reach it; no more were tried.'
        else:
            yield "" if untried else "The target cannot be reached by more units in one place."
            yield f'Any number of units in "{pool.name}" gives at most {percent(up(ceiling))}.'
    if untried:
        yield f"More units in {quoted(untried)} were not tried: raise a count and run the case again."


def _weak_points(study: Study, context: Context) -> Iterator[Finding]:
    if singles := study.single_points:
        names = listing(f'{"any " if leaf.size > 1 else ""}"{leaf.name}"' for leaf in singles)
        points = "points" if len(singles) > 1 else "point"
        yield Finding(f"Single {points} of failure, which alone can stop the system: {names}.")
    else:
        yield Finding("There is no single point of failure among the units.")
    first, *others = study.importance
    if others and first.whole:
        tied = [item.leaf.name for item in study.importance if math.isclose(item.whole or 0, first.whole)]
        if len(tied) == len(study.importance):
            yield Finding("All components matter equally.")
        else:
            never = "none of its units ever" if first.leaf.size > 1 else "it never"
            yield Finding(
                f"Improve {quoted(tied)} first: if {never if len(tied) == 1 else 'one of these never'} failed, the "
                f"chance of being down{moment(study, context)} would fall by {percent(first.whole)} of what it is.",
                action=True,
            )


def _common_cause(study: Study) -> Iterator[str]:
    names = [name for name, component in study.members.items() if component.common_cause and component.count > 1]
    if names and study.chances is not None and study.chances[0]:
        fatal = [leaf.name for leaf in study.leaves if leaf.name in names and study.alone[leaf].given[0, 0] == 1]
        alone = f" In {quoted(fatal)}, one such event stops the system by itself." if fatal else ""
        yield (
            f"Without the common cause in {quoted(names)} the chance of failing would be "
            f"{percent(down(study.without_common_cause()))} instead of {percent(down(study.chances))}.{alone}"
        )
