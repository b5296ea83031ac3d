"""From a [cbm-risk.NAME] table to its Result."""

from maint_plugins.cbm_risk import guard_present
from maint_plugins.cbm_risk.spec import CbmRiskSpec
from maintcli.plugin import Context
from maintcli.results import Result


def analyse(spec: CbmRiskSpec, context: Context) -> Result:
    # Only a forecast needs statsmodels, which takes a second or two to import.
    if spec.readings:
        from maint_plugins.cbm_risk import fleet_present

        return fleet_present.analyse(spec, context)
    return guard_present.analyse(spec, context)
