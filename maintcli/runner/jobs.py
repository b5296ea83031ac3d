"""The analyses that a case asks for, each validated against its plugin."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from maintcli import limits
from maintcli.case.plant import PLANT_TABLES, read_plant
from maintcli.case.settings import Settings
from maintcli.errors import Fault, InputError, suggestion
from maintcli.plugin import Analysis, Context, Spec
from maintcli.records.files import Files
from maintcli.registry import Registry
from maintcli.results import Source
from maintcli.validation import validate

CORE_TABLES = ("case", *PLANT_TABLES, "requirements", "scenarios")


@dataclass(frozen=True)
class Job:
    """One analysis: ready to run, or stopped by an error in its plugin. It has its own view of the plant."""

    plugin: str
    name: str
    table: dict[str, Any]
    context: Context
    work: tuple[Analysis, Spec] | Exception
    warnings: Sequence[str] = ()
    records: Sequence[Source] = ()

    @property
    def id(self) -> str:
        return f"{self.plugin}.{self.name}"


@dataclass
class Study:
    """The base case, or one scenario. `left_out` are the ids of analyses that are not to be run."""

    settings: Settings
    context: Context
    records: Sequence[Source]
    faults: list[Fault]
    jobs: list[Job] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def study_of(tables: dict[str, Any], registry: Registry, files: Files, only: Sequence[str]) -> Study:
    checked = validate(Settings, tables.get("case", {}))
    settings = checked.section or Settings.model_construct()
    plant, plant_faults = read_plant(tables, settings.time_unit, files)
    currency = settings.currency or Context.currency
    context = Context(time_unit=settings.time_unit, currency=currency, seed=settings.seed, plant=plant)
    study = Study(
        settings, context, files.take_used(), [*(fault.under("case") for fault in checked.faults), *plant_faults]
    )
    found = list(_analyses(tables, registry, study.faults))
    if len(found) > limits.ANALYSES:
        study.faults.append(Fault(f"The case has more than {limits.ANALYSES:,} analyses.", "Split it into several."))
        return study
    for plugin, name in found:
        if plugin in registry.disabled or (only and f"{plugin}.{name}" not in only and plugin not in only):
            study.left_out.append(f"{plugin}.{name}")
            continue
        job = _job(plugin, name, tables[plugin][name], replace(context, plant=plant.view()), registry, files)
        study.jobs.append(job)
        if isinstance(job.work, InputError):
            study.faults += (fault.under(plugin, name) for fault in job.work.faults)
    return study


def _analyses(tables: dict[str, Any], registry: Registry, faults: list[Fault]) -> Iterator[tuple[str, str]]:
    for plugin, table in tables.items():
        if plugin in CORE_TABLES:
            continue
        if plugin in Settings.model_fields:
            faults.append(Fault(f"The key {plugin} stands in no table.", "Put it under [case].", (plugin,)))
        elif not registry.may_offer(plugin):
            cure = suggestion(plugin, [*CORE_TABLES, *registry.names])
            cure += "" if cure.startswith("Did") else " A plugin in a file needs --plugin FILE."
            faults.append(Fault(f"{plugin} is neither a part of a case nor an installed plugin.", cure, (plugin,)))
        elif not isinstance(table, dict) or not table or not all(isinstance(v, dict) for v in table.values()):
            cure = f"Put its keys under a heading such as [{plugin}.line]."
            faults.append(Fault("An analysis needs a name of its own.", cure, (plugin,)))
        else:
            yield from ((plugin, name) for name in table)


def _job(plugin: str, name: str, table: dict[str, Any], context: Context, registry: Registry, files: Files) -> Job:
    try:
        analysis = registry.analysis(plugin)
        checked = validate(analysis.spec, table, context.time_unit, files)
        if checked.section is not None:
            try:
                checked.add(checked.section.faults(context))
            except InputError as error:
                checked.add(error.faults)
        if checked.faults or checked.section is None:
            raise InputError(*checked.faults)
        records = files.take_used()
        doubts = (*(text for source in records for text in source.warnings), *checked.section.warnings(context))
        return Job(plugin, name, table, context, (analysis, checked.section), doubts, records)
    except Exception as error:
        return Job(plugin, name, table, context, error, records=files.take_used())
