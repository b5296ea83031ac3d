"""A reliability block diagram. Every part is wired at the middle of its left and right sides."""

from matplotlib.patches import FancyBboxPatch

from maintcli.report.charts.box import Box
from maintcli.report.charts.canvas import INK, WIDE, Canvas, text_width
from maintcli.results import BlockDiagram, Group, Node

LEAD, ROW_GAP, MARGIN = 12.0, 7.0, 16.0


def draw(chart: BlockDiagram) -> Canvas:
    whole = _part(chart.system, WIDE - 2 * MARGIN)
    canvas = Canvas(whole.width + 2 * MARGIN, whole.height + MARGIN)
    middle = canvas.height / 2
    whole.draw(canvas, MARGIN, middle)
    for end, inner in ((4.0, MARGIN), (canvas.width - 4.0, MARGIN + whole.width)):
        _wire(canvas, (end, middle), (inner, middle))
        canvas.line((end,), (middle,), INK, marker="o", markersize=4)
    return canvas


def _part(part: Group | Node, room: float) -> "Box | _Series | _Parallel":
    if isinstance(part, Node):
        return Box(part)
    return _Parallel(part, room) if part.parallel else _Series(part, room)


def _wire(canvas: Canvas, *points: tuple[float, float]) -> None:
    canvas.line([x for x, _ in points], [y for _, y in points], INK, 0.9)


class _Series:
    """In rows, where one row would be wider than the room."""

    def __init__(self, group: Group, room: float) -> None:
        self._rows: list[list[Box | _Series | _Parallel]] = [[]]
        for part in (_part(part, room - 2 * LEAD) for part in group.parts):
            if self._rows[-1] and sum(other.width + LEAD for other in self._rows[-1]) + part.width > room - 2 * LEAD:
                self._rows.append([])
            self._rows[-1].append(part)
        self._heights = [max(part.height for part in row) for row in self._rows]
        self._indent = 1.5 * LEAD if len(self._rows) > 1 else 0.0
        self.width: float = max(sum(part.width + LEAD for part in row) for row in self._rows) - LEAD + 2 * self._indent
        self.height: float = sum(self._heights) + 2 * ROW_GAP * (len(self._rows) - 1)

    def draw(self, canvas: Canvas, left: float, middle: float) -> None:
        top, right = middle - self.height / 2, left + self.width
        path = [(left, middle), (left, top + self._heights[0] / 2)]
        for row, height in zip(self._rows, self._heights, strict=True):
            x, y = left + self._indent, top + height / 2
            if row is not self._rows[0]:
                turn, back, between = path[-1][0] + LEAD / 2, x - LEAD / 2, top - ROW_GAP
                path += [(turn, path[-1][1]), (turn, between), (back, between), (back, y)]
            for part in row:
                _wire(canvas, *path, (x, y))
                part.draw(canvas, x, y)
                path, x = [(x + part.width, y)], x + part.width + LEAD
            top += height + 2 * ROW_GAP
        _wire(canvas, *path, (right, path[-1][1]), (right, middle))


class _Parallel:
    def __init__(self, group: Group, room: float) -> None:
        self._rule = group.rule
        self._badge = text_width(group.rule) + 12 if group.rule else 0.0
        self._beyond = self._badge + LEAD if group.rule else 0.0
        self._parts = [_part(part, room - 2 * LEAD - self._beyond) for part in group.parts]
        self.width: float = max(part.width for part in self._parts) + 2 * LEAD + self._beyond
        self.height: float = sum(part.height + ROW_GAP for part in self._parts) - ROW_GAP

    def draw(self, canvas: Canvas, left: float, middle: float) -> None:
        top, right = middle - self.height / 2, left + self.width - self._beyond
        for part in self._parts:
            x, y = (left + right - part.width) / 2, top + part.height / 2
            _wire(canvas, (left, middle), (left, y), (x, y))
            part.draw(canvas, x, y)
            _wire(canvas, (x + part.width, y), (right, y), (right, middle))
            top += part.height + ROW_GAP
        if self._rule:
            _wire(canvas, (right, middle), (right + LEAD, middle))
            shape = "round,pad=0,rounding_size=10"
            canvas.add(FancyBboxPatch((right + LEAD, middle - 10), self._badge, 20, shape, fc="white", ec=INK))
            canvas.text(right + LEAD + self._badge / 2, middle, self._rule, "center")
