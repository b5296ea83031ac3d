"""From the rows of a state log to spells: each row holds until its asset's next."""

from dataclasses import replace

import numpy as np

from maintcli.numerics import Array
from maintcli.records.files import Account
from maintcli.records.log import Spells
from maintcli.wording import counted, duration, percent

LONG_GAP = 10


def spells(rows: Spells, window: tuple[float, float], account: Account, unit: str) -> Spells:
    since, until = window
    rows = _without_ties(_in_order(rows, account), account)
    rows = replace(rows, end=np.where(rows.following < 0, np.inf, np.roll(rows.start, -1)))
    # A change at the very end was seen, unless it is the first that is known of its asset.
    inside = (rows.end > since) & ((rows.start < until) | ((rows.start == until) & ~rows.first))
    if not inside.all():
        account.notes.append(f"Left out {counted((~inside).sum(), 'row')} outside the window.")
    rows = rows[inside]
    rows = replace(rows, start=np.maximum(rows.start, since), end=np.minimum(rows.end, until))
    _warn_of_gaps(rows, account, unit)
    return rows


def _in_order(rows: Spells, account: Account) -> Spells:
    """By asset and time, without duplicates. Rows of one time keep their order, turned round if the file runs back."""
    rows = rows[np.argsort(rows.asset.astype(np.min_scalar_type(rows.asset.max())), kind="stable")]
    steps = np.diff(rows.start)[np.diff(rows.asset) == 0]
    if (steps < 0).any():
        account.notes.append("Sorted the rows by time.")
        rows = rows[np.arange(len(rows.asset))[::-1]] if not (steps > 0).any() else rows
        rows = rows[np.lexsort((rows.start, rows.asset))]
    if not _same_moment(rows).any():
        return rows
    alike = np.lexsort((rows.state, rows.start, rows.asset))
    repeated = alike[1:][_same_moment(rows[alike]) & (np.diff(rows.state[alike]) == 0)]
    if len(repeated):
        account.notes.append(f"Skipped {counted(len(repeated), 'duplicate row')}.")
        rows = rows[np.delete(np.arange(len(alike)), repeated)]
    return rows


def _without_ties(rows: Spells, account: Account) -> Spells:
    if (instant := np.append(_same_moment(rows), False)).any():
        account.warn(
            f"Skipped {counted(instant.sum(), 'state')} of zero duration: where an asset has several rows at one "
            "time, the last holds. If these were short stays, the times are too coarse to show them."
        )
    return rows[~instant]


def _same_moment(rows: Spells) -> Array:
    return np.asarray((np.diff(rows.asset) == 0) & (np.diff(rows.start) == 0))


def _warn_of_gaps(rows: Spells, account: Account, unit: str) -> None:
    """A log in which most rows repeat the state before is polled, and should have a row at every step."""
    if 2 * (repeats := rows.following == rows.state).sum() <= len(rows.state):
        return
    step = float(np.median(rows.duration[repeats]))
    if len(gaps := rows.duration[rows.duration > LONG_GAP * step]):
        account.warn(
            f"The log has a row about every {duration(step, unit, 3)}, but {counted(len(gaps), 'gap')} of over "
            f"{LONG_GAP} times that, the longest {duration(gaps.max(), unit, 3)}. They are "
            f"{percent(gaps.sum() / rows.duration.sum())} of the time, and count as the state before them."
        )
