"""Writing reports. A report appears whole or not at all."""

import contextlib
import os
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from maintcli.errors import AnalysisError, Fault, InputError
from maintcli.plugin import ReportFormat
from maintcli.records.files import relative
from maintcli.report.blocks import AUTHOR, Document

BUILT_IN = ("html", "md", "json", "pdf", "xlsx")


@dataclass(frozen=True)
class Destination:
    """`kept` are the inputs, which no report may replace."""

    folder: Path
    name: str
    case: Path | None = None
    template: Path | None = None
    kept: Collection[Path] = ()


def write_report(document: Document, kind: str | ReportFormat, to: Destination) -> Path:
    path = to.folder / f"{to.name}.{kind if isinstance(kind, str) else kind.name}"
    if path.is_file() and (any(_is_same(path, other) for other in to.kept) or (kind == "xlsx" and not _is_ours(path))):
        cause = "The report would replace a file of yours: a case, records, a template or a workbook that you saved."
        raise InputError(Fault(cause, "Choose another --out, or rename the file.", file=str(path)))
    content, pictures = _built_in(document, kind, to) if isinstance(kind, str) else (_of_plugin(document, kind), {})
    charts = to.folder / f"{to.name}-charts"
    write_all({**{charts / name: svg for name, svg in pictures.items()}, path: content})
    return path


def _is_same(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except (OSError, ValueError):
        return False


def _is_ours(workbook: Path) -> bool:
    try:
        with zipfile.ZipFile(workbook) as archive:
            return f"<cp:lastModifiedBy>{AUTHOR}<".encode() in archive.read("docProps/core.xml")
    except (OSError, KeyError, zipfile.BadZipFile):
        return False


def write_all(contents: Mapping[Path, str | bytes]) -> None:
    """Every file is written in full under a passing name before any takes its place."""
    drafts = {path: path.with_name(f".{path.name}.{os.getpid()}.tmp") for path in contents}
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                file.write(content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content)
                file.flush()
                os.fsync(file.fileno())
        # The report itself, which is the likeliest to be open elsewhere, goes first.
        for path, draft in reversed(drafts.items()):
            draft.replace(path)
    except OSError as error:
        cure = "Close it if another program has it open, free some disk space, or choose another folder with --out."
        raise InputError(Fault(f"It cannot be written: {error.strerror}.", cure, file=str(path))) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _built_in(document: Document, kind: str, to: Destination) -> tuple[str | bytes, dict[str, str]]:
    # matplotlib takes a second to import, so a renderer is loaded only when it is asked for.
    if kind == "html":
        from maintcli.report import to_html

        return to_html.render(document, to.template), {}
    if kind == "md":
        from maintcli.report import to_markdown

        return to_markdown.render(document, f"{to.name}-charts")
    if kind == "pdf":
        from maintcli.report import to_pdf

        return to_pdf.render(document, to.template), {}
    if kind == "xlsx":
        from maintcli.report import to_xlsx

        return to_xlsx.render(document), {}
    return document.data(relative(to.case, to.folder) if to.case else ""), {}


def _of_plugin(document: Document, kind: ReportFormat) -> str | bytes:
    assert document.run
    try:
        content = kind.render(document.run)
    except Exception as error:
        raise AnalysisError(f"The report format {kind.name} failed. {type(error).__name__}: {error}") from error
    if not isinstance(content, str | bytes):
        raise AnalysisError(f"The report format {kind.name} returned {type(content).__name__}, not text or bytes.")
    return content
