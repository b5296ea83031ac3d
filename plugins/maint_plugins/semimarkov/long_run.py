"""The long run of a kernel: time shares are the embedded chain's, weighted by the mean stays."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from maint_plugins.semimarkov.kernel import Kernel
from maintcli.numerics import Array, reachable, relative_values, stationary
from maintcli.plugin import Fault, InputError, quoted

LEVER = 0.1
MOST_SOLVED_AGAIN = 30


@dataclass(frozen=True)
class Lever:
    """A stay in `state` (before `target`, if there is one), or the branch from `state` to `target`.

    `slope` is the change of availability with its logarithm; `gain`, that from 10 % in the better direction.
    """

    kind: str
    state: int
    target: int | None
    slope: float
    gain: float | None = None


@dataclass(frozen=True, eq=False)
class LongRun:
    """`entries` are per unit of time. `closed` are the states that last."""

    kernel: Kernel
    closed: Array
    entries: Array

    @cached_property
    def shares(self) -> Array:
        return np.asarray(self.entries * self.kernel.mean_stay)

    @property
    def availability(self) -> float:
        return float(self.shares[self.kernel.up].sum())

    @property
    def unavailability(self) -> float:
        return float(self.shares[~self.kernel.up].sum())

    @property
    def frequency(self) -> float:
        up = self.kernel.up
        return float(self.entries[up] @ self.kernel.probability[np.ix_(up, ~up)].sum(1))

    @cached_property
    def excess(self) -> Array:
        """Per state, what a unit of time in it is above the long-run availability."""
        return np.where(self.kernel.up, self.unavailability, -self.availability)

    @cached_property
    def values(self) -> Array:
        """How much more up time follows the entry into each state than that into the commonest."""
        order = self.closed[np.argsort(-self.entries[self.closed])]
        values = np.zeros(len(self.entries))
        gains = (self.excess * self.kernel.mean_stay)[order, None]
        values[order] = relative_values(self.kernel.probability[np.ix_(order, order)], gains)[:, 0]
        return values


def solve(kernel: Kernel) -> LongRun:
    reach = reachable(kernel.probability > 0)
    closed: Array = np.flatnonzero((reach <= reach.T).all(1) & reach[kernel.start])
    if not reach[np.ix_(closed, closed)].all():
        cause = f"An asset may end among {quoted(kernel.states[state] for state in closed)} in more than one way."
        raise InputError(Fault(cause, "Add the transitions back, so that there is one long run.", ("transitions",)))
    if not kernel.mean_stay[closed].any():
        raise InputError(Fault("The states that last have no time.", "Give them a sojourn.", ("transitions",)))
    return LongRun(kernel, closed, _entries(kernel.probability, kernel.means, closed))


def _entries(probability: Array, means: Array, closed: Array) -> Array:
    visits = np.zeros(len(means))
    visits[closed] = stationary(probability[np.ix_(closed, closed)])
    return np.asarray(visits / (visits @ (probability * means).sum(1)))


def time_to_down(kernel: Kernel) -> Array:
    """From the entry into each state; infinite where a down state may never come."""
    inside = kernel.probability * kernel.up[:, None]
    reach, times = reachable(inside > 0), np.zeros(len(inside))
    safe = ~reach[:, ~kernel.up].any(1)
    for state in np.flatnonzero(kernel.up):
        if reach[state, safe].any():
            times[state] = np.inf
            continue
        # Led back to its start after each stop, the chain's cycle is the time asked for.
        ups = np.flatnonzero(reach[state] & kernel.up)
        exits = inside[np.ix_(ups, ~kernel.up)].sum(1)
        visits = stationary(inside[np.ix_(ups, ups)] + np.outer(exits, ups == state))
        times[state] = visits @ kernel.mean_stay[ups] / (visits @ exits)
    return times


def levers(run: LongRun) -> list[Lever]:
    """The greatest effects first. A branch that is taken less often leaves its share to the others, in proportion."""
    kernel, found = run.kernel, []
    for state in run.closed.tolist() if run.frequency else ():
        found.append(_stay(run, state, None, run.shares[state]))
        targets = np.flatnonzero(kernel.probability[state]).tolist()
        for target in targets if len(targets) > 1 else ():
            chance, mean = kernel.probability[state, target], kernel.means[state, target]
            found.append(_stay(run, state, target, run.entries[state] * chance * mean))
            advantage = mean * run.excess[state] + run.values[target] - run.values[state]
            others = kernel.probability[state, [other for other in targets if other != target]].sum()
            found.append(Lever("branch", state, target, float(run.entries[state] * chance * advantage / others)))
    found.sort(key=lambda lever: -abs(lever.slope))
    harmful = [lever for lever in found if lever.kind == "branch" and lever.slope < 0][:MOST_SOLVED_AGAIN]
    return [replace(lever, gain=_rarer(run, lever)) if lever in harmful else lever for lever in found]


def _stay(run: LongRun, state: int, target: int | None, share: float) -> Lever:
    slope = float(share * run.excess[state])
    return Lever("sojourn", state, target, slope, LEVER * abs(slope) / (1 + np.sign(slope) * LEVER * share))


def _rarer(run: LongRun, lever: Lever) -> float:
    kernel, probability = run.kernel, run.kernel.probability.copy()
    row, chance = probability[lever.state], probability[lever.state, lever.target]
    row[lever.target] = 0
    row *= 1 + LEVER * chance / row.sum()
    row[lever.target] = (1 - LEVER) * chance
    shares = _entries(probability, kernel.means, run.closed) * (probability * kernel.means).sum(1)
    return run.unavailability - float(shares[~kernel.up].sum())
