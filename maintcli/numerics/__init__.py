"""Solvers that plugins share. Public: see docs/plugins.md."""

from maintcli.numerics.calculus import crossing, integral
from maintcli.numerics.gth import relative_values, stationary

__all__ = ["crossing", "integral", "relative_values", "stationary"]
