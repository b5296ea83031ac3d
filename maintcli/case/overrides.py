"""--set KEY=VALUE: changes to a case that leave its file alone."""

import datetime
import json
import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from maintcli.errors import Fault, InputError, Key, dotted, suggestion
from maintcli.records.files import Rooted
from maintcli.records.keys import RECORD_KEYS

_PART = r"""\s*(?:"[^"]*"|'[^']*'|[^.="'\s][^.="']*)\s*"""
_KEY = rf"{_PART}(?:\.{_PART})*"


@dataclass(frozen=True)
class Override:
    names: tuple[str, ...]
    value: object
    text: str
    folder: Path = Path()

    @classmethod
    def parse(cls, text: str) -> "Override":
        match = re.fullmatch(rf"({_KEY})=(.*\S.*)", text, re.DOTALL)
        if not match:
            raise _refusal(text, "This is not KEY=VALUE.", "Write it like --set case.currency=HUF.")
        typed = match[2].strip()
        try:
            (value,) = tomllib.loads(f"value = {typed}").values()
        except (ValueError, RecursionError):
            if typed[0] in "[{":
                cure = "Text in a list or table needs quotes that the shell leaves alone: \"up=['running']\"."
                raise _refusal(text, f"{typed} is not a TOML value.", cure) from None
            value = typed
        return cls(_names(match[1]), value, text)

    @classmethod
    def of(cls, key: str, value: object) -> "Override":
        text = f"{key}={_as_toml(value)}"
        if not re.fullmatch(_KEY, key):
            raise _refusal(text, "This is not a dotted key.", "Write it like case.currency.")
        return cls(_names(key), value, text)

    def apply(self, tables: dict[str, Any]) -> list[Key]:
        """Change the tables. Returns the outermost keys that were added or replaced."""
        return list(self._set(tables, ()))

    def _set(self, node: Any, parent: Key) -> Iterator[Key]:
        for step in self._steps(node, self.names[len(parent)], parent):
            key, is_new = (*parent, step), isinstance(node, dict) and step not in node
            if len(key) == len(self.names):
                node[step] = _rooted(self.value, self.folder)
                yield key
            else:
                if not is_new and isinstance(node[step], str) and self.names[len(key)] in RECORD_KEYS:
                    node[step] = {"file": node[step]}
                inner = list(self._set(node.setdefault(step, {}) if is_new else node[step], key))
                yield from [key] if is_new else inner

    def _steps(self, node: object, name: str, parent: Key) -> Sequence[str | int]:
        if isinstance(node, dict):
            return [name]
        if not isinstance(node, list):
            raise _refusal(self.text, f"{dotted(parent)} is a single value, with no keys.", "Shorten the key.")
        names = [_item_name(item) for item in node]
        if name and name in names:
            return [position for position, other in enumerate(names) if other == name]
        if name.isdecimal() and 1 <= int(name) <= len(node):
            return [int(name) - 1]
        by_name = any(names) and not name.isdecimal()
        cure = suggestion(name, filter(None, names)) if by_name else f"Give a position from 1 to {len(node)}."
        raise _refusal(self.text, f"{dotted(parent)} has no item {name}.", cure)


def _rooted(value: object, folder: Path) -> object:
    """A copy, in which any path starts at `folder`."""
    if isinstance(value, dict):
        return {key: _rooted(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [_rooted(item, folder) for item in value]
    if isinstance(value, Rooted) or not isinstance(value, str | PathLike):
        return value
    text = Rooted(fspath(value))
    text.folder = folder
    return text


def _item_name(item: object) -> str:
    if not isinstance(item, dict):
        return ""
    return str(item.get("name", f"{item['from']} to {item['to']}" if {"from", "to"} <= item.keys() else ""))


def _names(key: str) -> tuple[str, ...]:
    parts = (part.strip() for part in re.findall(_PART, key))
    return tuple(part[1:-1] if part[0] in "\"'" else part for part in parts)


def _as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_as_toml(str(k))} = {_as_toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, list):
        return "[" + ", ".join(map(_as_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False, default=str)


def _refusal(text: str, cause: str, cure: str) -> InputError:
    return InputError(Fault(cause, cure, file=f"--set {text}"))
