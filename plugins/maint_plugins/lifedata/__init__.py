"""Distributions fitted to lifetimes: does it wear out, and how long does it last?"""

from pathlib import Path

from maint_plugins.lifedata.spec import LifedataSpec
from maintcli.plugin import Analysis, Context, hookimpl
from maintcli.results import Result


@hookimpl
def maint_analysis() -> Analysis:
    return Analysis(
        name="lifedata",
        summary="How long units last, and whether they wear out, from a table of lifetimes.",
        spec=LifedataSpec,
        run=_run,
        starter=Path(__file__).with_name("starter.toml"),
    )


def _run(spec: LifedataSpec, context: Context) -> Result:
    from maint_plugins.lifedata.present import analyse

    return analyse(spec, context)
