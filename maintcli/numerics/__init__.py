"""Solvers that plugins share. Public: see docs/plugins.md."""

from maintcli.numerics.arrays import Array
from maintcli.numerics.calculus import crossing, integral
from maintcli.numerics.gth import reachable, relative_values, stationary
from maintcli.numerics.survival import Curve, survival_curve

__all__ = ["Array", "Curve", "crossing", "integral", "reachable", "relative_values", "stationary", "survival_curve"]
