"""The plant, and the part of it that one analysis is about."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from maintcli.errors import InputError, refusal, suggestion
from maintcli.numerics import Array
from maintcli.plant.distributions import Distribution, Fixed
from maintcli.plant.sections import Block, Component, Spare
from maintcli.plant.structure import Builder, Gate, Member, Network, bottom_up, leads_from, works
from maintcli.wording import percent, quoted


@dataclass(frozen=True)
class Plant:
    """A table that is None has faults, and then no analysis runs."""

    _components: Mapping[str, Component | None] = field(default_factory=dict)
    _blocks: Mapping[str, Block | None] = field(default_factory=dict)
    _spares: Mapping[str, Spare | None] = field(default_factory=dict)
    _sound: bool = True
    asked: set[str] = field(default_factory=set)

    def view(self) -> "Plant":
        """The same plant, with its own note of the systems that were `asked` for."""
        return replace(self, asked=set())

    def sections(self) -> Iterator[tuple[tuple[str, str], Component | Block | Spare]]:
        for heading, parts in (("components", self._components), ("blocks", self._blocks), ("spares", self._spares)):
            yield from (((heading, name), part) for name, part in parts.items() if part)

    def parts(self, name: str) -> dict[tuple[str, str], Component | Block | Spare]:
        """The sections that make up a system; none if there is no such system."""
        try:
            system = self.view().system(name)
        except InputError:
            return {}
        links = [(key, member) for key, block in self._blocks.items() if block for _, member in block.uses()]
        spares = {component.spare for component in system.components.values()}
        used: dict[str, Collection[str | None]] = {
            "components": system.components,
            "blocks": set(leads_from(name, links)),
            "spares": spares,
        }
        return {key: part for key, part in self.sections() if key[1] in used[key[0]]}

    def used(self) -> set[tuple[str, str]]:
        """The keys of the sections in the systems that were asked for."""
        return {key for name in self.asked for key in self.parts(name)}

    def system(self, name: str) -> "System":
        """Raises InputError, with faults under the key `system`, if there is no such system to analyse."""
        if name not in self._components and name not in self._blocks:
            known = [*self._blocks, *self._components]
            cure = suggestion(name, known) if known else "Describe it under [components] and [blocks]."
            raise refusal(f'There is no block or component "{name}".', cure, ("system",))
        if not self._sound:
            raise InputError
        components = {key: table for key, table in self._components.items() if table}
        blocks = {key: table for key, table in self._blocks.items() if table}
        root = Builder(components, blocks).whole(name)
        members = {member for block in bottom_up(root) for member in block.members if isinstance(member, str)}
        effects = [(other, key) for key, c in components.items() for other in (*c.suspends, *c.renews)]
        covered = set(leads_from("", [*(("", member) for member in members), *effects]))
        self.asked.add(name)
        system = System(
            root,
            {key: component for key, component in components.items() if key in covered},
            {key: spare for key, spare in self._spares.items() if spare},
        )
        system._refuse_shared_standby()
        return system


@dataclass(frozen=True)
class System:
    """`components` are the members and whatever suspends or renews them, in the order of [components]."""

    root: Gate | Network
    components: Mapping[str, Component]
    spares: Mapping[str, Spare]

    @cached_property
    def blocks(self) -> Sequence[Gate | Network]:
        """Each after its members; the root is last."""
        return bottom_up(self.root)

    @cached_property
    def standbys(self) -> Sequence[Gate]:
        """The blocks that are cold standbys."""
        return [block for block in self.blocks if isinstance(block, Gate) and block.cold]

    @cached_property
    def mentions(self) -> Mapping[Member, int]:
        """In how many places each member stands."""
        return Counter(member for block in self.blocks for member in block.members)

    def working(self, units: Mapping[str, Array]) -> dict[Member, Array]:
        """From the number of working units of each component, in an array of cases, whether each block works."""
        found: dict[Member, Array] = {**units}  # type: ignore[dict-item]
        for block in self.blocks:
            found[block] = works(block, found)
        return found

    def warnings(self, method: str, honoured: Collection[str]) -> Iterator[str]:
        """What every analysis must say: the component keys that it does not honour, and what is easy to misread."""
        for key, about in Component.model_fields.items():
            ignored = [name for name, c in self.components.items() if getattr(c, key) != about.default]
            if ignored and key not in honoured:
                yield f"{method} takes no account of the key {key} of {quoted(ignored)}."
        for name, component in self.components.items():
            yield from self._below_zero(name, component, honoured)
        if alone := [name for name, c in self.components.items() if c.common_cause and c.count == 1]:
            yield (
                f"The key common_cause of {quoted(alone)} has no effect: it couples only the units of one component. "
                "Give like units as one component with a count."
            )
        exact = [name for name, c in self.components.items() if isinstance(c.life, Fixed) and name in self.mentions]
        if exact:
            yield (
                f"The life of {quoted(exact)} is a bare time, so every unit fails at exactly that age. For a mean "
                'time between failures, write life = { dist = "exponential", mean = ... }.'
            )
        for block in self.blocks:
            yield from self._block_warnings(block)

    def _below_zero(self, name: str, component: Component, honoured: Collection[str]) -> Iterator[str]:
        times = {key: getattr(component, key) for key in ("life", "repair", "warning") if key in honoured}
        if component.spare and "spare" in honoured:
            times["lead time for spares"] = self.spares[component.spare].lead_time
        for key, time in times.items():
            if isinstance(time, Distribution) and time.reaches_below_zero:
                yield (
                    f'The {key} of "{name}" has {percent(time.below_zero)} of its distribution below zero, which '
                    "counts as a time of zero. A Weibull or lognormal distribution has no such part."
                )

    def _block_warnings(self, block: Gate | Network) -> Iterator[str]:
        if isinstance(block, Network):
            names = [member if isinstance(member, str) else member.name for member in block.members] + ["in", "out"]
            edges = [(names[source], names[target]) for source, target in block.edges]
            useful = set(leads_from("in", edges)) & set(leads_from("out", (edge[::-1] for edge in edges)))
            if idle := [name for name in names if name not in useful]:
                yield f'In "{block.name}", no way from "in" to "out" passes {quoted(idle)}. Edges are directed.'
        elif block.name in self.components and block.size > 1:
            yield (
                f'"{block.name}" stands for its {block.size} units, and all are taken to be needed. If fewer are, '
                "put it in a block with parallel, or with k and of."
            )
        elif block.voting and block.size == 1 and _is_named_train(block.members[0]):
            yield f'"{block.name}" has one block as its only member, so it adds no redundancy. Give each train a block.'
        for member, count in Counter(block.members).items():
            if count > 1:
                name = member if isinstance(member, str) else member.name
                yield f'"{name}" stands {count} times in one list, but is one thing. For several units, use count.'

    def _refuse_shared_standby(self) -> None:
        for gate in self.standbys:
            inside = Counter(member for block in bottom_up(gate) for member in block.members)
            shared = [member for member, count in inside.items() if count < self.mentions[member]]
            owners = Counter(part for member in gate.members for part in _parts(member))
            for member in (*shared, *(part for part, count in owners.items() if count > 1)):
                name = member if isinstance(member, str) else member.name
                cause = f'"{name}" waits in the cold standby "{gate.name}", but also serves elsewhere in the system.'
                raise refusal(cause, "Take what is shared out of the standby, and put it in series.", ("system",))


def _is_named_train(member: Member) -> bool:
    return isinstance(member, Gate) and bool(member.name) and member.size > 1


def _parts(member: Member) -> set[Member]:
    return {member} if isinstance(member, str) else {part for block in bottom_up(member) for part in block.members}
