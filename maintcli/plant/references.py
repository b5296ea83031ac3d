"""Faults between the tables of a plant: unknown names, loops, and blocks that can never work."""

import graphlib
from collections.abc import Collection, Iterator, Mapping

from maintcli import limits
from maintcli.errors import Fault, suggestion
from maintcli.plant.sections import Block, Component
from maintcli.plant.structure import leads_from


def faults(
    components: Mapping[str, Component | None], blocks: Mapping[str, Block | None], spares: Collection[str]
) -> Iterator[Fault]:
    """A table that is None has faults of its own: its name counts, and nothing else."""
    for name, component in components.items():
        if component:
            yield from (f.under("components", name) for f in _component(name, component, components, spares))
    for name, block in blocks.items():
        if name in components:
            yield Fault(f'"{name}" is both a component and a block.', "Rename one.", ("blocks", name))
        if block:
            yield from (fault.under("blocks", name) for fault in _block(block, components, blocks))
    yield from _nesting({name: [m for _, m in block.uses() if m in blocks] for name, block in blocks.items() if block})


def _component(
    name: str, component: Component, components: Collection[str], spares: Collection[str]
) -> Iterator[Fault]:
    if component.spare is not None and component.spare not in spares:
        cure = suggestion(component.spare, spares) if spares else f"Add a table [spares.{component.spare}]."
        yield Fault(f'There is no spare pool "{component.spare}".', cure, ("spare",))
    for key in ("suspends", "renews"):
        for position, other in enumerate(getattr(component, key)):
            if other == name:
                yield Fault(f'"{name}" {key} itself.', "List only other components.", (key, position))
            elif other not in components:
                yield Fault(f'There is no component "{other}".', suggestion(other, components), (key, position))


def _block(block: Block, components: Mapping[str, Component | None], blocks: Collection[str]) -> Iterator[Fault]:
    unknown = {name: key for key, name in block.uses() if name not in components and name not in blocks}
    for name, key in unknown.items():
        known = [*components, *blocks, *(("in", "out") if block.edges else ())]
        yield Fault(f'There is no component or block "{name}".', suggestion(name, known), key)
    if unknown:
        return
    if block.k and block.of and all(components.get(name, True) for name in block.of):
        size = sum(component.count if (component := components.get(name)) else 1 for name in block.of)
        if block.k > size:
            cure = "Lower k, add members, or raise a member's count."
            yield Fault(f"It needs {block.k} working members, but has only {size}.", cure, ("k",))
    if block.edges and "out" not in leads_from("in", block.edges):
        cure = 'Each edge is ["from", "to"], and works in that direction only.'
        yield Fault('No chain of edges leads from "in" to "out".', cure, ("edges",))
    if block.edges and any(end in components or end in blocks for end in ("in", "out")):
        yield Fault('"in" and "out" are the ends of a network.', "Rename the member of that name.", ("edges",))


def _nesting(inside: Mapping[str, list[str]]) -> Iterator[Fault]:
    depth: dict[str, int] = {}
    try:
        for name in graphlib.TopologicalSorter(inside).static_order():
            depth[name] = 1 + max((depth[member] for member in inside.get(name, ())), default=0)
            if depth[name] > limits.NESTING:
                cure = "List the members of nested series or parallel blocks in one block."
                yield Fault(f"Blocks are nested more than {limits.NESTING} deep.", cure, ("blocks", name))
                return
    except graphlib.CycleError as error:
        loop = error.args[1][::-1]
        yield Fault(f"A block holds itself: {' holds '.join(loop)}.", "Take one out of the other.", ("blocks", loop[0]))
