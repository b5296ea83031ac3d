"""What is needed to get the same numbers again."""

import datetime
import itertools
import os
import platform
from collections.abc import Sequence
from importlib import metadata

from maintcli.case.loading import Case
from maintcli.records.files import Files, relative
from maintcli.registry import Registry
from maintcli.results import FileDigest, Provenance
from maintcli.runner.jobs import Study
from maintcli.version import __version__

LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels", "numba")


def of(case: Case, only: Sequence[str], studies: Sequence[Study], registry: Registry, files: Files) -> Provenance:
    sources = [
        source
        for study in studies
        for records in (study.records, *(job.records for job in study.jobs))
        for source in records
    ]
    plugins = dict.fromkeys(job.plugin for study in studies for job in study.jobs)
    overrides = [override for _, override in case.overrides]
    return Provenance(
        maint_version=__version__,
        created=now(),
        case_file=case.path.name,
        case_sha256=case.sha256,
        overrides=tuple(text for text, _ in itertools.groupby(override.text for override in overrides)),
        only=tuple(only),
        disabled=tuple(sorted(registry.switched_off)),
        override_folder=relative(overrides[0].folder, case.path.parent)
        if overrides and files.read_from_outside
        else None,
        data_files=tuple(dict.fromkeys(FileDigest(source.file, source.sha256) for source in sources)),
        plugin_files=tuple(registry.files),
        plugins={name: registry.origin(name) for name in plugins},
        libraries={"python": platform.python_version(), **{name: _version(name) for name in LIBRARIES}},
        platform=f"{platform.system()} {platform.machine()}",
        case_text=case.source,
    )


def now() -> str:
    epoch, utc = os.environ.get("SOURCE_DATE_EPOCH", ""), datetime.UTC
    moment = (
        datetime.datetime.fromtimestamp(int(epoch), utc)
        if epoch.isdecimal() and len(epoch) < 12
        else datetime.datetime.now(utc)
    )
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"
