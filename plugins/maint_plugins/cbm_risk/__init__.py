"""Condition-based maintenance under gauge error: action limits, and when to measure or maintain."""

from pathlib import Path

from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.plugin import Analysis, Context, hookimpl
from maintcli.results import Result


@hookimpl
def maint_analysis() -> Analysis:
    return Analysis(
        name="cbm-risk",
        summary="Where to set the action limit, when to measure next and when to maintain.",
        spec=CbmRiskSpec,
        run=_run,
        starter=Path(__file__).with_name("starter.toml"),
    )


def _run(spec: CbmRiskSpec, context: Context) -> Result:
    from maint_plugins.cbm_risk.present import analyse

    return analyse(spec, context)
