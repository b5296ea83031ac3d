"""--template DIR: a site's own templates, before the built-in ones."""

import base64
from pathlib import Path

from maintcli.errors import Fault, InputError

_LOGOS = {"logo.svg": "image/svg+xml", "logo.png": "image/png", "logo.jpg": "image/jpeg"}
KNOWN = ("report.html", "parts.html", "report.css", "report.typ", "site.css", "footer.html", "footer.txt", *_LOGOS)


def check(folder: Path) -> None:
    if not any((folder / name).is_file() for name in KNOWN):
        cause = "This folder holds no template." if folder.is_dir() else "There is no such folder."
        raise InputError(Fault(cause, f"A template folder holds any of {', '.join(KNOWN)}.", file=str(folder)))


def logo(folder: Path | None) -> Path | None:
    return next((folder / name for name in _LOGOS if (folder / name).is_file()), None) if folder else None


def logo_address(folder: Path | None) -> str:
    path = logo(folder)
    return f"data:{_LOGOS[path.name]};base64,{base64.b64encode(path.read_bytes()).decode()}" if path else ""


def footer(folder: Path | None) -> str:
    path = folder / "footer.txt" if folder else None
    return " ".join(path.read_text("utf-8-sig", "replace").split()) if path and path.is_file() else ""
