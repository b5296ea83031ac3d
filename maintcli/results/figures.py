"""Figures, tables and sentences."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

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
