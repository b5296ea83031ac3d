"""What a change of 10 % in each parameter gains."""

from dataclasses import dataclass

import numpy as np

from maint_plugins.markov.chain import Parameter
from maint_plugins.markov.leaks import BEGUN, Leak
from maint_plugins.markov.sensitivity import LEVER
from maint_plugins.markov.study import Study
from maintcli.numerics import Array

# +1 where more is better.
BETTER = {"unavailability": -1, "profit": 1, "cost": -1, "labour": -1, "mttf": 1}
ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class Lever:
    """`gains` are per unit of time and positive if good. A measure whose gain would mislead is left out."""

    parameter: Parameter
    factor: float
    gains: dict[str, float]


def both_ways(study: Study, leaks: list[Leak]) -> list[Lever]:
    found = study.sensitivity
    measures = [measure for measure in BETTER if measure in found.value]
    misleading = {measure: distorted(study, leaks, measure) for measure in measures}
    levers = []
    for index, parameter in enumerate(study.chain.parameters):
        for factor in (1 + LEVER, 1 - LEVER):
            changes = {m: float(found.change[factor][m][index]) for m in measures if not misleading[m][index]}
            gains = {m: BETTER[m] * c if abs(c) > _noise(study, m) else 0.0 for m, c in changes.items()}
            levers.append(Lever(parameter, factor, gains))
    return levers


def ranked(levers: list[Lever], measure: str) -> list[Lever]:
    """Each parameter that can improve the measure, in its better direction, the best first."""
    best: dict[str, Lever] = {}
    for lever in sorted(levers, key=lambda lever: -lever.gains.get(measure, 0.0)):
        if lever.gains.get(measure, 0.0) > 0:
            best.setdefault(lever.parameter.name, lever)
    return list(best.values())


def distorted(study: Study, leaks: list[Leak], measure: str) -> Array:
    """The parameters whose effect comes from how repairs are charged.

    They are the ways out of a leaking state, and any whose effect turns round once every repair is charged.
    """
    chain, slope = study.chain, study.sensitivity.slope
    charged = "cost" if measure == "profit" else measure
    states = [leak.state for leak in leaks if leak.measure == charged]
    marked = np.zeros(len(chain.parameters), bool)
    if states:
        marked[chain.parameter_of_arc[np.isin(chain.arcs.source, states)]] = True
        corrected = slope[measure] - BETTER[measure] * (slope[BEGUN[charged]] - slope[charged])
        marked |= (np.sign(corrected) == -np.sign(slope[measure])) & (np.abs(corrected) > _noise(study, measure))
    return marked


def _noise(study: Study, measure: str) -> float:
    if measure == "unavailability":
        return ROUNDING * min(study.rate(measure), study.rate("availability"))
    return ROUNDING * (abs(study.rate(measure)) + (study.rate("revenue") if measure == "profit" else 0.0))
