"""What a reader of a forecast must be careful of."""

from collections.abc import Callable, Iterator

import numpy as np

from maint_plugins.cbm_risk.fleet import Fleet
from maint_plugins.cbm_risk.forecast import FURTHEST
from maint_plugins.cbm_risk.laws import Law
from maint_plugins.cbm_risk.outlook import Outlook
from maintcli.plugin import listing, quantity, quoted

_ODDITIES = {
    "past": "An earlier reading was already past the limit: {}. The forecast starts from the last reading, and does "
    "not count that as a failure. Inspect the machine, or correct the reading.",
    "jump": "The readings jump back, away from the limit: {}. If that was a repair, mark it in a column for the role "
    "repair; if a bad reading, take it out. Until then, do not rely on the forecast.",
    "stray": "One reading lies far from its neighbours: {}. It blurs the forecast: take it out if it is wrong.",
}


def warnings(fleet: Fleet) -> Iterator[str]:
    def those(test: Callable[[Outlook], object]) -> list[str]:
        return [name for name, outlook in fleet.outlooks.items() if test(outlook)]

    spec, clock, gauge = fleet.spec, fleet.readings.clock, Law(fleet.spec.error).moments[1]
    if names := those(lambda each: each.trouble):
        yield (
            f"No model could be fitted for {quoted(names)}: look at those readings. "
            f"({fleet.outlooks[names[0]].trouble})"
        )
    yield from _oddities(fleet)
    if names := those(
        lambda each: each.reason == "reached" and not spec.limits[0] < each.history.value[0] < spec.limits[1]
    ):
        yield (
            f"Even the first reading of {quoted(names)} is past the limit. Check its unit, and lower_limit against "
            "upper_limit."
        )
    if names := those(lambda each: each.scatter > 1.5 * gauge):
        largest = quantity(max(fleet.outlooks[name].scatter for name in names), digits=2)
        yield (
            f"Readings of one time scatter more than the gauge error allows (up to {largest}) for {quoted(names)}. "
            "The forecast uses that scatter."
        )
    if names := those(lambda each: spec.arima and each.model and each.model.obstacle):
        yield (
            f"The ARIMA order was not used for {quoted(names)}: the table of models says why. A random walk stands in."
        )
    yield from _about_models(fleet, those)
    latest = max(outlook.last for outlook in fleet.outlooks.values())
    if fleet.dated and (names := those(lambda each: each.due and each.last + each.due < latest)):
        yield (
            f"The action for {quoted(names)} fell due before the file's latest reading, of {clock.text(latest)}: it "
            "is overdue."
        )


def _oddities(fleet: Fleet) -> Iterator[str]:
    for kind, text in _ODDITIES.items():
        odd = {name: each.oddities[kind] for name, each in fleet.outlooks.items() if kind in each.oddities}
        if found := [
            f'"{name}" at {fleet.readings.clock.text(time)}'
            for name, time in odd.items()
            if kind != "past" or fleet.outlooks[name].reason != "reached"
        ]:
            yield text.format(listing(found, 5))


def _about_models(fleet: Fleet, those: Callable[[Callable[[Outlook], object]], list[str]]) -> Iterator[str]:
    level = 0.01 / len(fleet.outlooks)
    if names := those(lambda each: each.model and each.model.residual_p is not None and each.model.residual_p < level):
        yield (
            f"The model misses a pattern in the readings of {quoted(names)}, such as a cycle or a change of load. "
            "Do not rely on the date."
        )
    if names := those(lambda each: each.model and not each.model.settled):
        yield f"The fit did not settle for {quoted(names)}, so the band may be too narrow."
    if names := those(lambda each: each.forecast and each.readings < 6):
        yield (
            f"The forecast for {quoted(names)} rests on fewer than 6 readings, and so largely on what wear is usually "
            "like."
        )
    if names := those(lambda each: each.forecast and 2 * each.history.span < each.due < np.inf):
        yield (
            f"The next action for {quoted(names)} lies more than twice as far ahead as the readings go back. Consider "
            "a reading in between."
        )
    if names := those(
        lambda each: each.forecast and fleet.spec.horizon and each.forecast.horizon < 0.99 * fleet.spec.horizon
    ):
        yield f"For {quoted(names)} the horizon was shortened to {FURTHEST:,} times the history."
    if fleet.spec.trend != "auto":
        yield (
            f'The trend is set to "{fleet.spec.trend}", so the band does not allow for wear that takes another course.'
        )
