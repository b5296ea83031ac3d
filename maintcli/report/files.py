"""Writing reports. A report appears whole or not at all."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path

from maintcli.errors import Fault, InputError
from maintcli.results import Run


def write_report(run: Run, kind: str, folder: Path, case: Path) -> Path:
    path = folder / f"{case.stem}.{kind}"
    if path.exists() and path.samefile(case):
        raise InputError(Fault("The report would replace the case.", "Choose another --out.", file=str(path)))
    chart_folder = folder / f"{case.stem}-charts"
    text, pictures = _render(run, kind, chart_folder.name)
    write_all({**{chart_folder / name: svg for name, svg in pictures.items()}, path: text})
    return path


def write_all(texts: Mapping[Path, str]) -> None:
    """Every file is written in full under a passing name before any takes its place."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.tmp") for path in texts}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(texts[path].encode("utf-8"))
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        cure = "Close it if another program has it open, free some disk space, or choose another folder with --out."
        raise InputError(Fault(f"It cannot be written: {error.strerror}.", cure, file=str(path))) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _render(run: Run, kind: str, chart_folder: str) -> tuple[str, dict[str, str]]:
    # matplotlib takes a second to import, so a renderer is loaded only when it is asked for.
    if kind == "html":
        from maintcli.report import to_html

        return to_html.render(run), {}
    if kind == "md":
        from maintcli.report import to_markdown

        return to_markdown.render(run, chart_folder)
    from maintcli.report import to_json

    return to_json.render(run), {}
