"""The block diagram of a system, as data."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.koon import lives
from maint_plugins.koon.study import Study
from maintcli.plant import Gate, Member, Network
from maintcli.plugin import percent, short_of_one
from maintcli.results import Arrow, BlockDiagram, Chart, Graph, Group, Node

MOST_BOXES = 40
MOST_BRANCHES = 8
MOST_IN_SERIES = 24
MOST_NETWORKS = 4
MOST_NETWORK_MEMBERS = 20


def diagrams(study: Study, when: str) -> Iterator[Chart]:
    root, drawer = study.system.root, _Drawer(study)
    legend = "Square orange boxes are single points of failure." if study.single_points else ""
    if study.time is not None:
        legend = f"Each box shows the reliability of its unit{when}. {legend}".strip()
    networks = [b for b in study.system.blocks if isinstance(b, Network) and len(b.members) <= MOST_NETWORK_MEMBERS]
    if root not in networks:
        drawn = drawer.part(root, 1)
        for depth in range(2, 8):
            if _boxes(deeper := drawer.part(root, depth)) > MOST_BOXES:
                break
            drawn = deeper
        caption = f"The system works while a way leads from left to right; at k/n, k of n branches must. {legend}"
        if any(count > 1 for count in study.system.mentions.values()):
            caption += " A name in several places is one thing."
        yield BlockDiagram("Block diagram", caption.strip(), Group([drawn]))
    for network in networks[::-1][:MOST_NETWORKS]:
        # "in" comes first, which puts it on the left.
        nodes = [Node("in"), Node("out"), *(drawer.box(member) for member in network.members)]
        arrows = [Arrow((source + 2) % len(nodes), (target + 2) % len(nodes)) for source, target in network.edges]
        caption = f'It works while working members lead from "in" to "out". {legend}'.strip()
        yield Graph(f'Block diagram of "{network.name}"', caption, nodes, arrows)


class _Drawer:
    def __init__(self, study: Study) -> None:
        self._study = study
        self._singles = {leaf.name for leaf in study.single_points}

    def part(self, member: Member, depth: int) -> Group | Node:
        if not isinstance(member, Gate) or not depth:
            return self.box(member)
        in_series = member.k == member.size
        most = MOST_IN_SERIES if in_series else MOST_BRANCHES
        shown = member.size if member.size <= most else most // 2
        parts: list[Group | Node] = []
        for inner in member.members:
            count = self._study.members[inner].count if isinstance(inner, str) else 1
            for number in range(min(count, shown - len(parts))):
                parts.append(self.box(inner, f" #{number + 1}") if count > 1 else self.part(inner, depth - 1))
        if shown < member.size:
            parts.append(Node(f"and {member.size - shown:,} more"))
        rule = f"{member.k}/{member.size}" + (" cold" if member.cold else "")
        return Group(parts, not in_series, rule if member.cold or member.k > 1 else "")

    def box(self, member: Member, suffix: str = "") -> Node:
        if isinstance(member, Gate):
            return Node(member.name or "path", f"{member.k:,} of {member.size:,} needed")
        if isinstance(member, Network):
            return Node(member.name, f"network of {len(member.members):,}")
        detail = ""
        if self._study.time is not None:
            works, fails = lives.unit_chances(self._study.members[member], np.array([self._study.time]))
            detail = percent(short_of_one(works[0], fails[0]))
        return Node(member + suffix, detail, alert=member in self._singles)


def _boxes(part: Group | Node) -> int:
    return 1 if isinstance(part, Node) else sum(map(_boxes, part.parts))
