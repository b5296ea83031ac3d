from typing import Any

from maintcli.report.charts.canvas import COLOURS, MUTED, RULE, WIDTH, Canvas, Legend, text_width
from maintcli.report.charts.scale import Scale
from maintcli.results import LineChart

PLOT_HEIGHT = 150


def draw(chart: LineChart) -> Canvas:
    across = Scale(chart.x, (x for line in chart.lines for x in line.x))
    upward = Scale(chart.y, (y for line in chart.lines for y in line.y))
    legend = Legend([line.label for line in chart.lines])
    left = max(map(text_width, upward.labels)) + 8
    right = WIDTH - text_width(across.labels[-1]) / 2 - 2
    top = legend.height + 24
    bottom = top + PLOT_HEIGHT
    canvas = Canvas(WIDTH, bottom + 34)
    canvas.text(2, top - 16, chart.y.label, color=MUTED)
    for y, label in zip(upward.points(upward.ticks, bottom, top), upward.labels, strict=True):
        canvas.line((left, right), (y, y), RULE)
        canvas.text(left - 5, y, label, "right", color=MUTED)
    draw_x_axis(canvas, across, chart.x.label, (left, top, right, bottom))
    styles: list[dict[str, Any]] = [
        {"colour": COLOURS[index % len(COLOURS)], "width": 1.8, "linestyle": "--" if line.dashed else "-"}
        for index, line in enumerate(chart.lines)
    ]
    for line, style in zip(chart.lines, styles, strict=True):
        canvas.line(list(across.points(line.x, left, right)), list(upward.points(line.y, bottom, top)), **style)
    legend.draw(canvas, styles)
    return canvas


def draw_x_axis(canvas: Canvas, scale: Scale, title: str, box: tuple[float, float, float, float]) -> None:
    left, top, right, bottom = box
    crowded = sum(text_width(label) + 6 for label in scale.labels[1:]) > right - left
    for index, x in enumerate(scale.points(scale.ticks, left, right)):
        canvas.line((x, x), (top, bottom), RULE)
        if not (crowded and index % 2):
            canvas.text(x, bottom + 10, scale.labels[index], "center", color=MUTED)
    canvas.line((left, right), (bottom, bottom), MUTED)
    middle = min((left + right) / 2, canvas.width - text_width(title) / 2)
    canvas.text(middle, bottom + 25, title, "center", color=MUTED)
