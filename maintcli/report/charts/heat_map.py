from matplotlib.colors import to_hex, to_rgb

from maintcli.report.charts.canvas import COLOURS, LEADING, WIDE, Canvas, text_width, wrapped
from maintcli.results import HeatMap, Style
from maintcli.wording import quantity

NARROWEST_CELL, WIDEST_CELL = 44.0, 90.0


def draw(chart: HeatMap) -> Canvas:
    rows = [wrapped(label, 0.28 * WIDE, 2) for label in chart.rows]
    left = max((text_width(line) for lines in rows for line in lines), default=0.0) + 10
    longest_word = max((text_width(word) for label in chart.columns for word in label.split()), default=0.0)
    cell = min(75.0, (WIDE - left) / max(1, len(chart.columns)))
    cell = max(cell, NARROWEST_CELL, min(longest_word + 6, WIDEST_CELL))
    columns = [wrapped(label, cell - 4, 5) for label in chart.columns]
    top = max(map(len, columns), default=1) * LEADING + 6
    row = max(map(len, rows), default=1) * LEADING + 7
    canvas = Canvas(left + cell * len(columns), top + row * len(rows))
    largest = max((abs(value) for values in chart.values for value in values if value), default=1.0)
    for index, lines in enumerate(columns):
        canvas.text(left + (index + 0.5) * cell, top - 4 - len(lines) * LEADING / 2, lines, "center")
    for position, (lines, values) in enumerate(zip(rows, chart.values, strict=True)):
        y = top + (position + 0.5) * row
        canvas.text(left - 7, y, lines, "right")
        for index, value in enumerate(values):
            x = left + index * cell
            canvas.line((x + 0.75, x + cell - 0.75), (y, y), _shade((value or 0.0) / largest), row - 1.5)
            canvas.text(x + cell / 2, y, _label(value, largest, chart.style), "center", size=8.5)
    return canvas


def _shade(strength: float) -> str:
    """Orange above zero and blue below, pale enough for dark text."""
    full, pale = to_rgb(COLOURS[1] if strength > 0 else COLOURS[4]), to_rgb("#f3f5f7")
    red, green, blue = (low + abs(strength) * (high - low) for low, high in zip(pale, full, strict=True))
    return to_hex((red, green, blue))


def _label(value: float | None, largest: float, style: Style) -> str:
    if value is None:
        return "-"
    if style != "change":
        return quantity(100 * value, "%", 2 + (value > 0.99)) if style == "probability" else quantity(value, digits=3)
    text = f"{value:+.{2 if largest < 10 else 1}f}" if largest >= 0.1 else f"{value:+.0e}"
    return text if float(text) else "0"
