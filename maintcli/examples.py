"""The cases that `maint init` copies: each plugin's starter, and the studies in cases/."""

import contextlib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path

from maintcli.errors import AnalysisError, Fault, InputError, refusal, suggestion
from maintcli.registry import Registry
from maintcli.resources import bundled


def available(registry: Registry) -> dict[str, Path]:
    found = {}
    for name in registry.names:
        # `maint plugins` says why a plugin does not load.
        with contextlib.suppress(AnalysisError):
            if starter := registry.analysis(name).starter:
                found[name] = starter
    for path in sorted(bundled("cases").glob("*.toml")):
        found.setdefault(path.stem, path)
    return found


def title(path: Path) -> str:
    return str(tomllib.loads(path.read_text("utf-8")).get("case", {}).get("title", ""))


def copy(name: str, folder: Path, registry: Registry) -> list[Path]:
    """The case, and then the records beside it that it names."""
    examples = available(registry)
    if name not in examples:
        raise refusal(f"There is no example named {name}.", suggestion(name, examples))
    source = examples[name]
    contents = {folder / f"{name}.toml": source.read_bytes()}
    for file in dict.fromkeys(re.findall(r'"([\w/-]+\.csv)"', source.read_text("utf-8"))):
        if (source.parent / file).is_file():
            contents[folder / file] = (source.parent / file).read_bytes()
    create(contents)
    return list(contents)


def create(contents: Mapping[Path, bytes]) -> None:
    """New files only: if one exists, none is written."""
    if present := [path for path in contents if path.exists()]:
        cause, cure = "This file exists, and was left as it is.", "Rename or move it first."
        raise InputError(*(Fault(cause, cure, file=str(path)) for path in present))
    for path, content in contents.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            with path.open("xb") as file:
                file.write(content)
        except OSError as error:
            fault = Fault(f"It cannot be written: {error.strerror}.", "Work in another folder.", file=str(path))
            raise InputError(fault) from None
