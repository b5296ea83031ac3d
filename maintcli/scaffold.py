"""The package that `maint new-plugin` writes."""

import re
from pathlib import Path

from maintcli.case.settings import Settings
from maintcli.errors import Fault, InputError, refusal
from maintcli.examples import create
from maintcli.registry import Registry
from maintcli.resources import bundled
from maintcli.runner.jobs import CORE_TABLES
from maintcli.version import __version__

_FILES = {
    "pyproject.toml.txt": "pyproject.toml",
    "README.md.txt": "README.md",
    "hook.py.txt": "@MODULE@/__init__.py",
    "spec.py.txt": "@MODULE@/spec.py",
    "present.py.txt": "@MODULE@/present.py",
    "starter.toml.txt": "@MODULE@/starter.toml",
    "test.py.txt": "tests/test_@MODULE@.py",
}


def write(name: str, parent: Path) -> Path:
    if not re.fullmatch(r"[a-z][a-z0-9]*([-_][a-z0-9]+)*", name):
        raise refusal(f'"{name}" cannot name a plugin.', "Use small letters, digits and hyphens, such as spare-stock.")
    if name in (*CORE_TABLES, *Settings.model_fields, *Registry().names):
        raise refusal(f"The name {name} is taken.", "Choose another.")
    if (folder := parent / name).exists():
        raise InputError(Fault("This exists, and was left as it is.", "Choose another name.", file=str(folder)))

    def filled(text: str) -> str:
        return (
            text.replace("@MODULE@", f"maint_{name.replace('-', '_')}_plugin")
            .replace("@NAME@", name)
            .replace("@VERSION@", __version__)
        )

    sources = bundled("templates") / "plugin"
    create(
        {
            folder / filled(target): filled((sources / source).read_text("utf-8")).encode()
            for source, target in _FILES.items()
        }
    )
    return folder
