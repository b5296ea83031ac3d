"""The blocks of a system as the engine's nodes and vertices."""

from collections.abc import Iterable

import numpy as np

from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.engine.records import NOBODY
from maintcli.plant import Gate, Member, Network, System


class Layout:
    """`lists` gathers every list of numbers that a record points into."""

    def __init__(self, system: System) -> None:
        # What is in a cold standby is used nowhere else, so its blocks stand together, just before it.
        self.number: dict[Member, int] = {member: n for n, member in enumerate([*system.components, *system.blocks])}
        self.lists: list[int] = []
        self.nodes = np.zeros(len(self.number), records.NODE)
        self.nodes["first_inside"] = NOBODY
        self.nodes["size"][: len(system.components)] = [component.count for component in system.components.values()]
        self.standby_of: dict[Member, int] = {}
        self._parents: list[list[int]] = [[] for _ in self.number]
        self._vertices: list[tuple[int, ...]] = []
        for block in system.blocks:
            self._add_gate(block) if isinstance(block, Gate) else self._add_network(block)
        for node, parents in zip(self.nodes, self._parents, strict=True):
            node["parents_from"], node["parents_to"] = self.add(parents)
        self._mark_standbys(system)
        self.vertices = np.array(self._vertices, records.VERTEX)

    def add(self, numbers: Iterable[int]) -> tuple[int, int]:
        first = len(self.lists)
        self.lists += numbers
        return first, len(self.lists)

    def _add_gate(self, gate: Gate) -> None:
        node = self.nodes[self.number[gate]]
        node["size"], node["k"], node["is_cold"] = gate.size, gate.k, gate.cold
        node["members_from"], node["members_to"] = self.add(self.number[member] for member in gate.members)
        for member in gate.members:
            self._parents[self.number[member]] += (self.number[gate], 0)

    def _add_network(self, network: Network) -> None:
        node = self.nodes[self.number[network]]
        first = len(self._vertices)
        entry = len(network.members)
        node["is_network"], node["members_from"], node["members_to"] = 1, first, first + entry + 2
        ahead: list[list[int]] = [[] for _ in range(entry + 2)]
        for source, target in network.edges:
            if target != entry:
                ahead[source].append(first + target)
        numbers = [self.number[member] for member in network.members]
        self._vertices += ((n, *self.add(targets), 0, 0) for n, targets in zip([*numbers, 0, 0], ahead, strict=True))
        for position, number in enumerate(numbers):
            self._parents[number] += (self.number[network], first + position)

    def _mark_standbys(self, system: System) -> None:
        for block in reversed(system.blocks):
            if isinstance(block, Gate) and block.cold:
                self.standby_of.setdefault(block, self.number[block])
            if block in self.standby_of:
                self.nodes[self.standby_of[block]]["first_inside"] = self.number[block]
                self.standby_of |= dict.fromkeys(block.members, self.standby_of[block])
