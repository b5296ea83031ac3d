"""The HTML report: one file, inline SVG, no script and no request."""

import traceback
from pathlib import Path

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from maintcli.errors import Fault, InputError
from maintcli.report import branding, charts, layout, pictures
from maintcli.report.blocks import Document
from maintcli.resources import bundled


def render(document: Document, site: Path | None = None) -> str:
    environment = _environment(site)
    environment.filters.update(
        svg=lambda chart: Markup(pictures.svg(document, chart, True)), is_wide=charts.is_wide, lines=layout.lines
    )
    try:
        page = environment.get_template("report.html")
        return page.render(
            document=document, run=document.run, logo=branding.logo_address(site), footer=branding.footer(site)
        )
    except Exception as error:
        if not site:
            raise
        raise InputError(_template_fault(error, site)) from None


def _environment(site: Path | None) -> jinja2.Environment:
    built_in = jinja2.FileSystemLoader(bundled("templates"))
    own = [jinja2.FileSystemLoader(site, "utf-8-sig")] if site else []
    return (SandboxedEnvironment if site else jinja2.Environment)(
        loader=jinja2.ChoiceLoader([*own, jinja2.PrefixLoader({"default": built_in}), built_in]),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def _template_fault(error: Exception, site: Path) -> Fault:
    frames = [each for each in traceback.extract_tb(error.__traceback__) if each.filename.endswith((".html", ".css"))]
    file, line = (frames[-1].filename, frames[-1].lineno) if frames else (str(site), None)
    cause = f"The template fails. {type(error).__name__}: {getattr(error, 'message', None) or error}"
    return Fault(cause, "Correct it, or leave out --template.", file=file, line=line)


def _printable(value: object) -> object:
    return layout.printable(value) if type(value) is str else value
