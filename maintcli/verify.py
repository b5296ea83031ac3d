"""Running a recorded result again, and naming all that differs."""

import hashlib
import json
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from maintcli import limits, runner
from maintcli.case.overrides import Override
from maintcli.errors import Fault, InputError, Key, dotted
from maintcli.records.decoding import decode
from maintcli.registry import Registry
from maintcli.report import to_json
from maintcli.results import FileDigest, Run
from maintcli.wording import listing

SAME_VERSIONS, OTHER_VERSIONS = 1e-10, 1e-6
# What rounding alone leaves of a zero in a table.
_NOUGHT = 1e-13
_ROUNDING_IN_TEXT = re.compile(r"\d(\.\d+)?e-(0?[7-9]|[1-9]\d+)")
_COMPARED = ("case", "requirements", "actions", "scenarios", "analyses", "warnings", "records", "plant")
# These keep their meaning from one version to the next; other text may be reworded.
_LASTING = ("verdict", "status", "metric", "unit", "units", "rows", "case")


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


@dataclass
class Outcome:
    case: Path
    differences: list[str]
    versions: list[str] = field(default_factory=list)
    numbers: int = 0
    failed: list[str] = field(default_factory=list)

    @property
    def tolerance(self) -> float:
        return OTHER_VERSIONS if self.versions else SAME_VERSIONS


def verify(result: Path, case: Path | None, plugin_files: Sequence[Path], jobs: int | None) -> Outcome:
    """Plugin files are only those that the user names now."""
    document, recorded = _read(result)
    case = case or _find_case(result, recorded)
    outcome, registry = (
        Outcome(Path(os.path.normpath(case)), list(_changed_files(case, recorded))),
        Registry(plugin_files),
    )
    given = {digest.file: digest.sha256 for digest in registry.files}
    if missing := [digest.file for digest in recorded.plugin_files if digest.file not in given]:
        cause = f"It was made with the plugin file {listing(missing)}, and a result never loads one."
        raise InputError(Fault(cause, "If you trust that code, name it with --plugin FILE.", file=str(result)))
    outcome.differences += [
        f"The plugin file {d.file} has changed." for d in recorded.plugin_files if given[d.file] != d.sha256
    ]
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
    fresh = json.loads(to_json.render(run))
    # The order of actions, and so their numbers, may change with the version.
    for part in (part for part in _COMPARED if not outcome.versions or (part in document and part != "actions")):
        _compare(document.get(part), fresh[part], (part,), outcome)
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
    return (
        present[0]
        if present[0] == places[0]
        else next((p for p in present if _digest(p) == recorded.case_sha256), present[0])
    )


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


def _compare(then: Any, now: Any, key: Key, outcome: Outcome) -> None:
    strict = not outcome.versions or any(step in _LASTING for step in key)
    if isinstance(then, dict) and isinstance(now, dict):
        _compare_tables(then, now, key, outcome)
    elif isinstance(then, list) and isinstance(now, list):
        if len(then) != len(now) and (strict or key[-1] == "requirements"):
            outcome.differences.append(f"{dotted(key)} had {len(then):,} items, and has {len(now):,}.")
        for place, pair in enumerate(zip(then, now, strict=False) if strict or len(then) == len(now) else ()):
            _compare(*pair, (*key, place), outcome)
    elif not (_agree(then, now, key, outcome) or (isinstance(then, str) and isinstance(now, str) and not strict)):
        outcome.differences.append(f"{dotted(key)} was {_shown(then)}, and is {_shown(now)}.")


def _compare_tables(then: Mapping[str, Any], now: Mapping[str, Any], key: Key, outcome: Outcome) -> None:
    """A later version may have added names."""
    for name in {**then, **now}:
        if name in then and name in now:
            _compare(then[name], now[name], (*key, name), outcome)
        elif name in then or not outcome.versions or key[-1] in ("analyses", "scenarios"):
            outcome.differences.append(f"{dotted((*key, name))} is {'only' if name in then else 'not'} in the result.")


def _agree(then: Any, now: Any, key: Key, outcome: Outcome) -> bool:
    if isinstance(then, str) and isinstance(now, str):
        return then == now or (
            key[-1] == "detail" and _ROUNDING_IN_TEXT.sub("", then) == _ROUNDING_IN_TEXT.sub("", now)
        )
    if not {type(then), type(now)} <= {int, float}:
        return bool(then == now and type(then) is type(now))
    outcome.numbers += 1
    if then == now or float not in (type(then), type(now)) or max(abs(then), abs(now)) > 1e308:
        return bool(then == now)
    return math.isclose(then, now, rel_tol=outcome.tolerance, abs_tol=_NOUGHT * ("rows" in key))


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 100 else f"{text[:97]}..."
