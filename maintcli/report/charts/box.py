from matplotlib.patches import FancyBboxPatch

from maintcli.report.charts.canvas import COLOURS, LEADING, Canvas, text_width, wrapped
from maintcli.results import Node

BOLD = 1.12


class Box:
    """A node of a graph or a block diagram. An alert has square corners as well as its own colour."""

    def __init__(self, node: Node) -> None:
        self._node, self._lines = node, wrapped(node.label, 150)
        self.width = max(BOLD * max(map(text_width, self._lines)), text_width(node.detail)) + 14
        self.height = (len(self._lines) + bool(node.detail)) * LEADING + 8

    def draw(self, canvas: Canvas, left: float, middle: float) -> None:
        node, x = self._node, left + self.width / 2
        fill, edge, corner = ("#fdf1dc", "#b87a00", 0.01) if node.alert else ("#e1f0f9", COLOURS[0], 7)
        corner_point = (left, middle - self.height / 2)
        shape = f"round,pad=0,rounding_size={corner}"
        canvas.add(FancyBboxPatch(corner_point, self.width, self.height, shape, fc=fill, ec=edge, zorder=2.5))
        canvas.text(x, middle - bool(node.detail) * LEADING / 2, self._lines, "center", weight="bold")
        if node.detail:
            canvas.text(x, middle + len(self._lines) * LEADING / 2, node.detail, "center", size=8.5)
