"""Maintenance decisions from one case file. `run("case.toml")` gives what `maint run` shows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import TYPE_CHECKING

from maintcli.errors import InputError
from maintcli.version import __version__

if TYPE_CHECKING:
    from maintcli.results import Run

__all__ = ["InputError", "__version__", "run"]


def run(
    case: str | PathLike[str],
    *,
    only: Iterable[str] = (),
    overrides: Mapping[str, object] | None = None,
    jobs: int | None = None,
    plugins: Iterable[str | PathLike[str]] = (),
) -> Run:
    """Run a case file. The options do what --only, --set, --jobs and --plugin do; bad input raises InputError."""
    # Imported here so that `maint --help` does not pay for them.
    from pathlib import Path

    from maintcli import runner
    from maintcli.case.overrides import Override
    from maintcli.registry import Registry

    changes = [Override.of(key, value) for key, value in (overrides or {}).items()]
    chosen = [only] if isinstance(only, str) else list(only)
    return runner.run(runner.prepare(Path(case), chosen, changes, Registry(map(Path, plugins))), jobs)
