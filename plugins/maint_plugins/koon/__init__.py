"""Exact reliability of series, parallel, k-out-of-n and network structures."""

from pathlib import Path

from maint_plugins.koon.spec import KoonSpec
from maintcli.plugin import Analysis, Context, hookimpl
from maintcli.results import Result


@hookimpl
def maint_analysis() -> Analysis:
    return Analysis(
        name="koon",
        summary="Reliability of a structure, its weak points, and the redundancy that a target needs.",
        spec=KoonSpec,
        run=_run,
        starter=Path(__file__).with_name("starter.toml"),
    )


def _run(spec: KoonSpec, context: Context) -> Result:
    from maint_plugins.koon.present import analyse

    return analyse(spec, context)
