"""A state log or an outage log, as spells that fill each asset's window."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from maintcli.errors import Fault, nearest, suggestion
from maintcli.numerics import Array, reachable
from maintcli.numerics.survival import constant_rate_p
from maintcli.records.clock import Clock
from maintcli.records.spelling import label_key
from maintcli.wording import listing, percent, quoted


@dataclass(frozen=True, eq=False)
class Spells:
    """Stretches of time, by asset and then by time. Assets, states and causes are positions in the log's lists."""

    asset: Array
    state: Array
    start: Array
    end: Array
    cause: Array

    def __getitem__(self, which: Array) -> "Spells":
        return Spells(self.asset[which], self.state[which], self.start[which], self.end[which], self.cause[which])

    @cached_property
    def duration(self) -> Array:
        return np.asarray(self.end - self.start)

    @cached_property
    def first(self) -> Array:
        """Whether a spell is its asset's first, whose beginning was not seen."""
        return np.asarray(np.diff(self.asset, prepend=-1) != 0)

    @cached_property
    def following(self) -> Array:
        """The next state; -1 for an asset's last spell, whose end was not seen."""
        return np.where(np.roll(self.first, -1), -1, np.roll(self.state, -1))

    def merged(self) -> "Spells":
        """With the repeats of a state joined."""
        begins = np.flatnonzero(self.first | (np.diff(self.state, prepend=-1) != 0))
        ends = np.append(begins[1:], len(self.state)) - 1
        return Spells(self.asset[begins], self.state[begins], self.start[begins], self.end[ends], self.cause[begins])


@dataclass(frozen=True, eq=False)
class Log:
    """`rows` keep their causes apart; in `spells` the repeats of a state are one.

    `assets` have rows in the file. The rest of the `fleet` follow them, and never left the state `otherwise`.
    """

    assets: Sequence[str]
    fleet: int
    states: Sequence[str]
    causes: Sequence[str]
    rows: Spells
    spells: Spells
    since: float
    until: float
    clock: Clock

    @cached_property
    def counts(self) -> Array:
        """How often each state was followed by each other."""
        spells, size = self.spells, len(self.states)
        moved = spells.following >= 0
        return np.bincount(spells.state[moved] * size + spells.following[moved], minlength=size**2).reshape(size, size)

    @cached_property
    def exposure(self) -> Array:
        """The time spent in each state, cut spells included."""
        return np.bincount(self.spells.state, self.spells.duration, len(self.states))

    @cached_property
    def cycle(self) -> Array:
        """The states that assets were seen to leave and come back to; of several such groups, the one most used."""
        reach = reachable(self.counts > 0)
        groups = reach & reach.T
        return np.asarray(groups[(groups @ self.exposure * (groups.sum(1) > 1)).argmax()] & (groups.sum(1) > 1))

    def position(self, state: str) -> int | None:
        return {label_key(name): place for place, name in enumerate(self.states)}.get(label_key(state))

    def among(self, names: Sequence[str]) -> Array:
        return np.array([label_key(state) in map(label_key, names) for state in self.states])

    def stays(self, state: int) -> tuple[Array, Array]:
        """The spells in a state whose beginning was seen: their durations, and the next state or -1."""
        return self._stays[state]

    @cached_property
    def _stays(self) -> list[tuple[Array, Array]]:
        """Shortest first, which makes all that is done with them faster."""
        spells = self.spells
        seen = np.flatnonzero(~spells.first & (spells.duration > 0))
        seen = seen[np.argsort(spells.duration[seen])]
        seen = seen[np.argsort(spells.state[seen].astype(np.int16), kind="stable")]
        groups = np.split(seen, np.bincount(spells.state[seen], minlength=len(self.states)).cumsum()[:-1])
        return [(spells.duration[group], spells.following[group]) for group in groups]

    @cached_property
    def constant_rate_p(self) -> list[float | None]:
        """For each state, the p-value of its stays being exponential; None with too few."""
        stays = map(self.stays, range(len(self.states)))
        return [constant_rate_p(durations, following >= 0) for durations, following in stays]

    @property
    def exponential_p(self) -> float | None:
        """The p-value of all stays being exponential, by Bonferroni's rule."""
        tested = [p for p in self.constant_rate_p if p is not None]
        return min(1.0, len(tested) * min(tested)) if tested else None

    def not_exponential(self) -> list[str]:
        """The states that refute it at 5 %, the clearest first."""
        tested = sorted((p, name) for p, name in zip(self.constant_rate_p, self.states, strict=True) if p is not None)
        return [name for p, name in tested if p * len(tested) <= 0.05]

    def faults(self, up: Sequence[str]) -> Iterator[Fault]:
        """What keeps a model of up and down states from being made; under the keys `up` and `log`."""
        for place, name in enumerate(up):
            slip = nearest(name, (state for state in self.states if not any(map(str.isdigit, state))), 0.8)
            if self.position(name) is None and (not self.among(up).any() or self._is_unlisted(slip, up)):
                yield Fault(f'The log has no state "{name}".', suggestion(slip or name, self.states), ("up", place))
        if not self.cycle.any():
            cause = "No asset in the log returns to a state that was left, so the log determines no long run."
            yield Fault(cause, "Give a longer log, or check the columns and the window.", ("log",))
        elif self.among(up).any() and not (self.among(up) & self.cycle).any():
            yield Fault("No asset in the log returns to an up state.", "Check up, or give a longer log.", ("up",))

    def warnings(self, up: Sequence[str]) -> Iterator[str]:
        is_up, names = self.among(up), np.array(self.states, object)
        if absent := [name for name in up if self.position(name) is None]:
            yield f"The log never shows {quoted(absent)}, listed in up. Its states are {quoted(self.states)}."
        for state in names[~is_up]:
            if not any(map(str.isdigit, state)) and (like := nearest(state, names[is_up], 0.85)):
                yield (
                    f'"{state}" counts as down, but looks like "{like}", which is up. If it is the same, add it to up.'
                )
        if is_up.all():
            yield "Every state of the log is listed in up, so nothing counts as downtime."
        if (outside := np.flatnonzero(~self.cycle)).size:
            shares = self.exposure / self.exposure.sum()
            named = listing(f'"{names[state]}" ({percent(shares[state])} of the time)' for state in outside)
            yield (
                f"The model leaves out {named}: the log shows no way both there and back. "
                "The long-run figures hold for assets that stay in the other states."
            )

    def _is_unlisted(self, state: str | None, up: Sequence[str]) -> bool:
        return state is not None and label_key(state) not in map(label_key, up)
