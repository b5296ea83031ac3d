"""Blocks in the two forms that analyses work on. A member that stands in several places is one object."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from maintcli.numerics import Array
from maintcli.plant.sections import Block, Component


@dataclass(frozen=True, eq=False, repr=False)
class Gate:
    """Works while `k` of its `size` members do, each unit of a component being one. If `cold`, only k run.

    A gate that is not `voting` was written as a series: a further unit would be needed too.
    """

    name: str
    k: int
    size: int
    members: tuple["Member", ...]
    cold: bool = False
    voting: bool = True


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Works while working members link "in" to "out".

    In `edges`, a member is its position; "in" and "out" are the two numbers after the last. Every member is one
    thing: a component of several units is wrapped in a gate that needs them all.
    """

    name: str
    members: tuple["Member", ...]
    edges: tuple[tuple[int, int], ...]


Member = Gate | Network | str


class Builder:
    def __init__(self, components: Mapping[str, Component], blocks: Mapping[str, Block]) -> None:
        self._components, self._blocks = components, blocks
        self._built: dict[str, Gate | Network] = {}

    def whole(self, name: str) -> Gate | Network:
        if name not in self._built:
            self._built[name] = self._block(name) if name in self._blocks else self._gate(name, [name])
        return self._built[name]

    def _block(self, name: str) -> Gate | Network:
        block = self._blocks[name]
        if block.edges:
            return self._network(name, block.edges)
        if block.paths:
            return Gate(name, 1, len(block.paths), tuple(self._gate("", path) for path in block.paths))
        k = 1 if block.parallel else block.k
        return self._gate(name, block.series or block.parallel or block.of or (), k, block.standby == "cold")

    def _gate(self, name: str, names: Iterable[str], k: int | None = None, cold: bool = False) -> Gate:
        members = tuple(self.whole(member) if member in self._blocks else member for member in names)
        size = sum(self._components[member].count if isinstance(member, str) else 1 for member in members)
        return Gate(name, k or size, size, members, cold and k != size, voting=k is not None)

    def _network(self, name: str, edges: list[list[str]]) -> Network:
        names = list(dict.fromkeys(end for edge in edges for end in edge if end not in ("in", "out")))
        position = {end: index for index, end in enumerate([*names, "in", "out"])}
        single = {end for end in names if end in self._components and self._components[end].count == 1}
        members = tuple(end if end in single else self.whole(end) for end in names)
        return Network(name, members, tuple(dict.fromkeys((position[a], position[b]) for a, b in edges)))


def works(block: Gate | Network, working: Mapping[Member, Array]) -> NDArray[np.bool_]:
    """For arrays of cases, given how many units of each member work."""
    members = [working[member] for member in block.members]
    if isinstance(block, Gate):
        return np.asarray(sum(members, np.zeros(len(members[0]), np.int32)) >= block.k)
    passable = [*(member > 0 for member in members), False, True]
    reached = np.zeros((len(passable), len(members[0])), bool)
    reached[-2] = True
    count = 0
    while count < (count := int(np.count_nonzero(reached))):
        for source, target in block.edges:
            reached[target] |= reached[source] & passable[target]
    return np.asarray(reached[-1])


def bottom_up(root: Gate | Network) -> list[Gate | Network]:
    """Every block under the root once, each after its members."""
    done: dict[Gate | Network, None] = {}

    def visit(block: Gate | Network) -> None:
        for member in block.members:
            if not isinstance(member, str) and member not in done:
                visit(member)
        done[block] = None

    visit(root)
    return list(done)


def leads_from(start: str, edges: Iterable[Iterable[str]]) -> Iterator[str]:
    """The names that directed edges lead to from `start`, itself included."""
    ahead: dict[str, list[str]] = {}
    for source, target in edges:
        ahead.setdefault(source, []).append(target)
    seen, waiting = {start}, [start]
    while waiting:
        yield (name := waiting.pop())
        fresh = set(ahead.get(name, ())) - seen
        seen |= fresh
        waiting += fresh
