"""A sheet measured in points from its top left corner.

Charts place their parts by measuring text: matplotlib's layout engines would draw every chart twice.
"""

import textwrap
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from maintcli.report.layout import printable

WIDTH, WIDE = 340.0, 520.0
FONT, LEADING = 9.0, 11.5
INK, MUTED, RULE = "#1c2733", "#566573", "#dde3e9"
# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "font.family": "DejaVu Sans",
    "font.size": FONT,
    "text.color": INK,
}


class Canvas:
    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = round(width), round(height)
        self.figure = Figure((self.width / 72, self.height / 72), dpi=72, facecolor="white")
        self._points = Affine2D().scale(1, -1).translate(0, self.height)

    def add(self, artist: Artist) -> None:
        artist.set_transform(self._points)
        self.figure.add_artist(artist)

    def text(self, x: float, y: float, lines: str | Sequence[str], align: str = "left", **style: Any) -> None:
        """Centred on y. Line by line, so that each keeps its anchor in whatever font the reader has."""
        lines = [lines] if isinstance(lines, str) else lines
        for index, line in enumerate(lines):
            baseline = y + (index - (len(lines) - 1) / 2) * LEADING + 0.35 * style.get("size", FONT)
            self.add(Text(x, baseline, printable(line), horizontalalignment=align, **style))  # type: ignore[arg-type]

    def line(
        self, xs: Sequence[float], ys: Sequence[float], colour: str = RULE, width: float = 0.8, **style: Any
    ) -> None:
        self.add(Line2D(xs, ys, color=colour, linewidth=width, solid_capstyle="butt", **style))


def text_width(text: str, size: float = FONT) -> float:
    font = FontProperties(family="DejaVu Sans", size=size)
    return float(text_to_path.get_text_width_height_descent(printable(text), font, ismath=False)[0])


def wrapped(text: str, width: float, most_lines: int = 3) -> list[str]:
    """Broken between words and after hyphens; within a word only if it is wider than the room."""
    text = printable(text)[:400]
    if (natural := text_width(text)) <= width:
        return [text]
    letters = max(4, int(len(text) * width / natural))
    lines = []
    for line in textwrap.wrap(text, letters, break_long_words=False):
        lines += [line] if text_width(line) <= 1.05 * width else textwrap.wrap(line, letters - 1)
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [lines[most_lines - 1][: letters - 3] + "..."]
    return lines


class Legend:
    """Labels in rows across the top of a chart; none for a single series."""

    def __init__(self, labels: Sequence[str], width: float = WIDTH) -> None:
        self._places = []
        x, y = 2.0, 7.0
        for label in labels if len(labels) > 1 else ():
            (label,) = wrapped(label, width - 30, 1)
            room = text_width(label) + 30
            if x > 2 and x + room > width:
                x, y = 2.0, y + 14
            self._places.append((x, y, label))
            x += room
        self.height = y + 11 if self._places else 0.0

    def draw(self, canvas: Canvas, styles: Sequence[dict[str, Any]]) -> None:
        for (x, y, label), style in zip(self._places, styles, strict=False):
            canvas.line((x, x + 16), (y, y), **style)
            canvas.text(x + 21, y, label)
