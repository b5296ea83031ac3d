"""The state of every leaf at a time, with no repair."""

from collections.abc import Sequence

import numpy as np

from maint_plugins.koon import convolution, evaluation
from maint_plugins.koon.convolution import Life
from maint_plugins.koon.modules import Leaf, Module, decompose
from maint_plugins.koon.spec import in_turn, likeness
from maint_plugins.koon.survival import Survival
from maintcli.numerics import Array
from maintcli.plant import Component, Exponential, Gate, Member, System


def units(count: int, works: Array, fails: Array, common_cause: float = 0.0) -> Array:
    """[number working, case], from the chances of one unit. A common cause takes its share of the failure rate."""
    if not common_cause:
        return evaluation.binomial(count, works, fails)
    with np.errstate(divide="ignore"):
        log_works = np.maximum(np.where(fails < 0.5, np.log1p(-fails), np.log(works)), -1e300)
    alone, together = (1 - common_cause) * log_works, common_cause * log_works
    state = np.exp(together) * evaluation.binomial(count, np.exp(alone), -np.expm1(alone))
    state[0] -= np.expm1(together)
    return np.asarray(state)


def unit_chances(component: Component, times: Array) -> tuple[Array, Array]:
    if component.life:
        return component.life.tails(times)
    works, fails = component.chances or (0.0, 1.0)
    return np.full(len(times), works), np.full(len(times), fails)


class Lives:
    def __init__(self, system: System) -> None:
        self._system = system
        self._standbys: dict[Gate, Survival] = {}
        self._sums: dict[tuple[Life, Life], Life] = {}
        self._blocks: dict[object, Life] = {}

    def of(self, module: Module) -> Survival:
        return Survival(lambda times: evaluation.in_batches(module, self.state, times))

    def state(self, leaf: Leaf, times: Array) -> Array:
        if isinstance(leaf.member, Gate):
            if leaf.member not in self._standbys:
                self._standbys[leaf.member] = self._standby(leaf.member)
            return self._standbys[leaf.member].chances(times)
        component = self._system.components[leaf.member]
        return units(leaf.size, *unit_chances(component, times), component.common_cause)

    def alike_in_standby(self, component: Component, k: int, count: int) -> Survival:
        """`count` units of which k run. A common cause takes the waiting ones too."""
        assert component.life
        share, rate = component.common_cause, component.life.constant_rate or 0.0
        life = Exponential(1 / (rate * max(1 - share, 1e-100))) if rate else component.life
        alone = self._running([life] * k, life, count - k)

        def chances(times: Array) -> Array:
            within, beyond = alone.chances(times)
            exposure = -np.minimum(share * rate * times, 1e4)
            return np.array([within - beyond * np.expm1(exposure), beyond * np.exp(exposure)])

        return Survival(chances) if share else alone

    def _standby(self, gate: Gate) -> Survival:
        if len(gate.members) == 1 and isinstance(name := gate.members[0], str):
            return self.alike_in_standby(self._system.components[name], gate.k, gate.size)
        if gate.k > 1:
            lives = [self._life(member) for member in in_turn(gate, self._system)]
            return self._running(lives[: gate.k], lives[-1], gate.size - gate.k)
        total, *others = (life for member in gate.members for life in self._one_after_another(member))
        for life in others:
            total = self._added(total, life)
        return Survival(lambda times: np.array(total.tails(times)[::-1]))

    def _one_after_another(self, member: Member) -> list[Life]:
        component = self._system.components[member] if isinstance(member, str) else None
        if component and component.common_cause:
            return [self.alike_in_standby(component, 1, component.count)]
        return [self._life(member)] * (component.count if component else 1)

    def _life(self, member: Member) -> Life:
        if isinstance(member, str):
            life = self._system.components[member].life
            assert life
            return life
        key = likeness(member, self._system)
        if key not in self._blocks:
            self._blocks[key] = self.of(decompose(member, self._system))
        return self._blocks[key]

    def _added(self, first: Life, second: Life) -> Life:
        if (first, second) not in self._sums:
            self._sums[first, second] = convolution.added(first, second)
        return self._sums[first, second]

    def _running(self, first: Sequence[Life], spare: Life, spares: int) -> Survival:
        """Each place uses up units on its own, and the block is down once they need more than there are."""
        until: dict[Life, list[Life]] = {life: [life] for life in first}
        for sums in until.values():
            for _ in range(spares):
                sums.append(self._added(sums[-1], spare))

        def chances(times: Array) -> Array:
            demands = {life: _demand(sums, times) for life, sums in until.items()}
            total = demands[first[0]]
            for life in first[1:]:
                total = _together(total, demands[life])
            return np.array([total[-1], total[:-1].sum(0)])

        return Survival(chances)


def _demand(sums: Sequence[Life], times: Array) -> Array:
    """[failures so far, time] in one place; the last row is for more than there are spares."""
    beyond, within = np.array([life.tails(times) for life in sums]).transpose(1, 0, 2)
    exactly = np.where(within[:-1] < 0.5, -np.diff(within, axis=0), np.diff(beyond, axis=0))
    return np.vstack([beyond[:1], np.maximum(exactly, 0), within[-1:]])


def _together(first: Array, second: Array) -> Array:
    total = np.zeros((2 * len(first), first.shape[1]))
    for count, chance in enumerate(first):
        total[count : count + len(second)] += chance * second
    return np.vstack([total[: len(first) - 1], total[len(first) - 1 :].sum(0)])
