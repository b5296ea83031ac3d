"""The Result of one analysis, and the Run of a whole case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from maintcli.results.charts import Chart
from maintcli.results.figures import Check, Estimate, Finding, Metric, Table

Verdict = Literal["met", "missed", "unclear"]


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

    @property
    def is_sound(self) -> bool:
        return self.error is None and all(check.passed for check in self.checks)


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

    def payback_years(self, investment: float | None) -> float | None:
        if investment is None:
            return None
        return investment / self.value if self.value > 0 else float("inf")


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
        return self.saving.payback_years(self.investment) if self.saving else None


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
