"""From the rows of an outage log to spells. State 0 fills the time between outages."""

from dataclasses import replace

import numpy as np
import pandas as pd

from maintcli.numerics import Array
from maintcli.records.files import Account
from maintcli.records.log import Spells
from maintcli.wording import counted, percent, quantity


def spells(rows: Spells, fleet: int, window: tuple[float, float], account: Account, unit: str) -> Spells:
    since, until = window
    is_open = np.isnan(rows.end) & (rows.start < until)
    open_time = (until - np.maximum(rows.start[is_open], since)).sum()
    seen = [
        np.isin(np.arange(fleet), rows.asset[rows.start == since]),
        np.isin(np.arange(fleet), rows.asset[rows.end == until]),
    ]
    seen[0][rows.asset[(rows.start < since) & ~(rows.end < since)]] = False
    seen[1][rows.asset[(rows.start < until) & ~(rows.end <= until)]] = False
    rows = replace(rows, end=np.where(np.isnan(rows.end), np.maximum(rows.start, until), rows.end))
    rows = _without_overlaps(_within(_distinct(rows, account), since, until, account), since, until, account, unit)
    if is_open.any():
        share = percent(min(1.0, open_time / rows.duration.sum()))
        account.warn(
            f"{counted(is_open.sum(), 'outage')} with no end went on to the end of the window: up to {share} of all "
            "outage time. Check that none was merely left unclosed."
        )
    return _filled(rows, seen, since, until)


def _distinct(rows: Spells, account: Account) -> Spells:
    """By asset and start; of two that begin together, the longer first."""
    rows = rows[np.lexsort((rows.cause, rows.state, -rows.end, rows.start, rows.asset))]
    repeated = np.all(
        [np.diff(part, prepend=np.nan) == 0 for part in (rows.asset, rows.state, rows.start, rows.end)], 0
    )
    if repeated.any():
        account.notes.append(f"Skipped {counted(repeated.sum(), 'duplicate row')}.")
    return rows[~repeated]


def _within(rows: Spells, since: float, until: float, account: Account) -> Spells:
    outside = (rows.end <= since) & (rows.start < since) | (rows.start >= until)
    instant = (rows.duration == 0) & ~outside
    cut = ((rows.start < since) | (rows.end > until)) & ~outside
    if outside.any() or cut.any():
        account.notes.append(
            f"Left out {counted(outside.sum(), 'row')} outside the window, and cut {cut.sum():,} to it."
        )
    if instant.any():
        account.warn(f"Skipped {counted(instant.sum(), 'outage')} of zero duration: such stops are not counted.")
    return rows[~outside & ~instant]


def _without_overlaps(rows: Spells, since: float, until: float, account: Account, unit: str) -> Spells:
    start, end = np.maximum(rows.start, since), np.minimum(rows.end, until)
    reached = np.where(rows.first, since, np.roll(pd.Series(end).groupby(rows.asset).cummax().to_numpy(), 1))
    if (overlap := np.minimum(reached, end) - start).max(initial=0) > 0:
        account.warn(
            f"{counted((overlap > 0).sum(), 'row')} began during an earlier outage of the same asset. The "
            f"{quantity(overlap[overlap > 0].sum(), unit)} in common count once, for the row that began first."
        )
    return replace(rows, start=np.maximum(start, reached), end=end)[end > reached]


def _filled(rows: Spells, seen: list[Array], since: float, until: float) -> Spells:
    """`seen` are the assets with an outage that begins, and ends, just as the window does: those changes count."""
    fleet = len(seen[0])
    last_end = np.full(fleet, since)
    np.maximum.at(last_end, rows.asset, rows.end)
    gap_start = np.concatenate([np.where(rows.first, since, np.roll(rows.end, 1)), last_end])
    gap_end = np.concatenate([rows.start, np.full(fleet, until)])
    none = np.zeros(len(gap_start), int)
    whole = Spells(
        np.concatenate([rows.asset, rows.asset, np.arange(fleet)]),
        np.concatenate([rows.state, none]),
        np.concatenate([rows.start, gap_start]),
        np.concatenate([rows.end, gap_end]),
        np.concatenate([rows.cause, none - 1]),
    )
    at_edge = seen[0][whole.asset] & (whole.end == since) | seen[1][whole.asset] & (whole.start == until)
    whole = whole[(whole.duration > 0) | at_edge]
    return whole[np.lexsort((whole.end, whole.start, whole.asset))]
