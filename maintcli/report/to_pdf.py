"""The PDF report, set by Typst. The document reaches it as data, so no text is read as markup."""

import dataclasses
import json
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib
import typst

from maintcli.errors import Fault, InputError
from maintcli.report import branding, charts, pictures
from maintcli.report.blocks import Block, Charts, Document, Paragraph
from maintcli.report.layout import lines, printable
from maintcli.resources import bundled

_LONG_WORD = re.compile(r"(?![0-9a-f]{36})[^\s\u200b]{36}(?=\S{3})")


def render(document: Document, site: Path | None = None) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "default").mkdir()
        shutil.copyfile(bundled("templates") / "report.typ", folder / "default" / "report.typ")
        own = site / "report.typ" if site and (site / "report.typ").is_file() else None
        shutil.copyfile(own or bundled("templates") / "report.typ", folder / "report.typ")
        if logo := branding.logo(site):
            shutil.copyfile(logo, folder / logo.name)
        (folder / "report.json").write_text(json.dumps(_as_data(document, site, folder)), "ascii")
        fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
        try:
            return bytes(typst.compile(str(folder / "report.typ"), root=str(folder), font_paths=[str(fonts)]))
        except RuntimeError as error:
            if not own and not logo:
                raise
            raise InputError(
                Fault(f"The template fails. {error}", "Correct it, or leave out --template.", file=str(own or logo))
            ) from None


def _as_data(document: Document, site: Path | None, folder: Path) -> dict[str, object]:
    """Charts are written into the folder."""
    logo = branding.logo(site)
    return {
        "title": printable(document.title),
        "about": _safe(document.about),
        "created": document.created,
        "logo": f"/{logo.name}" if logo else "",
        "footer": _safe(branding.footer(site)),
        "sections": [
            {
                "title": _safe(each.title),
                "anchor": each.anchor,
                "tag": _safe(each.tag),
                "blocks": [_block(document, block, folder) for block in each.blocks],
            }
            for each in document.sections
        ],
    }


def _block(document: Document, block: Block, folder: Path) -> object:
    if isinstance(block, Paragraph) and block.style == "code":
        return {"kind": "code", "text": "\n".join(lines(block.text))}
    if not isinstance(block, Charts):
        return {
            "kind": block.kind,
            **{name: _safe(value) if name != "link" else value for name, value in vars(block).items()},
        }
    shown = []
    for chart in block.charts:
        drawing = pictures.svg(document, chart, fonts="'DejaVu Sans'")
        (folder / f"{id(chart)}.svg").write_text(drawing, "utf-8")
        shown.append(
            {
                "title": _safe(chart.title),
                "caption": _safe(chart.caption),
                "file": f"/{id(chart)}.svg",
                "wide": charts.is_wide(chart),
            }
        )
    return {"kind": "charts", "charts": shown}


def _safe(value: object) -> object:
    """With a place to break a word that no column could hold."""
    if isinstance(value, str):
        return _LONG_WORD.sub("\\g<0>\u200b", printable(value))
    if dataclasses.is_dataclass(value):
        return {name: part if name == "link" else _safe(part) for name, part in vars(value).items()}
    return list(map(_safe, value)) if isinstance(value, list | tuple) else value
