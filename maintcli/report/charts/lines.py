from typing import Any

import numpy as np
from matplotlib.patches import Polygon

from maintcli.report.charts.canvas import COLOURS, INK, MUTED, RULE, WIDTH, Canvas, Legend, text_width, wrapped
from maintcli.report.charts.scale import Scale
from maintcli.results import Line, LineChart

PLOT_HEIGHT = 150


def draw(chart: LineChart) -> Canvas:
    across = Scale(chart.x, (x for line in chart.lines for x in line.x))
    upward = Scale(chart.y, (y for line in chart.lines for ys in (line.y, *(line.band or ())) for y in ys))
    legend = Legend([line.label for line in chart.lines])
    names = [wrapped(label, 0.36 * WIDTH, 1)[0] for label in upward.labels]
    left = max(max(map(text_width, names)) + 8, text_width(across.labels[0]) / 2 + 2)
    right = WIDTH - text_width(across.labels[-1]) / 2 - 2
    top = legend.height + 24
    bottom = top + max(PLOT_HEIGHT, 11 * len(names))
    canvas = Canvas(WIDTH, bottom + 34)
    canvas.text(2, top - 16, chart.y.label, color=MUTED)
    for y, label in zip(upward.points(upward.ticks, bottom, top), names, strict=True):
        canvas.line((left, right), (y, y), RULE)
        canvas.text(left - 5, y, label, "right", color=MUTED)
    draw_x_axis(canvas, across, chart.x.label, (left, top, right, bottom))
    styles = [_style(line, index) for index, line in enumerate(chart.lines)]
    for line, style in zip(chart.lines, styles, strict=True):
        if line.band:
            xs, ys = [*line.x, *line.x[::-1]], [*line.band[0], *line.band[1][::-1]]
            outline = np.column_stack(
                [across.points(xs, left, right), upward.points(ys, bottom, top).clip(top, bottom)]
            )
            canvas.add(Polygon(outline, color=style["colour"], alpha=0.22, linewidth=0, zorder=2))
        heights = upward.points(line.y, bottom, top)
        heights[(heights < top - 1) | (heights > bottom + 1)] = np.nan
        canvas.line(list(across.points(line.x, left, right).round(2)), list(heights.round(2)), **style)
    for mark in chart.marks:
        x, y = float(across.points(mark.x, left, right)), float(upward.points(mark.y, bottom, top))
        _mark(canvas, mark.label, x, y, (left, top, right, bottom))
    legend.draw(canvas, styles)
    return canvas


def _style(line: Line, index: int) -> dict[str, Any]:
    style: dict[str, Any] = {
        "colour": COLOURS[-1 if line.alert else index % len(COLOURS)],
        "width": 1.8,
        "linestyle": "--" if line.dashed else "-",
    }
    if line.form == "points":
        return style | {
            "linestyle": "",
            "marker": "o",
            "markersize": 4 if len(line.x) < 60 else 2.2,
            "markeredgewidth": 0,
        }
    return style | {"drawstyle": "steps-post", "width": 1.2} if line.form == "steps" else style


def _mark(canvas: Canvas, label: str, x: float, y: float, box: tuple[float, float, float, float]) -> None:
    left, top, right, bottom = box
    if not (left - 1 <= x <= right + 1 and top - 1 <= y <= bottom + 1):
        return
    canvas.line((x, x), (y, bottom), MUTED, 0.6, linestyle=":")
    canvas.line((x,), (y,), INK, marker="o", markersize=4.5, zorder=2.6)
    width = text_width(label) + 2
    start = x + 6 if x + 6 + width < right else max(x - 6 - width, 0)
    middle = y + 9 if y + 15 < bottom else y - 9
    canvas.line((start, start + width), (middle, middle), "white", 10.5, alpha=0.85, zorder=2.5)
    canvas.text(start + 1, middle, label)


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
