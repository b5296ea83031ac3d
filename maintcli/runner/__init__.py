"""From a case file to its Run: validating it against its plugins, running it, and judging the results."""

from maintcli.runner.planning import Plan, prepare
from maintcli.runner.provenance import now
from maintcli.runner.running import case_warnings, describe, run

__all__ = ["Plan", "case_warnings", "describe", "now", "prepare", "run"]
