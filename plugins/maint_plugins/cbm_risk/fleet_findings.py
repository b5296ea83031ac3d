"""What to do about a fleet."""

from collections.abc import Iterator

from maint_plugins.cbm_risk.fleet import Fleet
from maint_plugins.cbm_risk.forecast import FEWEST_READINGS
from maintcli.plugin import listing, percent, quoted
from maintcli.results import Finding

NAMED = 3


def sentences(fleet: Fleet) -> Iterator[Finding]:
    if names := fleet.those("reached"):
        yield Finding(
            f"Maintain {quoted(names)} now: by the last reading, the risk of running on is too high.", True, urgent=True
        )
    if names := fleet.those("dear"):
        why = "Another measurement would cost more than running until then earns."
        yield Finding(f"Maintain {_with_times(fleet, names)}. {why}", action=True)
    if names := fleet.those("due"):
        yield Finding(
            f"Measure {_with_times(fleet, names)}. Until then the chance of a failure stays within "
            f"{percent(1 - fleet.spec.confidence)} for each.",
            action=True,
        )
    if names := fleet.those("distant"):
        shortest = min(each.horizon for name in names if (each := fleet.outlooks[name].forecast))
        yield Finding(
            f"For {quoted(names, 5)} the limit is not within the horizon, which is at least {fleet.span(shortest)}. "
            "Keep to your routine readings: no forecast sees wear that has not yet begun."
        )
    if names := [name for name in fleet.those("unknown") if not fleet.outlooks[name].trouble]:
        why = f"There is no forecast yet: that needs readings at {FEWEST_READINGS} times since the last repair."
        yield Finding(f"Measure {_with_times(fleet, names)}. {why}", action=True)


def _with_times(fleet: Fleet, names: list[str]) -> str:
    times = (fleet.when(fleet.outlooks[name]) for name in names[:NAMED])
    named = [f'"{name}" {"" if time == "now" else "by "}{time}' for name, time in zip(names, times, strict=False)]
    return listing([*named, *([f"{len(names) - NAMED:,} more as listed"] if len(names) > NAMED else [])])
