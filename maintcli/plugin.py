"""All that a plugin needs from the core, besides maintcli.results. See docs/plugins.md."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pluggy
from pydantic import Field

from maintcli import limits, units
from maintcli.errors import AnalysisError, Fault, InputError, nearest, suggestion
from maintcli.fields import (
    Amount,
    Folded,
    Label,
    Measure,
    Name,
    Number,
    OneOrMore,
    PositiveTime,
    Probability,
    Rate,
    Section,
    Time,
    complement,
)
from maintcli.plant import Plant
from maintcli.results import Result, Run
from maintcli.wording import counted, duration, estimated, listing, percent, quantity, quoted, rounded, short_of_one
from maintcli.workers import Local, Workers

__all__ = [
    "Amount",
    "Analysis",
    "AnalysisError",
    "Context",
    "Fault",
    "Folded",
    "InputError",
    "Label",
    "Measure",
    "Name",
    "Number",
    "OneOrMore",
    "PositiveTime",
    "Probability",
    "Rate",
    "ReportFormat",
    "Section",
    "Spec",
    "Time",
    "Workers",
    "complement",
    "counted",
    "duration",
    "estimated",
    "hookimpl",
    "limits",
    "listing",
    "nearest",
    "percent",
    "quantity",
    "quoted",
    "rounded",
    "short_of_one",
    "suggestion",
]

hookimpl = pluggy.HookimplMarker("maint")


def _unheard(doing: str, done: float | None) -> None:
    pass


@dataclass(frozen=True, kw_only=True)
class Context:
    """What the case says to every analysis, and how many cores it may use.

    `progress(doing, done)` shows the share done on a terminal. With None, it tells of a wait on any stderr.
    `workers.map(function, items)` spreads work over the cores or a cluster, and yields the outcomes in order.
    """

    time_unit: str = "h"
    currency: str = "currency units"
    seed: int = 1
    plant: Plant = field(default_factory=Plant)
    jobs: int = 1
    progress: Callable[[str, float | None], None] = _unheard
    workers: Workers = field(default_factory=Local)

    @property
    def year(self) -> float | None:
        """A year in the case's unit; None if that is a label such as km."""
        return units.year(self.time_unit)


class Spec(Section):
    """The base of the model of a [plugin.name] table."""

    title: str | None = Field(None, description="the heading of this analysis in reports.")

    def faults(self, context: Context) -> Iterable[Fault]:
        """What is wrong between keys, or against the rest of the case. Computes nothing heavy."""
        return ()

    def warnings(self, context: Context) -> Iterable[str]:
        """What is doubtful in input that has no faults. Both `maint check` and the result show it."""
        return ()


@dataclass(frozen=True, kw_only=True)
class Analysis:
    """What a plugin's `maint_analysis` hook returns. `name` is that of its entry point and its tables."""

    name: str
    summary: str
    spec: type[Spec]
    run: Callable[[Any, Context], Result]
    starter: Path | None = None


@dataclass(frozen=True, kw_only=True)
class ReportFormat:
    """What a plugin's `maint_report_format` hook returns. `name` is what --report takes, and the file's extension."""

    name: str
    summary: str
    render: Callable[[Run], str | bytes]
