"""From a [cbm-risk.NAME] table to its Result."""

from maint_plugins.cbm_risk import fleet_present, guard_present
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.plugin import Context
from maintcli.results import Result


def analyse(spec: CbmRiskSpec, context: Context) -> Result:
    return fleet_present.analyse(spec, context) if spec.readings else guard_present.analyse(spec, context)
