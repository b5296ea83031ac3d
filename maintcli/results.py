"""What an analysis returns: plain frozen data. Only the core formats, escapes and draws it.

A number that is None is "not defined" and one that is infinite is "never"; JSON has null for both.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

__all__ = [
    "Arrow",
    "Axis",
    "BarChart",
    "Bars",
    "BlockDiagram",
    "Cell",
    "Chart",
    "Check",
    "Column",
    "Drawing",
    "Estimate",
    "FileDigest",
    "Finding",
    "Graph",
    "Group",
    "HeatMap",
    "Input",
    "Line",
    "LineChart",
    "Mark",
    "Metric",
    "Node",
    "Provenance",
    "Requirement",
    "Result",
    "Run",
    "Saving",
    "Scenario",
    "Source",
    "Spell",
    "Style",
    "Table",
    "Timeline",
    "Verdict",
]

Verdict = Literal["met", "missed", "unclear"]
Style = Literal["number", "probability", "change", "p_value", "text"]


@dataclass(frozen=True)
class Estimate:
    """A figure with its 95 % interval."""

    value: float
    low: float
    high: float


Cell = float | int | str | bool | Estimate | None


@dataclass(frozen=True)
class Metric:
    """One figure. Headline figures open the report; a `detail` stands only in JSON and the workbook."""

    value: float | int | None
    label: str
    unit: str = ""
    style: Style = "number"
    headline: bool = False
    low: float | None = None
    high: float | None = None
    detail: bool = False
    digits: int = 4

    @property
    def margin(self) -> float:
        """Half the width of the interval; 0 if there is none."""
        return 0.0 if self.low is None or self.high is None else (self.high - self.low) / 2

    @classmethod
    def of(
        cls, figure: Estimate | None, label: str, unit: str = "", style: Style = "number", headline: bool = False
    ) -> "Metric":
        if figure is None:
            return cls(None, label, unit, style, headline)
        return cls(figure.value, label, unit, style, headline, figure.low, figure.high)


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    unit: str = ""
    style: Style = "number"
    json_only: bool = False
    infinite: str = "never"
    digits: int = 4


@dataclass(frozen=True)
class Table:
    """Put the rows that matter most first: every format but JSON cuts a long table.

    A `lead` table opens the analysis. One of `detail` stays out of the terminal,
    and one with `most_shown` 0 out of reports too.
    """

    title: str
    columns: Sequence[Column]
    rows: Sequence[Mapping[str, Cell]]
    note: str = ""
    most_shown: int = 40
    lead: bool = False
    detail: bool = False


@dataclass(frozen=True)
class Finding:
    """A sentence that a manager can act on, computed from the numbers.

    One that recommends an `action` goes on the first page too, ranked by its gain in `money_per_year`;
    an `urgent` one before all.
    """

    text: str
    action: bool = False
    money_per_year: float | None = None
    urgent: bool = False


@dataclass(frozen=True)
class Check:
    """How the result was verified, and the outcome."""

    name: str
    passed: bool
    detail: str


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


@dataclass(frozen=True)
class Source:
    """A file of records: its path from the case's folder, and what was read, merged, cut or skipped."""

    file: str
    sha256: str
    notes: Sequence[str]
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Input:
    """A key of the case as it was understood, and whether that is its default."""

    key: str
    value: str
    default: bool = False


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer of one analysis. The keys of `metrics` and `tables` are the names in JSON.

    `method` is a paragraph that names its source. The core fills in `records` and `inputs`.
    """

    title: str = ""
    metrics: Mapping[str, Metric] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)
    charts: Sequence[Chart] = ()
    findings: Sequence[Finding] = ()
    checks: Sequence[Check] = ()
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    method: str = ""
    records: Sequence[Source] = ()
    inputs: Sequence[Input] = ()
    error: str | None = None

    @property
    def status(self) -> Literal["ok", "failed"]:
        return "ok" if self.error is None else "failed"


@dataclass(frozen=True)
class Requirement:
    """`figure` is the metric judged, and `typed` the limits as written. `reason` says why a verdict is unclear."""

    metric: str
    analysis: str
    title: str
    at_least: float | None
    at_most: float | None
    verdict: Verdict
    figure: Metric | None
    typed: str = ""
    reason: str = ""


@dataclass(frozen=True)
class Saving(Estimate):
    """Money per year. One that is not `in_profit` counts costs alone, and so misses output gained or lost.

    It is `outweighed` if another analysis counts the profit of a system that holds all of its components.
    """

    in_profit: bool
    outweighed: bool = False


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """`analyses` that are not in `rerun` are the base case's. `savings` are per year, by each analysis with money."""

    note: str | None
    investment: float | None
    overrides: Sequence[str]
    rerun: Sequence[str]
    analyses: Mapping[str, Result]
    requirements: Sequence[Requirement]
    savings: Mapping[str, Saving]
    records: Sequence[Source] = ()

    @property
    def saving(self) -> Saving | None:
        """The least. They are not added, since analyses may cover the same system."""
        return min(self.savings.values(), key=lambda saving: (saving.outweighed, saving.value), default=None)

    @property
    def payback_years(self) -> float | None:
        if self.investment is None or self.saving is None:
            return None
        return self.investment / self.saving.value if self.saving.value > 0 else float("inf")


@dataclass(frozen=True)
class FileDigest:
    file: str
    sha256: str


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """What is needed to get the same numbers again.

    `case_path` starts at the folder of the JSON result; data files, and `override_folder`, at that of the case.
    """

    maint_version: str
    created: str
    case_file: str
    case_path: str = ""
    case_sha256: str
    overrides: Sequence[str]
    override_folder: str | None = None
    only: Sequence[str]
    disabled: Sequence[str] = ()
    data_files: Sequence[FileDigest] = ()
    plugin_files: Sequence[FileDigest] = ()
    plugins: Mapping[str, str] = field(default_factory=dict)
    libraries: Mapping[str, str] = field(default_factory=dict)
    platform: str = ""
    unused: Sequence[str] = ()
    case_text: str = ""


@dataclass(frozen=True, kw_only=True)
class Run:
    """All analyses of a case, by their ids. `case` is the [case] table with its defaults filled in.

    `records` are the files that distributions of the `plant` were fitted to.
    """

    case: Mapping[str, str | int | None]
    provenance: Provenance
    analyses: Mapping[str, Result]
    requirements: Sequence[Requirement] = ()
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    records: Sequence[Source] = ()
    plant: Sequence[Input] = ()

    @property
    def failures(self) -> dict[str, str]:
        """The error of each analysis that failed, in the base case or in a scenario."""
        changed = {
            f'{key} in "{name}"': each.analyses[key] for name, each in self.scenarios.items() for key in each.rerun
        }
        return {key: result.error for key, result in {**self.analyses, **changed}.items() if result.error is not None}
