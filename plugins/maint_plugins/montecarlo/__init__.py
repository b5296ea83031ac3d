"""Simulation of a plant with its crews, spares and maintenance plans, and the search for the best plan."""

from pathlib import Path

from maint_plugins.montecarlo.spec import MonteCarloSpec
from maintcli.plugin import Analysis, Context, hookimpl
from maintcli.results import Result


@hookimpl
def maint_analysis() -> Analysis:
    return Analysis(
        name="montecarlo",
        summary="When to overhaul or inspect, and what crews and spares are worth, by simulation.",
        spec=MonteCarloSpec,
        run=_run,
        starter=Path(__file__).with_name("starter.toml"),
    )


def _run(spec: MonteCarloSpec, context: Context) -> Result:
    from maint_plugins.montecarlo.present import analyse

    return analyse(spec, context)
