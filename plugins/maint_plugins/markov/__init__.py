"""Continuous-time Markov chains: availability, cost, and what to change first."""

from pathlib import Path

from maint_plugins.markov.spec import MarkovSpec
from maintcli.plugin import Analysis, Context, hookimpl
from maintcli.results import Result


@hookimpl
def maint_analysis() -> Analysis:
    return Analysis(
        name="markov",
        summary="Availability, cost and the best levers, from states and the rates between them.",
        spec=MarkovSpec,
        run=_run,
        starter=Path(__file__).with_name("starter.toml"),
    )


def _run(spec: MarkovSpec, context: Context) -> Result:
    from maint_plugins.markov.present import analyse

    return analyse(spec, context)
