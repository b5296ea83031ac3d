"""Running a recorded result again, and naming all that differs."""

import hashlib
import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from maintcli import limits, runner
from maintcli.case.overrides import Override
from maintcli.errors import Fault, InputError
from maintcli.records.decoding import decode
from maintcli.registry import Registry
from maintcli.report import to_json
from maintcli.results import FileDigest, Run
from maintcli.verify.differences import Outcome, compare
from maintcli.wording import listing


class Recorded(BaseModel):
    """The provenance of a result. The first release wrote only the keys that have no default."""

    maint_version: str
    case_file: str
    case_sha256: str
    overrides: list[str]
    only: list[str]
    case_path: str = ""
    case_text: str | None = None
    override_folder: str | None = None
    disabled: list[str] = []
    data_files: list[FileDigest] = []
    plugin_files: list[FileDigest] = []
    plugins: dict[str, str] = {}
    libraries: dict[str, str] = {}
    platform: str = ""
    unused: list[str] | None = None


def verify(result: Path, case: Path | None, plugin_files: Sequence[Path], jobs: int | None) -> Outcome:
    """Plugin files are only those that the user names now."""
    document, recorded = _read(result)
    case = case or _find_case(result, recorded)
    outcome = Outcome(Path(os.path.normpath(case)), list(_changed_files(case, recorded)))
    registry = Registry(plugin_files)
    outcome.differences += _changed_plugins(recorded, registry, result)
    registry.switch_off(recorded.disabled)
    folder = case.parent / (recorded.override_folder or "")
    try:
        overrides = [replace(Override.parse(text), folder=folder) for text in recorded.overrides]
        run = runner.run(runner.prepare(case, recorded.only, overrides, registry), jobs)
    except InputError as error:
        if not outcome.differences:
            raise
        outcome.differences += [f"The case no longer runs: {fault}" for fault in error.faults[:3]]
        return outcome
    outcome.versions, outcome.failed = list(_other_versions(recorded, run)), list(run.failures)
    outcome.differences += _changed_input(recorded, run)
    compare(document, json.loads(to_json.render(run)), outcome)
    return outcome


def _read(path: Path) -> tuple[dict[str, Any], Recorded]:
    cure = "Name a file that maint run wrote with --report json or --json."
    try:
        if not path.is_file() or path.stat().st_size > limits.RESULT_BYTES:
            raise InputError(Fault(f"This is not a file of up to {limits.RESULT_BYTES // 10**6} MB.", cure))
        document = json.loads(decode(path.read_bytes()).text)
        if "cases" in document:
            raise InputError(Fault("This is the overview of a portfolio.", "Verify each case's own JSON result."))
        if document["format"] != to_json.FORMAT:
            raise InputError(Fault(f"This maint reads results of format {to_json.FORMAT}.", "Install a newer maint."))
        return {"analyses": document["analyses"], **document}, Recorded.model_validate(document["provenance"])
    except InputError as error:
        raise InputError(*(replace(fault, file=str(path)) for fault in error.faults)) from None
    except (OSError, ValueError, LookupError, TypeError, RecursionError, ValidationError):
        raise InputError(Fault("This is not a JSON result of maint, or it is damaged.", cure, file=str(path))) from None


def _find_case(result: Path, recorded: Recorded) -> Path:
    """Where the result says; or, since results are moved and printed anywhere, near it."""
    folder = result.resolve().parent
    places = [
        base / name for name in (recorded.case_path, recorded.case_file) for base in (folder, Path(), folder.parent)
    ]
    present = [place for place in places if _digest(place)]
    if not present:
        cause = f"Its case, {recorded.case_path or recorded.case_file}, is not there."
        raise InputError(Fault(cause, "Name it with --case FILE.", file=str(result)))
    if present[0] == places[0]:
        return present[0]
    return next((place for place in present if _digest(place) == recorded.case_sha256), present[0])


def _digest(path: Path) -> str | None:
    try:
        if path.is_file() and path.stat().st_size <= limits.RECORD_BYTES:
            return hashlib.sha256(path.read_bytes()).hexdigest()
    except (OSError, ValueError):
        pass
    return None


def _changed_files(case: Path, recorded: Recorded) -> Iterator[str]:
    if _digest(case) not in (recorded.case_sha256, None):
        yield f"The case file {case.name} has changed."
    for each in recorded.data_files:
        if (digest := _digest(case.parent / each.file)) != each.sha256:
            yield f"The data file {each.file} {'has changed' if digest else 'is missing'}."


def _changed_plugins(recorded: Recorded, registry: Registry, result: Path) -> list[str]:
    given = {digest.file: digest.sha256 for digest in registry.files}
    if missing := [digest.file for digest in recorded.plugin_files if digest.file not in given]:
        cause = f"It was made with the plugin file {listing(missing)}, and a result never loads one."
        raise InputError(Fault(cause, "If you trust that code, name it with --plugin FILE.", file=str(result)))
    return [f"The plugin file {d.file} has changed." for d in recorded.plugin_files if given[d.file] != d.sha256]


def _changed_input(recorded: Recorded, run: Run) -> Iterator[str]:
    now, listed = run.provenance, {each.file for each in recorded.data_files}
    yield from (
        f"The result does not list the data file {each.file}." for each in now.data_files if each.file not in listed
    )
    if recorded.unused not in (None, list(now.unused)):
        yield f"The input that nothing used was {recorded.unused}, and is {list(now.unused)}."
    if now.case_sha256 == recorded.case_sha256 and recorded.case_text not in (None, now.case_text):
        yield "The text of the case in the result is not that of the case file."


def _other_versions(recorded: Recorded, run: Run) -> Iterator[str]:
    now = run.provenance
    then = {
        "maint": recorded.maint_version,
        **recorded.libraries,
        **recorded.plugins,
        "the platform": recorded.platform,
    }
    current = {"maint": now.maint_version, **now.libraries, **now.plugins, "the platform": now.platform}
    yield from (
        f"{name} was {was}, and is {current[name]}"
        for name, was in then.items()
        if was and current.get(name, was) != was
    )
