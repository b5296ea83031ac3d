"""The trends that compete, as curves that rise from 0 to 1 over the history.

A curve's rate is (1 - bend growth t)^(-1 / bend), or exp(growth t) with no bend. With a bend it quickens faster than
an exponential, as a crack does; or, if its growth is negative, slows without levelling off, as a power of time does.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from maint_plugins.cbm_risk.series import Scaled
from maintcli.numerics import Array

NONE, LINEAR, EXPONENTIAL, SLOWING = "none", "linear", "exponential", "slowing"
_FAR = 1e9


@dataclass(frozen=True, eq=False)
class Curves:
    kind: Array
    growth: Array
    bend: Array
    prior: Array

    def __getitem__(self, which: Array) -> "Curves":
        return Curves(self.kind[which], self.growth[which], self.bend[which], self.prior[which])

    def at(self, time: Array) -> Array:
        """A column for each curve. `time` has a row for each moment, and one column or one for each curve."""
        return np.asarray(self._rise(time) / self._rise(np.ones((1, 1))) * (self.kind != NONE))

    def _rise(self, time: Array) -> Array:
        growth = np.where(self.growth == 0, 1e-9, self.growth)
        bend = np.where(self.bend == 0, 1e-9, self.bend)
        log_rate = -np.log1p(np.maximum(-bend * growth * time, -1 + 1e-12)) / bend
        return np.asarray(
            np.minimum(
                np.expm1(np.minimum((1 - bend) * log_rate, 200)) / ((1 - bend) * growth), _FAR * np.exp(np.abs(growth))
            )
        )


def candidates(trend: str, data: Scaled) -> Curves:
    """Before the readings are seen, wear mostly keeps its pace, often quickens, and seldom slows."""
    if trend in (NONE, LINEAR):
        return _joined([_family(trend, 1.0)])
    if trend == EXPONENTIAL:
        return _joined([_family(EXPONENTIAL, 0.7, 25, points=240), _family(EXPONENTIAL, 0.3, -12, points=120)])
    if is_level(data):
        return _joined([_family(NONE, 0.7), _family(LINEAR, 0.3)])
    quickening = [
        _family(EXPONENTIAL, 0.1, 25, points=160),
        _family(EXPONENTIAL, 0.1, 2.7, 1 / 3),
        _family(EXPONENTIAL, 0.12, 1.5, 0.6),
    ]
    slowing = [_family(SLOWING, 0.003, -12), _family(SLOWING, 0.03, -15, 2.0)]
    return _joined([_family(NONE, 0.01), _family(LINEAR, 0.45), *quickening, *slowing])


def is_level(data: Scaled) -> bool:
    """Whether neither a line nor a late upturn stands out from the scatter, even if that fades quickly."""
    seen = data.variance < np.inf
    time, value = data.time[seen], data.value[seen] - data.value[seen].mean()
    shapes = np.column_stack([time, np.exp(4 * time), np.exp(12 * time)])
    shapes -= shapes.mean(0)
    shapes /= np.linalg.norm(shapes, axis=0)
    shape = shapes[:, np.abs(value @ shapes).argmax()]
    left = value - shape * (value @ shape)
    variance = max((left @ left + data.variance[seen].mean()) / (len(value) - 1), data.variance[seen].mean() / 2)
    kept = min(max(left[1:] @ left[:-1] / (left @ left + 1e-300), 0), 0.8)
    return bool(
        (value @ shape) ** 2 <= special.stdtrit(len(value) + 1, 0.985) ** 2 * variance * (1 + kept) / (1 - kept)
    )


def _family(kind: str, prior: float, most: float = 0.0, bend: float = 0.0, points: int = 50) -> Curves:
    if not most:
        return Curves(np.array([kind]), np.zeros(1), np.zeros(1), np.array([prior]))
    edges = np.sinh(np.linspace(0, np.arcsinh(abs(most)), points + 1))
    growth = (edges[:-1] + edges[1:]) / 2
    weight = np.diff(edges) / (1 + (growth / 1.0) ** 3)
    return Curves(np.full(points, kind), np.sign(most) * growth, np.full(points, bend), prior * weight / weight.sum())


def _joined(families: list[Curves]) -> Curves:
    return Curves(
        *(np.concatenate([getattr(each, part) for each in families]) for part in ("kind", "growth", "bend", "prior"))
    )
