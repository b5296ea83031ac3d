"""Reading a case, and finding every fault in it before anything is computed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from maintcli.case.lines import KeyLines
from maintcli.case.loading import Case, load
from maintcli.case.overrides import Override
from maintcli.errors import Fault, suggestion
from maintcli.records.files import Files
from maintcli.registry import Registry
from maintcli.results import Provenance
from maintcli.runner import provenance, requirements, scenarios
from maintcli.runner.jobs import Study, study_of
from maintcli.runner.requirements import Demand
from maintcli.runner.scenarios import Variant
from maintcli.wording import quoted


@dataclass(frozen=True)
class Plan:
    """It holds all that was read, so it can be run on another machine."""

    case: Case
    base: Study
    demands: Sequence[Demand]
    variants: Mapping[str, Variant]
    provenance: Provenance


def prepare(
    path: Path, only: Sequence[str] = (), overrides: Sequence[Override] = (), registry: Registry | None = None
) -> Plan:
    """Raises InputError with every fault of the case."""
    case, registry, files = load(path, overrides), registry or Registry(), Files(path.parent)
    base = study_of(case.tables, registry, files, only)
    faults = [*case.faults, *base.faults, *_choice_faults(case, base, only)]
    demands = requirements.read(case.tables.get("requirements", []), base, faults)
    variants = scenarios.read(case, lambda tables: study_of(tables, registry, files, only), faults)
    if faults:
        raise case.refusal(faults)
    studies = [base, *(variant.study for variant in variants.values())]
    _put_in_order(case, studies)
    case.warnings += [*registry.warnings, *(text for source in base.records for text in source.warnings)]
    if off := [name for name in base.left_out if name.partition(".")[0] in registry.disabled]:
        case.warnings.append(f"Not run, since the plugin is switched off: {quoted(off)}.")
    return Plan(case, base, demands, variants, provenance.of(case, only, studies, registry, files))


def _put_in_order(case: Case, studies: list[Study]) -> None:
    """As in the file. TOML groups the analyses by plugin."""
    if len({job.plugin for job in studies[0].jobs}) > 1:
        lines = KeyLines(case.text)
        for study in studies:
            study.jobs.sort(key=lambda job: lines.line((job.plugin, job.name)) or len(case.text))


def _choice_faults(case: Case, base: Study, only: Sequence[str]) -> Iterator[Fault]:
    ids = [*(job.id for job in base.jobs), *base.left_out]
    for wanted in only:
        if not any(wanted in (name, name.partition(".")[0]) for name in ids):
            yield Fault("The case has no such analysis.", suggestion(wanted, ids), file=f"--only {wanted}")
    for key, _ in case.overrides:
        if ".".join(map(str, key[:2])) in base.left_out:
            yield Fault("--only leaves this analysis out.", "Drop the --set, or take the analysis in.", key)
    if not ids and not (case.faults or base.faults or only):
        yield Fault("The case asks for no analysis.", "maint init lists starters to begin with.")
    elif ids and not base.jobs and not only:
        yield Fault("The plugins of all its analyses are switched off.", "Leave out --disable, or unset MAINT_DISABLE.")
