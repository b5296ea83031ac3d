import math
from typing import Any

from maintcli.report.charts.canvas import COLOURS, INK, RULE, WIDE, Canvas, Legend, text_width, wrapped
from maintcli.report.charts.lines import draw_x_axis
from maintcli.report.charts.scale import Scale
from maintcli.results import Timeline

ROW, BAR, NARROWEST = 16.0, 10.0, 1.2
PALETTE = (INK, *(COLOURS[index] for index in (5, 0, 1, 3, 4)))


def draw(chart: Timeline) -> Canvas:
    used = sorted({spell.kind for spell in chart.spells})
    scale = Scale(chart.axis, (0.0, chart.end), most_ticks=8)
    legend = Legend([chart.kinds[kind] for kind in used], WIDE)
    labels = [wrapped(row, 0.28 * WIDE, 1)[0] for row in chart.rows]
    left, right = max(map(text_width, labels)) + 10, WIDE - text_width(scale.labels[-1]) / 2 - 2
    top = legend.height + 2
    bottom = top + ROW * len(labels)
    canvas = Canvas(WIDE, bottom + 34)
    draw_x_axis(canvas, scale, chart.axis.label, (left, top, right, bottom))
    for index, label in enumerate(labels):
        y = top + (index + 0.5) * ROW
        canvas.text(left - 7, y, label, "right")
        canvas.line((left, float(scale.points(chart.end, left, right))), (y, y), RULE, 3)
    styles: list[dict[str, Any]] = [{"colour": PALETTE[kind % len(PALETTE)], "width": BAR} for kind in used]
    for kind, style in zip(used, styles, strict=True):
        xs, ys = [], []
        for spell in (spell for spell in chart.spells if spell.kind == kind):
            start, end = scale.points((spell.start, spell.end), left, right)
            xs += [start, max(end, start + NARROWEST), math.nan]
            ys += [top + (spell.row + 0.5) * ROW] * 3
        canvas.line(xs, ys, **style)
    legend.draw(canvas, styles)
    return canvas
