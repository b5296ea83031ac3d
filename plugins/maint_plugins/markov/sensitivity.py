"""How the long-run measures answer a change in each parameter.

A small chain is solved again for every change. Its exact derivatives come from a change by an imaginary step,
which takes no difference and so is as accurate as the solution itself. A larger chain gets the adjoint.
"""

from dataclasses import dataclass, replace

import numpy as np

from maint_plugins.markov import adjoint, long_run, squaring
from maint_plugins.markov.chain import Arcs, Chain
from maint_plugins.markov.classes import Classes
from maint_plugins.markov.long_run import Life, LongRun
from maintcli.numerics import Array

MOST_STATES = 300
MOST_STATES_TIMES_PARAMETERS = 100_000
IMAGINARY_STEP = 1e-10
LEVER = 0.1
ROUNDING = 5e-15
_MOST_WORK_FROM_START = 3e8
_BATCH_CELLS = 2_000_000

# A measure by its name, or the probability of a state by its number.
Measures = dict[str | int, Array]


@dataclass(frozen=True)
class Sensitivity:
    """Per measure its value and, per parameter, d value / d ln parameter and the change under each factor."""

    value: Measures
    slope: Measures
    change: dict[float, Measures]
    solved_again: bool
    from_start: bool = False

    def elasticity(self, measure: str | int) -> Array:
        return self.relative(self.slope, measure)

    def relative(self, changes: Measures, measure: str | int) -> Array:
        value = self.value[measure]
        return changes[measure] / value + 0.0 if abs(value) > 1e-280 else np.full_like(changes[measure], np.nan)


def solve(chain: Chain, classes: Classes, base: LongRun, life: Life | None) -> Sensitivity:
    """With a `life`, the mean time to first failure is among the measures of a small chain."""
    size, count = chain.arcs.size, len(chain.parameters)
    if size > MOST_STATES or size * count > MOST_STATES_TIMES_PARAMETERS:
        return _estimated(chain, classes, base)
    value = _measures(chain, chain.arcs, base.probability, life)
    stepped = _varied(chain, classes, life, 1 + IMAGINARY_STEP * 1j)
    slope = {measure: values.imag / IMAGINARY_STEP for measure, values in stepped.items()}
    change = {
        factor: {m: values - value[m] for m, values in _varied(chain, classes, life, factor).items()}
        for factor in (1.01, 0.99, 1 + LEVER, 1 - LEVER)
    }
    for changes in (slope, *change.values()):
        for measure, amounts in changes.items():
            amounts[np.abs(amounts) < ROUNDING * abs(value[measure])] = 0
    return _completed(Sensitivity(value, slope, change, solved_again=True))


def with_levers_from_start(found: Sensitivity, chain: Chain, horizon: float) -> Sensitivity:
    """The changes of 10 % in the means over the horizon instead, for a small chain that is slow to settle."""
    if not found.solved_again or len(chain.parameters) * max(chain.arcs.size, 40) ** 3 > _MOST_WORK_FROM_START:
        return found

    def means(arcs: Arcs) -> Array:
        rewards = np.column_stack([reward.by_state(arcs) for reward in chain.rewards.values()])
        return np.asarray(squaring.course(arcs.matrix(), chain.start, rewards, np.array([horizon]))[1][0] / horizon)

    base, change = means(chain.arcs), {}
    for factor in (1 + LEVER, 1 - LEVER):
        variants = chain.scaled(np.arange(len(chain.parameters)), factor)
        amounts = np.array([means(replace(variants, rate=rate)) for rate in variants.rate]) - base
        amounts[np.abs(amounts) < 1e-11 * base] = 0
        change[factor] = found.change[factor] | dict(zip(chain.rewards, amounts.T, strict=True))
        if "revenue" in found.value:
            change[factor]["profit"] = change[factor]["revenue"] - change[factor].get("cost", 0.0)
    return replace(found, change=found.change | change, from_start=True)


def disagreement(found: Sensitivity) -> float:
    """How far an elasticity lies outside the slopes of the two solutions 1 % away, at worst."""
    worst = 0.0
    for measure in found.slope:
        above, below = (found.relative(found.change[f], measure) / (f - 1) for f in (1.01, 0.99))
        beyond = np.abs(found.elasticity(measure) - (above + below) / 2) - np.abs(above - below) / 2
        worst = max(worst, float(np.nan_to_num(beyond / (1 + np.abs(above))).max()))
    return worst


def _measures(chain: Chain, arcs: Arcs, probability: Array, life: Life | None) -> Measures:
    measures: Measures = {name: reward.rate(arcs, probability) for name, reward in chain.rewards.items()}
    if life:
        measures["mttf"] = long_run.mean_life(arcs, life, chain.start)
    return measures | {state: probability[..., state] for state in range(arcs.size)}


def _varied(chain: Chain, classes: Classes, life: Life | None, factor: complex) -> Measures:
    everyone = np.arange(len(chain.parameters))
    batch = max(1, _BATCH_CELLS // (chain.arcs.size**2 + len(chain.arcs.source)))
    variants = (chain.scaled(everyone[first : first + batch], factor) for first in everyone[::batch])
    parts = [_measures(chain, arcs, long_run.solve(arcs, classes).probability, life) for arcs in variants]
    return {measure: np.concatenate([part[measure] for part in parts]) for measure in parts[0]}


def _estimated(chain: Chain, classes: Classes, base: LongRun) -> Sensitivity:
    value: Measures = {name: reward.rate(chain.arcs, base.probability) for name, reward in chain.rewards.items()}
    names = [name for name in chain.rewards if name != _shares(value)[1]]
    columns = adjoint.slopes(chain, classes, base, [chain.rewards[name] for name in names]).T
    slope: Measures = dict(zip(names, columns, strict=True))
    # As if each elasticity held over the whole step.
    change = {
        factor: {m: value[m] * np.expm1(np.log(factor) * slope[m] / (value[m] or 1)) for m in slope}
        for factor in (1 + LEVER, 1 - LEVER)
    }
    return _completed(Sensitivity(value, slope, change, solved_again=False))


def _shares(value: Measures) -> tuple[str, str]:
    """The smaller and the larger of availability and unavailability."""
    pair = ("availability", "unavailability")
    return pair if value[pair[0]] < value[pair[1]] else (pair[1], pair[0])


def _completed(found: Sensitivity) -> Sensitivity:
    """Add profit, and take the change in the share near 1 from the one near 0, which has the digits."""
    smaller, larger = _shares(found.value)
    for changes in (found.slope, *found.change.values()):
        changes[larger] = -changes[smaller]
    if "revenue" in found.value:
        for measures in (found.value, found.slope, *found.change.values()):
            measures["profit"] = measures["revenue"] - measures.get("cost", 0.0)
    return found
