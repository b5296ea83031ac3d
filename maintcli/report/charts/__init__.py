"""Charts to SVG. Text stays text, so that it can be searched, read aloud and shown in any script."""

import io
import re
import warnings
from html import escape

import matplotlib

from maintcli.report.charts import bars, blocks, drawing, graph, heat_map, lines, timeline
from maintcli.report.charts.canvas import STYLE, Canvas
from maintcli.report.layout import printable
from maintcli.results import BarChart, BlockDiagram, Chart, Drawing, Graph, HeatMap, LineChart, Timeline

_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'


def is_wide(chart: Chart) -> bool:
    return isinstance(chart, HeatMap | Graph | BlockDiagram | Timeline)


def dressed(drawing: str, in_page: bool, fonts: str) -> str:
    """For an HTML page, or as a file."""
    drawing = re.sub(r"(<text [^>]*?)'DejaVu Sans'", rf"\1{fonts}", drawing)
    return drawing if in_page else drawing.replace("<svg", f"<svg {_NAMESPACES}", 1)


def svg(chart: Chart, salt: str) -> str:
    buffer = io.StringIO()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(STYLE)
        matplotlib.rcParams["svg.hashsalt"] = salt
        # The reader's browser has the fonts that matplotlib lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        canvas = _draw(chart)
        canvas.figure.savefig(buffer, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    body = buffer.getvalue().partition("<svg ")[2].partition(">")[2]
    body = re.sub(r"<defs>\s*<style.*?</defs>", "", body, count=1, flags=re.DOTALL)
    body = re.sub(r'<g id="[^"]*"', "<g", body)
    width, height = canvas.width, canvas.height
    return (
        f'<svg viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}pt" height="{height:.0f}pt" '
        f'stroke-linejoin="round" role="img"><title>{escape(printable(chart.title))}</title>'
        f"<desc>{escape(printable(chart.caption))}</desc>{body}"
    )


def _draw(chart: Chart) -> Canvas:
    match chart:
        case LineChart():
            return lines.draw(chart)
        case Drawing():
            return drawing.draw(chart)
        case BarChart():
            return bars.draw(chart)
        case HeatMap():
            return heat_map.draw(chart)
        case Graph():
            return graph.draw(chart)
        case BlockDiagram():
            return blocks.draw(chart)
        case Timeline():
            return timeline.draw(chart)
