"""Solvers that plugins share. Public: see docs/plugins.md."""

from maintcli.numerics.gth import relative_values, stationary

__all__ = ["relative_values", "stationary"]
