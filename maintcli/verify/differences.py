"""All that differs between a recorded JSON result and a fresh one."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from maintcli.errors import Key, dotted

SAME_VERSIONS, OTHER_VERSIONS = 1e-10, 1e-6
# What rounding alone leaves of a zero in a table.
_NOUGHT = 1e-13
_ROUNDING_IN_TEXT = re.compile(r"\d(\.\d+)?e-(0?[7-9]|[1-9]\d+)")
_COMPARED = ("case", "requirements", "actions", "scenarios", "analyses", "warnings", "records", "plant")
# These keep their meaning from one version to the next; other text may be reworded.
_LASTING = ("verdict", "status", "metric", "unit", "units", "rows", "case")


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


def compare(then: Mapping[str, Any], now: Mapping[str, Any], outcome: Outcome) -> None:
    """Adds to the outcome's differences. The order of actions, and so their numbers, may change with the version."""
    for part in _COMPARED:
        if not outcome.versions or (part in then and part != "actions"):
            _compare(then.get(part), now[part], (part,), outcome)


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
    return math.isclose(then, now, rel_tol=outcome.tolerance, abs_tol=_NOUGHT if "rows" in key else 0)


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 100 else f"{text[:97]}..."
