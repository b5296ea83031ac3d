"""The charts of a document as SVG, each drawn once for all formats. One that cannot be drawn says so."""

from typing import Any

from maintcli.report import charts
from maintcli.report.blocks import Document
from maintcli.results import Chart, Drawing

FOR_BROWSERS = "'Segoe UI', system-ui, Helvetica, Arial, sans-serif"


def svg(document: Document, chart: Chart, in_page: bool = False, fonts: str = FOR_BROWSERS) -> str:
    if id(chart) not in document.drawings:
        # The ids within a chart differ from those of every other chart of the page.
        salt = str(len(document.drawings))
        try:
            document.drawings[id(chart)] = charts.svg(chart, salt)
        except Exception as error:
            document.troubles.append(f'The chart "{chart.title}" could not be drawn. {type(error).__name__}: {error}')
            document.drawings[id(chart)] = charts.svg(Drawing(chart.title, chart.caption, _apology), salt)
    return charts.dressed(document.drawings[id(chart)], in_page, fonts)


def _apology(axes: Any) -> None:
    axes.set_axis_off()
    axes.text(0.5, 0.5, "This chart could not be drawn.", ha="center")
