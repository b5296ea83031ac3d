"""What a command that computes needs besides the case: its report formats, and its workers."""

import contextlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from maintcli import extras, workers
from maintcli.cli import exits, messages
from maintcli.errors import AnalysisError, Fault, InputError, suggestion
from maintcli.plugin import ReportFormat
from maintcli.registry import Registry
from maintcli.report import branding, files
from maintcli.report.blocks import Document
from maintcli.report.document import of_run
from maintcli.report.overview import OVERVIEW, Entry, of_portfolio
from maintcli.results import Run


@dataclass
class Reports:
    """One that cannot be written stops no other; `exit_code` remembers it."""

    kinds: Sequence[str | ReportFormat]
    folder: Path
    template: Path | None
    kept: list[Path] = field(default_factory=list)
    exit_code: int = 0

    def keep(self, case: Path, run: Run | None) -> None:
        """The case, its records, and any other file that it names, whether or not this run read it."""
        names = [each.file for each in run.provenance.data_files] if run else []
        names += [
            name.replace("\\", "/")
            for _, name in re.findall(r"([\"'])([^\"'\n]+\.\w+)\1", run.provenance.case_text if run else "")
        ]
        self.kept += [case, *(case.parent / name for name in dict.fromkeys(names))]

    def write_each(self, run: Run, name: str, case: Path) -> None:
        if self.kinds:
            document = of_run(run)
            for kind in self.kinds:
                self.write(document, kind, name, case)

    def write_portfolio(self, entries: Sequence[Entry], created: str) -> Document:
        """Each case's reports, and the overview, which a site's own formats cannot show."""
        for entry in entries:
            self.keep(entry.path, entry.run)
        for entry in entries:
            messages.faults(entry.faults)
            if entry.run:
                messages.troubles(entry.run, f"{entry.name}: ")
                self.write_each(entry.run, entry.name, entry.path)
        for kind in [kind for kind in self.kinds if isinstance(kind, str)] or ["html"]:
            overview = of_portfolio(entries, created, kind)
            self.write(overview, kind, OVERVIEW)
        return overview

    def write(self, document: Document, kind: str | ReportFormat, name: str, case: Path | None = None) -> None:
        try:
            destination = files.Destination(self.folder, name, case, self.template, self.kept)
            path = files.write_report(document, kind, destination)
            messages.note(f"Report written: {path.resolve()}")
        except InputError as error:
            messages.faults(error.faults)
            self.exit_code = exits.BAD_INPUT
        except AnalysisError as error:
            messages.error(str(error))
            self.exit_code = self.exit_code or exits.FAILED
        while document.troubles:
            messages.warning(document.troubles.pop(0))


def reports(names: Sequence[str], folder: Path, template: Path | None, registry: Registry) -> Reports:
    """Refuses, before anything is computed, what could not be written afterwards."""
    wanted = list(dict.fromkeys(name.casefold() if name.casefold() in files.BUILT_IN else name for name in names))
    offered: dict[str, str | ReportFormat] = {} if set(wanted) <= set(files.BUILT_IN) else {**registry.formats()}
    offered |= {name: name for name in files.BUILT_IN}
    for name in wanted:
        if name not in offered:
            cause = " ".join(["There is no such format.", *registry.warnings])
            raise InputError(Fault(cause, suggestion(name, offered), file=f"--report {name}"))
        extras.require(name)
    if template:
        branding.check(template)
    kept = [template / name for name in branding.KNOWN] if template else []
    return Reports([offered[name] for name in wanted], folder, template, kept)


@contextlib.contextmanager
def hired(jobs: int | None, scheduler: str | None) -> Iterator[workers.Workers]:
    if not scheduler:
        yield workers.Local(jobs or workers.cores())
        return
    from maintcli import cluster

    with cluster.connect(scheduler) as found:
        yield found


def exit_code(runs: Sequence[Run], strict: bool) -> int:
    if strict and not any(run.requirements for run in runs):
        messages.warning("--strict has nothing to judge: there are no [[requirements]].")
    if any(run.failures for run in runs):
        return exits.FAILED
    unmet = any(each.verdict != "met" for run in runs for each in run.requirements)
    return exits.NOT_MET if strict and unmet else 0
