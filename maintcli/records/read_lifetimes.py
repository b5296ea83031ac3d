"""A table of lifetimes."""

import re
from dataclasses import replace

import numpy as np

from maintcli.errors import nearest, refusal
from maintcli.numerics import Array
from maintcli.records import numbers, table
from maintcli.records.column import Column
from maintcli.records.data import Lifetimes
from maintcli.records.files import Account
from maintcli.records.keys import LifetimeRecords
from maintcli.records.spelling import label_key
from maintcli.records.table import Table
from maintcli.wording import counted, listing, quoted

_YES, _NO = ("1", "true", "yes", "y", "igen", "ja"), ("0", "false", "no", "n", "nem", "nein")
_BEFORE = ("left", "left censored", "left-censored")
_BETWEEN = ("interval", "interval censored", "interval-censored")
_FAILED = ("f", "failed", "failure", "fail", "broken", "event", "exact", "hiba", "meghibásodott", "ausgefallen")
_CENSORED = ("s", "c", "censored", "right", "right censored", "right-censored", "suspended", "suspension", "zensiert")
_RUNNING = ("running", "still running", "in service", "survived", "working", "ok", "üzemel", "működik")
# Under any other header, 1 and yes may as well mean that the unit still runs.
_SAYS_FAILED = re.compile(
    r"(?!.*\b(?:not?|nem|nicht)\b)(status|státusz|állapot|zustand|state|delta|observed|.*(fail|event|broke|defe[ck]t|dead|hib|ausf|ausge))"
)
_COUNTS = re.compile(r"\b(count|qty|quantity|units|freq\w*|pieces|pcs|n|number of|no. of|db|darab\w*|anzahl|menge)\b")
MOST_UNITS = 1e12


def read(keys: LifetimeRecords, content: bytes, account: Account, unit: str) -> Lifetimes:
    found = table.read(keys, content, account)
    time = found.only_or("time")
    status, count, entry, time_to = (found.optional(role) for role in ("status", "count", "entry", "time_to"))
    found.tell(time=time, status=status, count=count, entry=entry, time_to=time_to)
    if not time_to:
        time.require("a time")
    low = _ages(time, found, unit)
    failed = _failed(status, keys, found) if status else np.full(found.size, not time_to)
    if not status and keys.failed:
        raise found.missing("status")
    _warn_of_unused(found, bool(status or time_to), bool(count))
    high = np.where(failed, low, np.inf)
    if time_to:
        low, high = _intervals(time, time_to, status, low, failed, found, unit)
    if status:
        low = np.where(status.among(_BEFORE) & (low == high), 0.0, low)
    begun = np.nan_to_num(_ages(entry, found, unit)) if entry else np.zeros(found.size)
    if entry:
        cure = "Give the age at which the unit came under observation."
        entry.refuse(
            (begun > low) & (low > 0) | (begun >= high) & (begun > 0), "{} is not before the unit's time.", cure
        )
    return _telling(Lifetimes(np.maximum(low, begun), high, _counts(count, found), begun), account)


def _warn_of_unused(found: Table, has_status: bool, has_count: bool) -> None:
    if not has_status and found.unused:
        found.account.warn(
            f"No column is named as the status, so every row counts as a failure. If one of "
            f'{quoted(c.header for c in found.unused)} tells which units still run, add columns = {{ status = "..." }}.'
        )
    for column in (column for column in found.unused if not has_count and _COUNTS.search(label_key(column.header))):
        found.account.warn(
            f'Each row counts as one unit. If "{column.header}" is a number of units, add it as columns.count.'
        )


def _ages(column: Column, found: Table, unit: str) -> Array:
    ages = numbers.durations(column, found, unit)
    column.refuse(ages < 0, "{} is negative.", "Give the age of the unit.")
    return ages


def _counts(column: Column | None, found: Table) -> Array:
    if not column:
        return np.ones(found.size)
    column.require("a count")
    counts = numbers.read(column, found)
    bad = (counts < 0) | (counts % 1 != 0) | (counts > MOST_UNITS)
    column.refuse(bad, "{} is not a number of units.", "Give a whole number.")
    return counts


def _failed(status: Column, keys: LifetimeRecords, found: Table) -> Array:
    codes, labels = status.labels()
    if keys.failed:
        failed = status.among(keys.failed)
        if absent := [label for label in keys.failed if not status.among([label]).any()]:
            cause = f'No row has {quoted(absent)} under "{status.header}". It holds {quoted(labels)}.'
            if not failed.any():
                raise refusal(cause, "List those that mean a failure.", ("failed",))
            found.account.warn(cause)
        others = (labels[code] for code in np.unique(codes[~failed]))
        if doubtful := [label for label in others if not label or any(_is_like(label, each) for each in keys.failed)]:
            named = listing(f'"{label}"' if label else "an empty cell" for label in doubtful)
            found.account.warn(
                f'Under "{status.header}", {named} counts as not failed. If it means a failure, list it.'
            )
    else:
        status.require("a status")
        cure = f"Correct it, or list which of {quoted(labels)} mean a failure: failed = [...]."
        alive = status.among([*_NO, *_CENSORED, *_RUNNING])
        failed = status.among([*_YES, *_FAILED, *_BEFORE, *_BETWEEN])
        status.refuse(~failed & ~alive, "{} does not plainly say whether the unit failed.", cure)
        if not _SAYS_FAILED.match(label_key(status.header)) and (bare := status.among([*_YES, *_NO])).any():
            cause = "Under this header, {} may mean a failure or a unit that still runs."
            status.refuse(np.arange(found.size) == bare.argmax(), cause, cure.replace("Correct it, or list", "List"))
    sides = [[labels[code] for code in np.unique(codes[side])] for side in (failed, ~failed)]
    found.account.notes.append(f"Failed: {quoted(sides[0]) or 'none'}. Not failed: {quoted(sides[1]) or 'none'}.")
    return failed


def _is_like(label: str, failure: str) -> bool:
    return not any(map(str.isdigit, failure)) and (
        label_key(label).startswith(label_key(failure)) or bool(nearest(label, [failure], 0.85))
    )


def _intervals(
    time: Column, time_to: Column, status: Column | None, low: Array, failed: Array, found: Table, unit: str
) -> tuple[Array, Array]:
    endless = time_to.among(["inf", "infinity", "∞"])
    high = _ages(replace(time_to, cells=np.where(endless, "", time_to.cells)), found, unit)
    time.refuse(np.isnan(low) & np.isnan(high), "The row has no time.", "Fill it in, or delete the row.")
    low = np.nan_to_num(low)
    time_to.refuse(high < low, "{} is before the row's time.", "Give the first inspection that found the failure.")
    if not status:
        return low, np.where(np.isnan(high), np.inf, high)
    status.refuse(~failed & (high > low), "{} means no failure, but the row has an interval for one.", "Correct one.")
    return low, np.where(failed, np.fmax(high, low), np.inf)


def _telling(data: Lifetimes, account: Account) -> Lifetimes:
    """Without the rows that tell nothing of how long a unit lasts."""
    dead, idle = (data.high == 0), (data.high == np.inf) & (data.low == data.entry)
    if dead.any():
        account.warn(
            f"Left out {counted(data.count[dead].sum(), 'failure')} at time zero, so the result holds for units that "
            "start at all. If these times were rounded down, give the next possible time in a column time_to."
        )
    if idle.any():
        account.notes.append(f"Left out {counted(data.count[idle].sum(), 'unit')} with no time under observation.")
    kept = ~dead & ~idle & (data.count > 0)
    data = Lifetimes(data.low[kept], data.high[kept], data.count[kept], data.entry[kept])
    between = data.count[(data.low < data.high) & (data.high < np.inf)].sum()
    parts = [f"{data.failures:,.0f} failed", f"{data.units - data.failures:,.0f} did not"]
    if between:
        parts.append(f"{between:,.0f} of the failures lie in an interval")
    if data.entry.any():
        parts.append(f"{data.count[data.entry > 0].sum():,.0f} came under observation late")
    account.notes.append(f"{counted(data.units, 'unit')}: {', '.join(parts)}.")
    return data
