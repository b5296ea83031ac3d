"""The decision diagram of a directed network, loops and all, without listing its paths.

Members are decided one at a time. One that has failed is removed; one that works is bridged, by linking all that
leads to it with all that it leads to. What is left is a smaller network, and equal ones are followed only once.
"""

from collections.abc import Sequence

from maint_plugins.koon.diagram import FALSE, TRUE, Diagrams

# What "in" leads to, and the changed links of the undecided members, all as sets of bits.
Rest = tuple[int, tuple[tuple[int, int], ...]]


def connects(diagrams: Diagrams, members: Sequence[int], edges: Sequence[tuple[int, int]]) -> int:
    """`members` are functions; in `edges`, "in" and "out" are the two positions after the last."""
    count = len(members)
    ahead, behind = [0] * (count + 2), [list[int]() for _ in range(count + 2)]
    for source, target in edges:
        if target not in (source, count) and source != count + 1:
            ahead[source] |= 1 << target
            behind[target].append(source)
    out, undecided = 1 << (count + 1), (1 << count) - 1
    rests: list[Rest] = [(ahead[count], ())]
    decisions = []
    for member in sorted(range(count), key=lambda position: diagrams.deepest(members[position])):
        undecided ^= 1 << member
        sources = {source: ahead[source] for source in behind[member] if undecided >> source & 1}
        following: dict[Rest, int] = {}
        rows = []
        for start, changed in rests:
            links = sources | dict(changed)
            onward = links.pop(member, ahead[member])
            diagrams.spend(1 + len(links) // 2)
            outcomes = (_decided(start, links, member, bridge, undecided, out) for bridge in (0, onward))
            rows.append([o if isinstance(o, int) else 2 + following.setdefault(o, len(following)) for o in outcomes])
        decisions.append((members[member], rows))
        rests = list(following)
    functions = [FALSE, TRUE]
    for works, rows in reversed(decisions):
        functions[2:] = [diagrams.choose(works, functions[up], functions[down]) for down, up in rows]
    return functions[2]


def _decided(start: int, links: dict[int, int], member: int, bridge: int, undecided: int, out: int) -> Rest | int:
    start = (start | bridge if start >> member & 1 else start) & (undecided | out)
    if start & out or not start:
        return TRUE if start else FALSE
    # A link to what "in" leads to anyway adds nothing, nor does any beside a link to "out".
    useful = undecided & ~start | out
    changed = []
    for source in sorted(links):
        targets = (links[source] | bridge if links[source] >> member & 1 else links[source]) & useful
        changed.append((source, out if targets & out else targets & ~(1 << source)))
    return start, tuple(changed)
