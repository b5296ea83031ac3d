"""The HTML report: one file, inline SVG, no script and no request."""

import jinja2
from markupsafe import Markup

from maintcli.report import charts, layout
from maintcli.resources import bundled
from maintcli.results import Chart, Run


def render(run: Run) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(bundled("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        figure=layout.figure, with_margin=layout.with_margin, shown=layout.shown, svg=_svg, is_wide=charts.is_wide
    )
    page = environment.get_template("report.html")
    return page.render(run=run, about=layout.about(run), origin=layout.origin(run))


def _svg(chart: Chart, place: str) -> Markup:
    return Markup(charts.svg_inline(chart, place))


def _printable(value: object) -> object:
    return layout.printable(value) if type(value) is str else value
