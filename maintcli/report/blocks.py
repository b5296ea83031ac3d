"""A report as every format sees it: sections of plain blocks. Text in them is not yet escaped."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal

from maintcli.report.layout import ShownTable
from maintcli.results import Chart, Run, Table

AUTHOR = "maint report"


@dataclass(frozen=True)
class Item:
    """`link` is the anchor of its evidence, which `source` names. `tone` goes with the `badge`."""

    text: str
    lead: str = ""
    badge: str = ""
    tone: Literal["good", "bad", "doubt", "plain"] = "plain"
    link: str = ""
    source: str = ""


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    margin: str = ""
    link: str = ""
    source: str = ""


@dataclass(frozen=True)
class Heading:
    kind: ClassVar = "heading"
    text: str
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar = "paragraph"
    text: str
    style: Literal["plain", "note", "code"] = "plain"


@dataclass(frozen=True)
class Items:
    kind: ClassVar = "items"
    items: Sequence[Item]
    style: Literal["plain", "findings", "checks"] = "plain"


@dataclass(frozen=True)
class Notice:
    kind: ClassVar = "notice"
    title: str
    items: Sequence[Item]
    failed: bool = False
    anchor: str = ""


@dataclass(frozen=True)
class Figures:
    kind: ClassVar = "figures"
    figures: Sequence[Figure]
    style: Literal["cards", "pairs", "list"]


@dataclass(frozen=True)
class Grid:
    kind: ClassVar = "table"
    table: ShownTable


@dataclass(frozen=True)
class Charts:
    kind: ClassVar = "charts"
    charts: Sequence[Chart]


Block = Heading | Paragraph | Items | Notice | Figures | Grid | Charts


@dataclass(frozen=True)
class Section:
    title: str
    anchor: str
    blocks: Sequence[Block]
    tag: str = ""


@dataclass(frozen=True)
class Document:
    """The first section is the first page. `tables` are whole, and named for the sheets of a workbook.

    `data(folder)` is the JSON for a file in that folder. `troubles` gathers what went wrong while drawing.
    """

    title: str
    created: str
    about: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    tables: Sequence[tuple[str, Table]]
    data: Callable[[str], str]
    run: Run | None = None
    troubles: list[str] = field(default_factory=list)
    drawings: dict[int, str] = field(default_factory=dict)


def listed(heading: Heading, texts: Sequence[str]) -> list[Block]:
    return [heading, Items([Item(text) for text in texts])] if texts else []


def anchor(run: Run, analysis: str) -> str:
    return f"a{list(run.analyses).index(analysis) + 1}" if analysis in run.analyses else ""
