"""A system as a tree of independent modules, each with a decision diagram over its own parts.

A block is a module if nothing under it is used outside it. Dutuit and Rauzy, "A linear-time algorithm to find
modules of fault trees" (1996).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from maint_plugins.koon import layers, network, ordering
from maint_plugins.koon.diagram import MOST_STEPS, Diagrams, deep_recursion
from maint_plugins.koon.layers import Layers, TooLarge
from maint_plugins.koon.spec import components_under
from maintcli.plant import Gate, Member, Network, System

Block = Gate | Network


@dataclass(frozen=True, eq=False)
class Leaf:
    """A component with its `size` units, or a cold standby, which has a life of its own."""

    member: str | Gate
    size: int

    @property
    def name(self) -> str:
        return self.member if isinstance(self.member, str) else self.member.name


@dataclass(frozen=True, eq=False, repr=False)
class Module:
    """Without `diagrams` it is a plain vote among its parts."""

    block: Block
    parts: list["Module | Leaf"]
    layers: Layers
    diagrams: Diagrams | None = None
    function: int = 0
    size: int = 1

    @cached_property
    def minimal_cuts(self) -> int | None:
        """For a module with a diagram, the function that is true for them; None if that takes too long."""
        assert self.diagrams
        self.diagrams.steps_left = MOST_STEPS // 2
        try:
            with deep_recursion(len(self.parts)):
                return self.diagrams.minimal_cuts(self.function)
        except TooLarge:
            return None

    def walk(self) -> Iterator["Module | Leaf"]:
        """Every part below, each before the module that holds it, and then this."""
        for part in self.parts:
            yield from part.walk() if isinstance(part, Module) else (part,)
        yield self

    @property
    def leaves(self) -> list[Leaf]:
        return [part for part in self.walk() if isinstance(part, Leaf)]


def decompose(root: Block, system: System) -> Module:
    splitter = _Splitter(root, system)
    if splitter.is_standby(root):
        return Module(root, [splitter.part(root)], layers.counting([1], 1))
    return splitter.module(root)


class _Splitter:
    def __init__(self, root: Block, system: System) -> None:
        self._system = system
        self._clock = count()
        self._first: dict[Member, int] = {}
        self._last: dict[Member, int] = {}
        self._finished: dict[Block, int] = {}
        self._visit(root)
        spans: dict[Member, tuple[int, int]] = {
            member: (self._first[member], self._last[member]) for member in self._first
        }
        self._modules: set[Block] = set()
        for block, finished in self._finished.items():
            first, last = (pick(spans[m][end] for m in block.members) for end, pick in enumerate((min, max)))
            if self._first[block] < first and last < finished:
                self._modules.add(block)
            spans[block] = (min(first, spans[block][0]), max(last, spans[block][1]))

    def is_standby(self, block: Block) -> bool:
        return isinstance(block, Gate) and block.cold and components_under(block, self._system)[0].life is not None

    def part(self, member: Member) -> Module | Leaf:
        if isinstance(member, str):
            return Leaf(member, self._system.components[member].count)
        return Leaf(member, 1) if isinstance(member, Gate) and self.is_standby(member) else self.module(member)

    def module(self, block: Block) -> Module:
        independent = all(self._is_variable(m) for m in block.members) and len(set(block.members)) == len(block.members)
        if isinstance(block, Gate) and independent:
            parts = [self.part(member) for member in block.members]
            return Module(block, parts, layers.counting([part.size for part in parts], block.k))
        numbers: dict[Member, int] = {}
        ties: list[frozenset[int]] = []
        self._variables(block, numbers, ties, {})
        variables = list(numbers)
        variables = [variables[index] for index in ordering.good_order(len(numbers), ties)]
        parts = [self.part(variable) for variable in variables]
        diagrams = Diagrams([part.size for part in parts])
        known = {
            v: [diagrams.at_least(level, n + 1) for n in range(parts[level].size)] for level, v in enumerate(variables)
        }
        with deep_recursion(len(parts)):
            function = _function(block, diagrams, known)
        return Module(block, parts, diagrams.layers(function), diagrams, function)

    def _visit(self, member: Member) -> None:
        if member not in self._first:
            self._first[member] = next(self._clock)
            if not isinstance(member, str):
                for part in member.members:
                    self._visit(part)
                self._finished[member] = next(self._clock)
        self._last[member] = next(self._clock)

    def _is_variable(self, member: Member) -> bool:
        return isinstance(member, str) or member in self._modules

    def _variables(
        self, block: Block, numbers: dict[Member, int], ties: list[frozenset[int]], under: dict[Member, frozenset[int]]
    ) -> frozenset[int]:
        """Number the variables under a block, and note the ties between them."""
        for member in (member for member in _entry_first(block) if member not in under):
            if isinstance(member, str) or member in self._modules:
                under[member] = frozenset([numbers.setdefault(member, len(numbers))])
            else:
                under[member] = self._variables(member, numbers, ties, under)
        inside = [under[member] for member in block.members]
        ties.append(whole := frozenset().union(*inside))
        if isinstance(block, Network):
            ties += (inside[a] | inside[b] for a, b in block.edges if max(a, b) < len(inside))
        return whole


def _entry_first(block: Block) -> list[Member]:
    if isinstance(block, Gate):
        return list(block.members)
    entries = [b for a, b in block.edges if a == len(block.members) and b < len(block.members)]
    return [block.members[entries[0]], *block.members]


def _function(block: Block, diagrams: Diagrams, known: dict[Member, list[int]]) -> int:
    for member in block.members:
        if member not in known and not isinstance(member, str):
            known[member] = [_function(member, diagrams, known)]
    members = [known[member] for member in block.members]
    if isinstance(block, Gate):
        return diagrams.vote(members, block.k)
    return network.connects(diagrams, [steps[0] for steps in members], block.edges)
