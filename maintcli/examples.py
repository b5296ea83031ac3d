"""The cases that `maint init` copies: each plugin's starter, and the studies in cases/."""

import contextlib
import tomllib
from pathlib import Path

from maintcli.errors import AnalysisError, Fault, InputError, refusal, suggestion
from maintcli.registry import Registry
from maintcli.resources import bundled


def available() -> dict[str, Path]:
    registry = Registry()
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


def copy(name: str, folder: Path) -> Path:
    examples = available()
    if name not in examples:
        raise refusal(f"There is no example named {name}.", suggestion(name, examples))
    target = folder / f"{name}.toml"
    content = examples[name].read_bytes()
    try:
        with target.open("xb") as file:
            file.write(content)
    except FileExistsError:
        fault = Fault("This file exists, and was left as it is.", "Rename or move it first.", file=str(target))
        raise InputError(fault) from None
    except OSError as error:
        fault = Fault(f"It cannot be written: {error.strerror}.", "Work in another folder.", file=str(target))
        raise InputError(fault) from None
    return target
