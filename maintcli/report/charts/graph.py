import numpy as np
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path
from numpy.typing import NDArray

from maintcli.report.charts.box import Box
from maintcli.report.charts.canvas import MUTED, WIDE, Canvas, text_width
from maintcli.report.charts.placement import place
from maintcli.results import Graph

Points = NDArray[np.float64]
MARGIN = np.array([28.0, 8.0])
SMALL = 8.5
# The room between boxes, across and down, for arrows and their labels.
GAP = np.array([62.0, 46.0])


def draw(chart: Graph) -> Canvas:
    boxes = [Box(node) for node in chart.nodes]
    sizes = np.array([(box.width, box.height) for box in boxes])
    pairs = {(arrow.source, arrow.target) for arrow in chart.arrows if arrow.source != arrow.target}
    places = place(len(boxes), pairs)
    centres = _spread(places, sizes)
    if np.ptp(centres[:, 0]) + sizes[:, 0].max() > WIDE:
        centres = _spread(places[:, ::-1], sizes)
    arrows = [arrow for arrow in chart.arrows if arrow.source != arrow.target]
    curves = [_route(a.source, a.target, centres, sizes, (a.target, a.source) in pairs) for a in arrows]
    drawn = np.vstack([centres - sizes / 2, centres + sizes / 2, *curves])
    shift = MARGIN - drawn.min(0)
    centres += shift
    canvas = Canvas(*(drawn.max(0) + shift + MARGIN))
    taken = list(zip(centres, sizes, strict=True))
    for curve in curves:
        _arrow(canvas, curve + shift)
    for arrow, curve in zip(arrows, curves, strict=True):
        if arrow.label:
            _label(canvas, curve + shift, arrow.label, taken)
    for box, (x, y) in zip(boxes, centres, strict=True):
        box.draw(canvas, x - box.width / 2, y)
    return canvas


def _spread(places: Points, sizes: Points) -> Points:
    """Stretch until every two boxes are a gap apart, across or down."""
    needed = (sizes[:, None] + sizes[None]) / 2 + GAP
    stretched = places * needed.mean((0, 1))
    room = (np.abs(stretched[:, None] - stretched[None]) / needed).max(-1)
    np.fill_diagonal(room, np.inf)
    return np.asarray(stretched / max(min(room.min(), 1.0), 0.4))


def _route(source: int, target: int, centres: Points, sizes: Points, two_way: bool) -> Points:
    """The flattest curve from box to box that passes through no other."""
    start, end = centres[source], centres[target]
    across = (end - start)[::-1] * [1, -1] / max(float(np.linalg.norm(end - start)), 1e-9)
    share = np.linspace(0, 1, 121)[:, None]
    routes = []
    for bend in (26, 60, 100, 150, 210, 280) if two_way else (0, 40, -40, 90, -90, 150, -150, 220, -220, 300, -300):
        control = (start + end) / 2 + bend * across
        curve = (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end
        inside = (np.abs(curve[:, None] - centres) < sizes / 2 + 2.5).all(-1)
        free = ~inside[:, [source, target]].any(1)
        routes.append((int(inside[free].sum()), curve[free] if free.sum() > 3 else curve))
    return np.asarray(min(routes, key=lambda route: route[0])[1])


def _arrow(canvas: Canvas, curve: Points) -> None:
    tip = curve[-1]
    along = (tip - curve[-4]) / max(float(np.linalg.norm(tip - curve[-4])), 1e-9)
    across = along[::-1] * [1, -1]
    shaft = np.vstack([curve[:-1:6], tip - 3 * along])
    canvas.add(PathPatch(Path(shaft), fill=False, edgecolor=MUTED, linewidth=0.9))
    canvas.add(Polygon([tip, tip - 7 * along + 2.8 * across, tip - 7 * along - 2.8 * across], color=MUTED, lw=0))


def _label(canvas: Canvas, curve: Points, text: str, taken: list[tuple[Points, Points]]) -> None:
    """At the place along the curve where it covers least."""
    size = np.array([text_width(text, SMALL) + 2, 10.0])

    def covered(point: Points) -> float:
        return sum(float(np.maximum((size + other) / 2 - np.abs(point - at), 0).prod()) for at, other in taken)

    point = min((curve[int(share * len(curve))] for share in (0.45, 0.35, 0.58, 0.25, 0.7, 0.15)), key=covered)
    taken.append((point, size))
    x, y = point
    canvas.line((x - size[0] / 2, x + size[0] / 2), (y, y), "white", size[1])
    canvas.text(x, y, text, "center", size=SMALL, color=MUTED)
