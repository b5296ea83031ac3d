"""Semi-Markov models of an operating process, from a log or a typed kernel."""

from pathlib import Path

from maint_plugins.semimarkov.spec import SemimarkovSpec
from maintcli.plugin import Analysis, Context, hookimpl
from maintcli.results import Result


@hookimpl
def maint_analysis() -> Analysis:
    return Analysis(
        name="semimarkov",
        summary="Where a fleet's time goes, which assets differ and how many are needed, from a log.",
        spec=SemimarkovSpec,
        run=_run,
        starter=Path(__file__).with_name("starter.toml"),
    )


def _run(spec: SemimarkovSpec, context: Context) -> Result:
    from maint_plugins.semimarkov.present import analyse

    return analyse(spec, context)
