"""What a reader of the figures from a log must be careful of."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.semimarkov.hypotheses import PERIODS, rejected
from maint_plugins.semimarkov.study import Evidence, Study
from maintcli.numerics import Array
from maintcli.plugin import counted, listing, percent, quantity, quoted


def warnings(study: Study, evidence: Evidence) -> Iterator[str]:
    log, tests, spells = evidence.log, evidence.tests, evidence.log.spells
    if rejected(tests["stationarity"]) or rejected(tests["sojourn_stationarity"]):
        edges = np.linspace(log.since, log.until, PERIODS + 1)
        inside = np.diff(np.clip(edges[:, None], spells.start, spells.end), axis=0)
        shares = listing(percent(row @ evidence.up[spells.state] / row.sum()) for row in inside if row.any())
        yield (
            f"The process seems to have changed during the window: in its thirds, assets were up {shares} of the time. "
            "The figures are averages over it; set since to look at the latest part."
        )
    if rejected(tests["independence"]):
        yield (
            "The next state depends on the one before the last too. The long run holds; the look ahead is approximate."
        )
    if (stops := evidence.assets[2].sum()) < 30 and study.run.frequency:
        yield f"The log holds only {counted(stops, 'stop')}. The figures are rough, and the interval may be too narrow."
    cut = np.bincount(spells.state, spells.duration * (spells.first | (spells.following < 0)), len(log.states))
    if len(mostly := np.flatnonzero(log.cycle & (cut > log.exposure / 2) & (cut > 0.01 * log.exposure.sum()))):
        yield (
            f"Most of the time in {quoted(log.states[state] for state in mostly.tolist())} lies in stays that the "
            "window cuts. The mean stay holds if the window opened at an arbitrary moment, and not if all assets had "
            "just entered the state."
        )
    yield from _stuck(evidence, study.context.time_unit)


def _stuck(evidence: Evidence, unit: str) -> Iterator[str]:
    """A last stay far longer than any that ended is often an asset that left the fleet."""
    log, spells = evidence.log, evidence.log.spells
    longest, last = np.zeros(len(log.states)), spells.following < 0
    np.maximum.at(longest, spells.state[~last], spells.duration[~last])
    stuck: Array = np.flatnonzero(
        last & ~spells.first & (log.counts.sum(1) >= 10)[spells.state] & (spells.duration > 3 * longest[spells.state])
    )
    if len(stuck):
        yield (
            f"The last stay of {quoted((log.assets[asset] for asset in spells.asset[stuck]), 5)} is over three times "
            f"as long as any that ended (up to {quantity(spells.duration[stuck].max(), unit, 3)}), and counts in "
            "full. If the records just stop there, leave the asset out with where, or set until."
        )
