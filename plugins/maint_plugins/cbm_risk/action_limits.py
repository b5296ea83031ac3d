"""The action limit at each future time: the guard-band problem, with that time's forecast as the process.

The forecast is taken as normal, and the gauge error as many atoms. A reading at the limit plus one atom then means a
fault exactly if the error was a lower atom, which makes the chances running sums.
"""

import numpy as np
from scipy import special

from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.numerics import Array

_ATOMS, _REACH = 81, 5.0


def at_times(spec: CbmRiskSpec, error: Law, side: int, mean: Array, sd: Array) -> Array:
    """As a reading. It lies no further from the limit than the gauge can err."""
    limit, sign = spec.limits[side], (-1, 1)[side]
    if spec.guard or not (spec.max_missed_fault or (spec.optimises and min(spec.losses) > 0)):
        return np.full(len(mean), limit - sign * ((spec.guard.lower, spec.guard.upper)[side] if spec.guard else 0.0))
    if error.is_fixed:
        return np.full(len(mean), limit + error.moments[0])
    values, weights = error.atoms(_ATOMS, _REACH)
    atoms, weights = sign * values[::sign], weights[::sign]
    sd = np.maximum(sd, error.moments[1] / 20)[:, None, None]
    room = (sign * (limit - mean))[:, None, None]
    scores = (room + atoms[:, None] - atoms) / sd
    if spec.max_missed_fault:
        worry = np.tril(special.ndtr(-room / sd) - special.ndtr(-scores)) @ weights - spec.max_missed_fault
    else:
        chances = special.softmax(np.log(weights) - scores**2 / 2, 2)
        unfit = (chances * (np.tri(_ATOMS) - np.eye(_ATOMS) / 2)).sum(2)
        worry = unfit - stop_at(spec)
    return np.asarray(limit + sign * np.array([np.interp(0, np.maximum.accumulate(row), atoms) for row in worry]))


def stop_at(spec: CbmRiskSpec) -> float:
    """The chance of a fault from which a stop is worth it."""
    missed, needless = spec.losses
    return needless / (missed + needless) if spec.optimises and min(missed, needless) > 0 else 0.5
