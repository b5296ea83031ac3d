"""Charts, as data. The core draws them only when a report needs them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from maintcli.results.figures import Style


@dataclass(frozen=True)
class Axis:
    """`ticks`, each a value and its label, replace the round numbers; the axis then runs from the first to the last."""

    label: str
    style: Style = "number"
    log: bool = False
    ticks: Sequence[tuple[float, str]] = ()


@dataclass(frozen=True)
class Line:
    label: str
    x: Sequence[float]
    y: Sequence[float]
    dashed: bool = False
    band: tuple[Sequence[float], Sequence[float]] | None = None
    form: Literal["line", "steps", "points"] = "line"
    alert: bool = False


@dataclass(frozen=True)
class Mark:
    """A labelled point."""

    label: str
    x: float
    y: float


@dataclass(frozen=True)
class LineChart:
    title: str
    caption: str
    x: Axis
    y: Axis
    lines: Sequence[Line]
    marks: Sequence[Mark] = ()


@dataclass(frozen=True)
class Bars:
    """One value per category; None draws no bar."""

    label: str
    values: Sequence[float | None]


@dataclass(frozen=True)
class BarChart:
    """Horizontal bars. The series share their rows, so two of opposite sign make a tornado."""

    title: str
    caption: str
    axis: Axis
    categories: Sequence[str]
    series: Sequence[Bars]


@dataclass(frozen=True)
class HeatMap:
    """Values, one list per row; each is printed in its cell."""

    title: str
    caption: str
    rows: Sequence[str]
    columns: Sequence[str]
    values: Sequence[Sequence[float | None]]
    style: Style = "change"


@dataclass(frozen=True)
class Node:
    label: str
    detail: str = ""
    alert: bool = False


@dataclass(frozen=True)
class Arrow:
    """From one node to another, each given by its position in the graph's nodes."""

    source: int
    target: int
    label: str = ""


@dataclass(frozen=True)
class Graph:
    title: str
    caption: str
    nodes: Sequence[Node]
    arrows: Sequence[Arrow]


@dataclass(frozen=True)
class Group:
    """Parts of a block diagram, one after the other or side by side. `rule` is such as "2/3"."""

    parts: Sequence["Group | Node"]
    parallel: bool = False
    rule: str = ""


@dataclass(frozen=True)
class BlockDiagram:
    title: str
    caption: str
    system: Group


@dataclass(frozen=True)
class Spell:
    """A stretch of time in a row of a timeline. `row` and `kind` are positions in the timeline's lists."""

    row: int
    kind: int
    start: float
    end: float


@dataclass(frozen=True)
class Timeline:
    title: str
    caption: str
    axis: Axis
    end: float
    rows: Sequence[str]
    kinds: Sequence[str]
    spells: Sequence[Spell]


@dataclass(frozen=True)
class Drawing:
    """For what no other chart shows: `draw` is given a matplotlib Axes, when a report needs it."""

    title: str
    caption: str
    draw: Callable[[Any], None]


Chart = Drawing | LineChart | BarChart | HeatMap | Graph | BlockDiagram | Timeline
