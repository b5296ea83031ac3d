"""A priced Markov chain as flat arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from maintcli.numerics import Array

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True)
class Arcs:
    """Arcs between `size` states. Leading axes of `rate` hold variants of the chain that are solved at once."""

    size: int
    source: Array
    target: Array
    rate: Array

    def flow(self, probability: Array) -> Array:
        return np.asarray(probability[..., self.source] * self.rate)

    def leaving(self, amounts: Array) -> Array:
        """The sum, for each state, of an amount on the arcs that leave it."""
        return np.bincount(self.source, amounts, self.size)

    def matrix(self) -> Array:
        rates = np.zeros((*self.rate.shape[:-1], self.size, self.size), self.rate.dtype)
        np.add.at(rates, (..., self.source, self.target), self.rate)  # type: ignore[arg-type]
        rates[..., range(self.size), range(self.size)] = 0
        return rates

    @cached_property
    def sparse(self) -> "csr_array":
        from scipy.sparse import csr_array

        moves = self.source != self.target
        kept = np.s_[:] if moves.all() else moves
        return csr_array((self.rate[kept], (self.source[kept], self.target[kept])), shape=(self.size, self.size))

    def within(self, states: Array, outside: int | None = None) -> "Part":
        """The chain on `states` alone. An arc that leaves them leads to the state `outside` instead.

        With no `outside`, it leads to one more state, the last, that is never left.
        """
        if len(states) == self.size:
            return Part(self, states, np.s_[:], np.zeros(0, int))
        position = np.full(self.size, -1, np.int32)
        position[states] = np.arange(len(states))
        kept = np.flatnonzero(position[self.source] >= 0)
        target = position[self.target[kept]]
        exits = np.flatnonzero(target < 0)
        target[exits] = len(states) if outside is None else position[outside]
        size = len(states) + (outside is None and len(exits) > 0)
        return Part(Arcs(size, position[self.source[kept]], target, self.rate[..., kept]), states, kept, exits)


@dataclass(frozen=True)
class Part:
    """Some `states` of a chain. `kept` finds its arcs among the whole chain's; `exits`, among its own."""

    arcs: Arcs
    states: Array
    kept: Array | slice
    exits: Array


@dataclass(frozen=True)
class Parameter:
    """A rate or a mean time as typed. `value` is None where several values share its name."""

    name: str
    value: float | None
    is_time: bool


@dataclass(frozen=True)
class Charge:
    """`amount` times `weight`, per unit of time in the states `where`, or each time an arc `where` is taken."""

    measure: str
    item: str
    basis: Literal["transition", "entry", "stop", "time"]
    amount: float
    where: Array | slice
    weight: Array | float = 1.0


@dataclass(frozen=True)
class Reward:
    """What a measure gathers per unit of time in each state, and each time an arc is taken."""

    in_state: Array
    on_arc: Array | None = None

    def rate(self, arcs: Arcs, probability: Array) -> Array:
        on_arcs = 0 if self.on_arc is None else arcs.flow(probability) @ self.on_arc
        return np.asarray(probability @ self.in_state + on_arcs)

    def by_state(self, arcs: Arcs) -> Array:
        return self.in_state if self.on_arc is None else self.in_state + arcs.leaving(arcs.rate * self.on_arc)


@dataclass(frozen=True)
class Chain:
    arcs: Arcs
    up: Array
    start: int
    name: Callable[[int], str]
    parameters: Sequence[Parameter]
    parameter_of_arc: Array
    charges: Sequence[Charge]
    # For a chain made from the plant: per component, how many units have failed in each state.
    failed: Sequence[Array] = ()

    @cached_property
    def powers(self) -> Array:
        """An arc's rate goes with this power of its parameter."""
        return np.array([-1.0 if parameter.is_time else 1.0 for parameter in self.parameters])

    @cached_property
    def rewards(self) -> dict[str, Reward]:
        """Availability, unavailability, and every measure that something is charged to."""
        rewards = {"availability": Reward(self.up.astype(float)), "unavailability": Reward((~self.up).astype(float))}
        for charge in self.charges:
            reward = rewards.get(charge.measure) or Reward(np.zeros(self.arcs.size))
            if charge.basis != "time" and reward.on_arc is None:
                reward = replace(reward, on_arc=np.zeros(len(self.arcs.source)))
            amounts = reward.in_state if charge.basis == "time" or reward.on_arc is None else reward.on_arc
            amounts[charge.where] += charge.amount * charge.weight
            rewards[charge.measure] = reward
        return rewards

    def scaled(self, parameters: Array, factor: complex) -> Arcs:
        """One variant for each of `parameters`, in which that one is multiplied by `factor`."""
        touched = self.parameter_of_arc == parameters[:, None]
        return replace(self.arcs, rate=self.arcs.rate * np.where(touched, factor ** self.powers[parameters, None], 1))
