import math
from typing import Any

from maintcli.report.charts.canvas import COLOURS, LEADING, MUTED, WIDTH, Canvas, Legend, text_width, wrapped
from maintcli.report.charts.lines import draw_x_axis
from maintcli.report.charts.scale import Scale
from maintcli.results import BarChart
from maintcli.wording import styled

BAR = 10.0


def draw(chart: BarChart) -> Canvas:
    """A single series has its values written beside the bars."""
    values = [value for series in chart.series for value in series.values]
    floor = min((value for value in values if value), default=1.0) / 2 if chart.axis.log else 0.0
    scale = Scale(chart.axis, [*values, floor], most_ticks=4)
    labels = [wrapped(category, 0.42 * WIDTH) for category in chart.categories]
    figures = [styled(value, chart.axis.style) for value in values] if len(chart.series) == 1 else []
    legend = Legend([series.label for series in chart.series])
    left = max((text_width(line) for lines in labels for line in lines), default=10.0) + 10
    right = WIDTH - max([text_width(scale.labels[-1]) / 2, *(text_width(text) + 5 for text in figures)]) - 2
    row = max(map(len, labels), default=1) * LEADING + 5
    top = legend.height + 2
    bottom = top + row * len(labels)
    canvas = Canvas(WIDTH, bottom + 34)
    draw_x_axis(canvas, scale, chart.axis.label, (left, top, right, bottom))
    zero = left if chart.axis.log else float(scale.points(0.0, left, right))
    styles: list[dict[str, Any]] = [
        {"colour": COLOURS[index % len(COLOURS)], "width": BAR} for index in range(len(chart.series))
    ]
    for index, lines in enumerate(labels):
        y = top + (index + 0.5) * row
        canvas.text(left - 7, y, lines, "right")
        ends = [float(scale.points(series.values[index] or 0.0, left, right)) for series in chart.series]
        ends = [zero if math.isnan(end) else end for end in ends]
        for end, style in sorted(zip(ends, styles, strict=True), key=lambda bar: -abs(bar[0] - zero)):
            canvas.line((zero, end), (y, y), **style)
        if figures:
            canvas.text(max(zero, *ends) + 4, y, figures[index])
    canvas.line((zero, zero), (top, bottom), MUTED)
    legend.draw(canvas, styles)
    return canvas
