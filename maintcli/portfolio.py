"""Many cases in one run. One that is broken stops no other."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from maintcli import limits, runner
from maintcli.errors import Fault, InputError, refusal
from maintcli.registry import Registry
from maintcli.report.overview import OVERVIEW, Entry
from maintcli.results import Run
from maintcli.runner import Plan
from maintcli.workers import Workers


def cases(places: Sequence[Path]) -> dict[str, Path]:
    """By the names of their reports, which differ even where capitals do not count."""
    paths = list(
        {path.resolve(): path for place in places for path in (_within(place) if place.is_dir() else [place])}.values()
    )
    if len(paths) > limits.PORTFOLIO_CASES:
        raise refusal(f"There are more than {limits.PORTFOLIO_CASES:,} cases.", "Name fewer folders.")
    stems, found, taken = Counter(path.stem.casefold() for path in paths), {}, {OVERVIEW}
    for path in paths:
        name = wanted = path.stem if stems[path.stem.casefold()] == 1 else f"{path.resolve().parent.name}-{path.stem}"
        number = 1
        while name.casefold() in taken:
            name = f"{wanted}-{(number := number + 1)}"
        taken.add(name.casefold())
        found[name] = path
    return found


def _within(folder: Path) -> list[Path]:
    found = []
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        names = (name for name in sorted(files) if name.lower().endswith(".toml") and name != "pyproject.toml")
        found += [Path(parent, name) for name in names if not name.startswith(".")]
    if not found:
        raise InputError(Fault("This folder holds no .toml file.", "Name the folder of the cases.", file=str(folder)))
    return found


def run(paths: dict[str, Path], registry: Registry, workers: Workers, jobs: int | None) -> Iterator[Entry]:
    plans: dict[str, Plan | InputError] = {}
    for name, path in paths.items():
        try:
            plans[name] = runner.prepare(path, registry=registry)
        except InputError as error:
            plans[name] = error
    outcomes = workers.map(partial(_outcome, jobs), [plan for plan in plans.values() if isinstance(plan, Plan)])
    for name, plan in plans.items():
        try:
            outcome = next(outcomes, None) if isinstance(plan, Plan) else plan
        except Exception as error:
            outcome = refusal(f"Its worker was lost. {error}")
        if isinstance(outcome, Run):
            yield Entry(name, paths[name], outcome)
        else:
            yield Entry(name, paths[name], None, (outcome or refusal("It was not run: the workers were lost.")).faults)


def _outcome(jobs: int | None, plan: Plan) -> Run | InputError:
    try:
        return runner.run(plan, jobs)
    except InputError as error:
        return error
