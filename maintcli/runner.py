"""Validating a case against its plugins, then running its analyses one by one."""

import datetime
import itertools
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from maintcli.case.loading import Case, load
from maintcli.case.overrides import Override
from maintcli.case.plant import PLANT_TABLES, read_plant
from maintcli.case.settings import Settings
from maintcli.errors import AnalysisError, Fault, InputError, suggestion
from maintcli.plugin import Analysis, Context, Spec
from maintcli.records.files import Files
from maintcli.registry import Registry
from maintcli.results import Provenance, Result, Run, Source
from maintcli.validation import validate
from maintcli.version import __version__
from maintcli.wording import quoted
from maintcli.workers import Local, cores

_CORE_TABLES = ("case", *PLANT_TABLES)


@dataclass(frozen=True)
class Job:
    """One analysis of the case: ready to run, or stopped by an error in its plugin."""

    plugin: str
    name: str
    work: tuple[Analysis, Spec] | Exception
    warnings: Sequence[str] = ()
    records: Sequence[Source] = ()

    @property
    def id(self) -> str:
        return f"{self.plugin}.{self.name}"


@dataclass(frozen=True)
class Plan:
    case: Case
    settings: Settings
    context: Context
    jobs: Sequence[Job]
    only: Sequence[str]
    records: Sequence[Source]


def prepare(path: Path, only: Sequence[str] = (), overrides: Sequence[Override] = ()) -> Plan:
    """Read and validate. Raises InputError with every fault of the case."""
    case = load(path, overrides)
    faults = list(case.faults)
    checked = validate(Settings, case.tables.get("case", {}))
    faults += (fault.under("case") for fault in checked.faults)
    settings = checked.section or Settings()
    files = Files(path.parent)
    plant, plant_faults = read_plant(case.tables, settings.time_unit, files)
    records = files.take_used()
    case.warnings += (text for source in records for text in source.warnings)
    faults += plant_faults
    currency = settings.currency or Context.currency
    context = Context(time_unit=settings.time_unit, currency=currency, seed=settings.seed, plant=plant)
    registry = Registry()
    chosen = _choose(list(_analyses(case, registry, faults)), only, faults)
    jobs = [_job(case, registry, plugin, name, context, files, faults) for plugin, name in chosen]
    for key, _ in case.overrides:
        if key[0] in registry.names and len(key) > 1 and key[:2] not in chosen and only:
            faults.append(Fault("--only leaves this analysis out.", "Drop the --set, or take the analysis in.", key))
    if not jobs and not faults:
        cure = f"Add a table such as [{next(iter(registry.names), 'plugin')}.line]; maint init writes an example."
        faults.append(Fault("The case asks for no analysis.", cure))
    if faults:
        raise case.refusal(faults)
    if (unused := plant.unused()) and not only and not any(isinstance(job.work, Exception) for job in jobs):
        names = quoted(unused)
        case.warnings.append(f"No analysis covers {names}. A component counts only if it is in a system's blocks.")
    return Plan(case, settings, context, jobs, only, records)


def run(
    plan: Plan,
    jobs: int | None = None,
    on_error: Callable[[Exception], None] | None = None,
    progress: Callable[[str, float | None], None] = Context.progress,
) -> Run:
    """An analysis that fails is recorded as failed, and the others run. One that refuses raises InputError."""
    context = replace(plan.context, jobs=jobs or cores(), workers=Local(jobs or cores()), progress=progress)
    results: dict[str, Result] = {}
    faults: list[Fault] = []
    for job in plan.jobs:
        try:
            results[job.id] = _result(job, context)
        except InputError as error:
            faults += (fault.under(job.plugin, job.name) for fault in error.faults)
        except Exception as error:
            results[job.id] = Result(title=job.id, records=job.records, error=describe(error))
            if on_error:
                on_error(error)
    if faults:
        raise plan.case.refusal(faults)
    about = plan.settings.model_dump() | {"title": plan.settings.title or plan.case.path.stem}
    return Run(
        case=about,
        provenance=_provenance(plan),
        analyses=results,
        warnings=tuple(plan.case.warnings),
        records=plan.records,
    )


def describe(error: Exception) -> str:
    if isinstance(error, AnalysisError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Make the model smaller."
    return f"{type(error).__name__}: {error} (a fault in the plugin; --debug shows where)"


def _analyses(case: Case, registry: Registry, faults: list[Fault]) -> Iterator[tuple[str, str]]:
    for plugin, table in case.tables.items():
        if plugin in _CORE_TABLES:
            continue
        if plugin in Settings.model_fields:
            faults.append(Fault(f"The key {plugin} stands in no table.", "Put it under [case].", (plugin,)))
        elif plugin not in registry.names:
            cure = suggestion(plugin, [*_CORE_TABLES, *registry.names])
            faults.append(Fault(f"{plugin} is neither a part of a case nor an installed plugin.", cure, (plugin,)))
        elif not isinstance(table, dict) or not table or not all(isinstance(v, dict) for v in table.values()):
            cure = f"Put its keys under a heading such as [{plugin}.line]."
            faults.append(Fault("An analysis needs a name of its own.", cure, (plugin,)))
        else:
            yield from ((plugin, name) for name in table)


def _choose(found: list[tuple[str, str]], only: Sequence[str], faults: list[Fault]) -> list[tuple[str, str]]:
    ids = [f"{plugin}.{name}" for plugin, name in found]
    for wanted in only:
        if wanted not in ids and all(wanted != plugin for plugin, _ in found):
            faults.append(Fault("The case has no such analysis.", suggestion(wanted, ids), file=f"--only {wanted}"))
    return [pair for pair, id_ in zip(found, ids, strict=True) if not only or id_ in only or pair[0] in only]


def _job(
    case: Case, registry: Registry, plugin: str, name: str, context: Context, files: Files, faults: list[Fault]
) -> Job:
    try:
        analysis = registry.analysis(plugin)
        checked = validate(analysis.spec, case.tables[plugin][name], context.time_unit, files)
        records = files.take_used()
        if checked.section is not None:
            try:
                checked.add(checked.section.faults(context))
            except InputError as error:
                checked.add(error.faults)
        if checked.faults or checked.section is None:
            raise InputError(*checked.faults)
        doubts = (*(text for source in records for text in source.warnings), *checked.section.warnings(context))
        return Job(plugin, name, (analysis, checked.section), doubts, records)
    except InputError as error:
        faults += (fault.under(plugin, name) for fault in error.faults)
        return Job(plugin, name, error)
    except Exception as error:
        return Job(plugin, name, error)


def _result(job: Job, context: Context) -> Result:
    if isinstance(job.work, Exception):
        raise job.work
    analysis, spec = job.work
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        result = analysis.run(spec, context)
    if not isinstance(result, Result):
        raise AnalysisError(f"The plugin {job.plugin} returned {type(result).__name__}, not a Result.")
    raised = dict.fromkeys(f"The computation reported: {warning.message}" for warning in caught)
    failed = [
        f'The check "{c.name}" failed, so do not rely on this result. {c.detail}' for c in result.checks if not c.passed
    ]
    title = spec.title or (f"{job.name}: {result.title}" if result.title else job.id)
    return replace(
        result, title=title, records=job.records, warnings=(*failed, *job.warnings, *result.warnings, *raised)
    )


def _provenance(plan: Plan) -> Provenance:
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "")
    utc = datetime.UTC
    now = datetime.datetime.fromtimestamp(int(epoch), utc) if epoch.isdecimal() else datetime.datetime.now(utc)
    return Provenance(
        maint_version=__version__,
        created=now.strftime("%Y-%m-%dT%H:%M:%SZ"),
        case_file=plan.case.path.name,
        case_sha256=plan.case.sha256,
        overrides=tuple(text for text, _ in itertools.groupby(override.text for _, override in plan.case.overrides)),
        only=tuple(plan.only),
    )
