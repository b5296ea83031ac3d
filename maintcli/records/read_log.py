"""A log of states or of outages: its columns, its window, and what is told about it."""

from dataclasses import replace

import numpy as np

from maintcli import limits
from maintcli.errors import refusal
from maintcli.numerics import Array
from maintcli.records import outages, state_rows, table, times
from maintcli.records.column import Column, joined_labels
from maintcli.records.dates import DAY
from maintcli.records.files import Account
from maintcli.records.keys import LogRecords
from maintcli.records.log import Log, Spells
from maintcli.records.spelling import label_key
from maintcli.records.table import Table
from maintcli.records.times import Times
from maintcli.records.window import Window
from maintcli.wording import counted, quoted


def read(keys: LogRecords, content: bytes, account: Account, unit: str) -> Log:
    found = table.read(keys, content, account)
    asset, start, end = (found.several(role) for role in ("asset", "start", "end"))
    state, cause = found.optional("state"), found.optional("cause")
    if lacking := [role for role, given in (("start", start), ("state", state or end)) if not given]:
        raise found.missing(*([] if asset else ["asset"]), *lacking)
    found.tell(asset=asset, start=start, end=end, state=state, cause=cause)
    start[0].require("a time")
    asset_of, assets = _assets(asset, found)
    state_of, states = _states(state, bool(end), keys, found)
    cause_of, causes = cause.labels() if cause else (np.zeros(found.size, int), [])
    roles = {"start": start, "end": end} if end else {"start": start}
    moments = times.read(found, roles, {"since": keys.since, "until": keys.until}, unit)
    begins, ends = _begins_and_ends(moments, asset_of, end, len(end) == 2 and end[0] is start[0], account)
    window = Window.of(moments, begins, ends, bool(end))
    rows = Spells(asset_of, state_of, window.scaled(begins), window.scaled(ends), cause_of)
    window.warn(rows.start, keys.otherwise, account)
    fleet, bounds = _fleet(keys, len(assets), bool(end), account), (window.since, window.until)
    if end:
        rows = outages.spells(rows, fleet, bounds, account, unit)
    else:
        assets, rows = _seen(assets, state_rows.spells(rows, bounds, account, unit), "asset")
    states, rows = _seen(states, rows, "state")
    log = Log(assets, fleet if end else len(assets), states, causes, rows, rows.merged(), *bounds, window.clock)
    _tell(log, bool(end), account)
    return log


def _assets(columns: list[Column], found: Table) -> tuple[Array, list[str]]:
    if not columns:
        if found.unused:
            found.account.warn(
                "No column is named as the asset, so all rows are taken as one asset's. If one of "
                f'{quoted(c.header for c in found.unused)} tells assets apart, add columns = {{ asset = "..." }}.'
            )
        return np.zeros(found.size, int), ["asset"]
    if len(columns[0].distinct[1]) > limits.ASSETS:
        raise refusal(f"The log has more than {limits.ASSETS:,} assets.", "Check the column for the role asset.")
    return joined_labels(columns, "an asset")


def _states(column: Column | None, has_end: bool, keys: LogRecords, found: Table) -> tuple[Array, list[str]]:
    """In an outage log, the first state is the one between outages."""
    if not column:
        return np.ones(found.size, int), [keys.otherwise, "down"]
    if not has_end:
        column.require("a state")
    elif column.empty.any():
        found.account.notes.append(f'Took {counted(column.empty.sum(), "row")} with no state as "down".')
        column = replace(column, cells=np.where(column.empty, "down", column.cells))
    codes, states = column.labels() if len(column.distinct[1]) <= 50 * limits.LOG_STATES else (column.rows, [])
    if not 0 < len(states) <= limits.LOG_STATES:
        cause = f'"{column.header}" holds more than {limits.LOG_STATES} different states.'
        raise refusal(cause, "Name a column with a short list of states. Free text can serve as the cause.")
    if not has_end:
        return codes, states
    names = [keys.otherwise, *(state for state in states if label_key(state) != label_key(keys.otherwise))]
    return np.array([names.index(state) if state in names else 0 for state in states])[codes], names


def _begins_and_ends(
    moments: Times, asset: Array, end: list[Column], shared_date: bool, account: Account
) -> tuple[Array, Array]:
    """In the hour that a clock change repeats, a time is the first of the two unless the order of rows forbids it."""
    begins, repeat = moments.values["start"].copy(), moments.repeat["start"]
    if doubtful := int(sum((each > 0).sum() for each in moments.repeat.values())):
        account.warn(f"{counted(doubtful, 'time')} in an hour that the clocks repeated may be an hour off.")
        order = np.argsort(asset, kind="stable")
        pairs = np.column_stack([order[:-1], order[1:]])[np.diff(asset[order]) == 0]
        twice = repeat[pairs[:, 1]] > 0
        if not end and (begins[pairs[~twice, 1]] >= begins[pairs[~twice, 0]]).all():
            for earlier, row in pairs[twice]:
                begins[row] += repeat[row] * (begins[row] < begins[earlier])
    if not end:
        return begins, begins
    ends = moments.values["end"] + moments.repeat["end"] * (moments.values["end"] < begins)
    if shared_date and (overnight := ends < begins).any():
        account.notes.append(
            f"Took {counted(overnight.sum(), 'outage')} with an end before its start to last past midnight."
        )
        ends = ends + DAY * overnight
    end[0].refuse(ends < begins, "The end, {}, is before the start.", "Correct one of them, or delete the row.")
    return begins, ends


def _fleet(keys: LogRecords, named: int, has_end: bool, account: Account) -> int:
    for key in ("fleet_size", "otherwise"):
        if key in keys.model_fields_set and not has_end:
            cause = f"The key {key} belongs to an outage log, and this log has no column for the role end."
            raise refusal(cause, 'Add columns = { end = "..." }, or leave the key out.', (key,))
    if keys.fleet_size and keys.fleet_size < named:
        raise refusal(f"The log names {named:,} assets, more than this.", "Count all assets.", ("fleet_size",))
    if has_end and not keys.fleet_size:
        account.warn(
            f"There is no fleet_size, so the fleet is the {counted(named, 'asset')} with an outage. If others never "
            "stopped, availability is higher than shown."
        )
    elif keys.fleet_size and keys.fleet_size > named:
        account.notes.append(
            f'Added {counted(keys.fleet_size - named, "asset")} with no rows, always "{keys.otherwise}".'
        )
    return keys.fleet_size or named


def _seen(names: list[str], rows: Spells, role: str) -> tuple[list[str], Spells]:
    """Only the assets, or the states, that occur in the window."""
    seen = np.bincount(getattr(rows, role), minlength=len(names)) > 0
    renumbered = {role: (np.cumsum(seen) - 1)[getattr(rows, role)]}
    return [name for name, kept in zip(names, seen, strict=True) if kept], replace(rows, **renumbered)


def _tell(log: Log, has_end: bool, account: Account) -> None:
    if merged := len(log.rows.state) - len(log.spells.state):
        account.notes.append(f"Merged {counted(merged, 'row')} with the same state as the row before.")
    account.notes.append(
        f"{'An outage' if has_end else 'A state'} log of {counted(log.fleet, 'asset')}, from "
        f"{log.clock.text(log.since)} to {log.clock.text(log.until)}: {counted(log.counts.sum(), 'change')} among "
        f"{counted(len(log.states), 'state')}. The window cuts each asset's first and last stay."
    )
