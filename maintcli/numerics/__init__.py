"""Solvers that plugins share. Public: see docs/plugins.md."""

from maintcli.numerics.calculus import crossing, integral
from maintcli.numerics.gth import reachable, relative_values, stationary
from maintcli.numerics.survival import Curve, constant_rate_p, survival_curve

__all__ = [
    "Curve",
    "constant_rate_p",
    "crossing",
    "integral",
    "reachable",
    "relative_values",
    "stationary",
    "survival_curve",
]
