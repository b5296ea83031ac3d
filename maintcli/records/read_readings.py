"""A table of readings: one row for each, or one column for each asset."""

from dataclasses import replace
from typing import Any

import numpy as np

from maintcli import limits
from maintcli.errors import Fault, InputError, refusal
from maintcli.numerics import Array
from maintcli.records import numbers, table, times
from maintcli.records.column import NOT_GIVEN, Column, joined_labels
from maintcli.records.data import Readings, Series
from maintcli.records.files import Account
from maintcli.records.keys import ReadingRecords, Records
from maintcli.records.table import Table
from maintcli.wording import counted, quoted

_NO_REPAIR = (*NOT_GIVEN, "0", "none", "no", "n", "false", "nem", "nein", "nincs", "keine", "ok")


def values(keys: Records[Any], content: bytes, account: Account) -> Array:
    found = table.read(keys, content, account)
    column = found.only_or("time" if "time" in keys.columns and "value" not in keys.columns else "value")
    found.tell(value=column)
    sample = _values(column, found)
    _tell_missing(np.isnan(sample).sum(), account)
    return np.asarray(sample[~np.isnan(sample)])


def read(keys: ReadingRecords, content: bytes, account: Account, unit: str) -> Readings:
    found = table.read(keys, content, account)
    time, asset, repair = found.several("time"), found.several("asset"), found.optional("repair")
    if not time:
        raise found.missing("time")
    time[0].require("a time")
    moments = times.read(found, {"time": time}, {"until": keys.until}, unit)
    when = moments.values["time"]
    measured = found.several("value") or _one_column_each(found, when, bool(asset))
    found.tell(time=time, value=measured, asset=asset, repair=repair)
    codes, names = joined_labels(asset, "an asset") if asset else (np.zeros(found.size, int), [""])
    if len(names) * len(measured) > limits.ASSETS:
        raise refusal(f"There are more than {limits.ASSETS:,} assets.", "Check the column for the role asset.")
    early = when <= moments.bounds.get("until", np.inf)
    if not early.all():
        account.notes.append(f"Left out {counted((~early).sum(), 'row')} after until.")
    origin, assets, missing = float(when.min()), {}, 0
    order = np.lexsort((when, codes))
    groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    for column in measured:
        value, marked = _values(column, found), _repairs(repair, column, measured, found)
        missing += (np.isnan(value) & early & ~marked).sum()
        for name, rows in zip(names, groups, strict=True):
            label = " / ".join(filter(None, (name, column.header if len(measured) > 1 or not name else "")))
            read = rows[early[rows] & ~np.isnan(value[rows])]
            repaired = rows[early[rows] & marked[rows]]
            assets[label] = Series(
                moments.scaled(when[read], origin), value[read], moments.scaled(when[repaired], origin)
            )
    _tell_missing(missing, account)
    if repair and (marks := repair[early & ~repair.among(_NO_REPAIR)]).cells.size:
        account.notes.append(
            f"Took {counted(len(marks.cells), 'row')} marked {quoted(marks.labels()[1], 5)} as a repair."
        )
    return Readings(_telling(assets, account), moments.clock(origin), measured[0].header if len(measured) == 1 else "")


def _values(column: Column, found: Table) -> Array:
    return numbers.read(replace(column, cells=np.where(column.among(NOT_GIVEN), "", column.cells)), found)


def _tell_missing(count: int, account: Account) -> None:
    if count:
        account.notes.append(f"Skipped {counted(count, 'cell')} with no reading.")


def _one_column_each(found: Table, when: Array, has_asset: bool) -> list[Column]:
    """With no column for values, each further column of numbers is an asset."""
    numeric = [column for column in found.unused if any(map(numbers.is_numeric, column.distinct[1][:50]))]
    # Times that repeat beside two columns of numbers are the mark of an asset column with another header.
    if not numeric or (len(numeric) > 1 and (has_asset or len(np.unique(when)) < 0.8 * len(when))):
        raise found.missing("value", *(() if has_asset else ("asset",)))
    if len(numeric) == 1 and not has_asset and len(found.unused) > 1 and len(np.unique(when)) < len(when):
        raise found.missing("value", "asset")
    if len(numeric) > 1:
        found.account.notes.append("Each column of numbers is taken as an asset; columns.value can list them.")
    return [found.headed(column.header, ()) for column in numeric]


def _repairs(repair: Column | None, column: Column, measured: list[Column], found: Table) -> Array:
    """Beside one column for each asset, a mark that names an asset is for that one alone."""
    if not repair:
        return np.zeros(found.size, bool)
    return ~repair.among([*_NO_REPAIR, *(other.header for other in measured if other is not column)])


def _telling(assets: dict[str, Series], account: Account) -> dict[str, Series]:
    if none := [name for name, series in assets.items() if not len(series.time)]:
        if len(none) == len(assets):
            raise InputError(Fault("No reading is left.", "Check the columns, where and until.", file=account.file))
        account.warn(f"There is no reading of {quoted(none)}.")
    assets = {name: series for name, series in assets.items() if len(series.time)}
    distinct = {name: np.unique([series.time, series.value], axis=1) for name, series in assets.items()}
    repeats = sum(len(series.time) - distinct[name].shape[1] for name, series in assets.items())
    # Among samples of several readings, two alike are two readings.
    if repeats and not any((np.diff(pairs[0]) == 0).any() for pairs in distinct.values()):
        account.notes.append(f"Skipped {counted(repeats, 'duplicate row')}.")
        assets = {name: Series(distinct[name][0], distinct[name][1], series.repairs) for name, series in assets.items()}
    total = sum(len(series.time) for series in assets.values())
    account.notes.append(f"{counted(total, 'reading')} of {counted(len(assets), 'asset')}.")
    return assets
