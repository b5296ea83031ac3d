"""A case file, read and overridden but not yet validated."""

import hashlib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from maintcli import limits
from maintcli.case import syntax
from maintcli.case.lines import KeyLines
from maintcli.case.overrides import Override
from maintcli.errors import Fault, InputError, Key, dotted, nearest, refusal
from maintcli.records.decoding import decode

_LONG_KEY = re.compile(
    rf"""(?m)(?:^|[{{,])[ \t[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){{{limits.NESTING}}}"""
)


@dataclass
class Case:
    """`source` is the file as it is; `text`, as it was parsed."""

    path: Path
    sha256: str
    source: str
    text: str
    tables: dict[str, Any]
    faults: list[Fault]
    warnings: list[str]
    overrides: list[tuple[Key, Override]] = field(default_factory=list)

    def refusal(self, faults: Iterable[Fault]) -> InputError:
        """The faults, each traced to its line or to the --set that caused it, in the order of the file."""
        lines = KeyLines(self.text)
        located = [self._locate(fault, lines) for fault in faults]
        return InputError(*sorted(dict.fromkeys(located), key=lambda fault: fault.line or 0))

    def _locate(self, fault: Fault, lines: KeyLines) -> Fault:
        if fault.file:
            return fault
        for key, override in reversed(self.overrides):
            if fault.key[: len(key)] == key:
                cure = self._misspelt_table(key, override) or fault.cure
                return replace(fault, file=f"--set {override.text}", cure=cure)
        return replace(fault, file=str(self.path), line=fault.line or lines.line(fault.key))

    def _misspelt_table(self, added: Key, override: Override) -> str | None:
        if len(added) == len(override.names):
            return None
        parent: Any = self.tables
        for step in added[:-1]:
            parent = parent[step]
        meant = nearest(str(added[-1]), (name for name in parent if name != added[-1]))
        return meant and f"The case has no {dotted(added)}. Did you mean {meant}?"


def load(path: Path, overrides: Sequence[Override] = ()) -> Case:
    try:
        data = _read(path)
        decoded = decode(data)
        parsed = _parse(decoded.text)
    except InputError as error:
        raise InputError(*(replace(fault, file=str(path)) for fault in error.faults)) from None
    warnings = [*syntax.doubtful_commas(parsed.text), *syntax.doubtful_points(parsed.text)]
    if decoded.guessed:
        warnings.append(
            f"{path.name} is not in UTF-8, and was read as {decoded.guessed}. "
            "If accented letters look wrong, save it as UTF-8."
        )
    case = Case(
        path, hashlib.sha256(data).hexdigest(), decoded.text, parsed.text, parsed.tables, parsed.faults, warnings
    )
    for override in overrides:
        try:
            case.overrides += [(key, override) for key in override.apply(case.tables)]
        except InputError as error:
            case.faults.extend(error.faults)
    return case


def _parse(text: str) -> syntax.Parsed:
    too_deep = refusal(f"Tables or lists are nested more than {limits.NESTING} deep.", "Simplify the case.")
    # tomllib takes time and memory with the square of a key's length.
    if _LONG_KEY.search(text):
        raise too_deep
    parsed = syntax.parse(text)
    level: list[Any] = [parsed.tables]
    for _ in range(limits.NESTING):
        level = [
            item
            for node in level
            for item in (node.values() if isinstance(node, dict) else node)
            if isinstance(item, dict | list)
        ]
    if level:
        raise too_deep
    return parsed


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal("This is a folder.", "Name the case file in it, such as case.toml.")
        with path.open("rb") as file:
            data = file.read(limits.CASE_BYTES + 1)
    except FileNotFoundError:
        # Notepad adds .txt to a name, and Windows hides it.
        meant = nearest(path.name, (other.name for other in path.parent.glob("*.toml*")))
        cure = f"Did you mean {path.with_name(meant)}?" if meant else "Check the path, or start with maint init."
        raise refusal("There is no such file.", cure) from None
    except OSError as error:
        raise refusal(f"The file cannot be read: {error.strerror}.", "Check the path and its rights.") from None
    if len(data) > limits.CASE_BYTES:
        raise refusal(f"A case file has at most {limits.CASE_BYTES // 10**6} MB.", "Check that this is the case file.")
    return data
