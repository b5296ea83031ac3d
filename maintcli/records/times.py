"""The time columns of a file, and the window's bounds, on one scale: dates as seconds, or plain numbers."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from maintcli import fields, units
from maintcli.errors import InputError, refusal
from maintcli.numerics import Array
from maintcli.records import date_order, dates, numbers
from maintcli.records.clock import Clock
from maintcli.records.column import Column
from maintcli.records.dates import DAY
from maintcli.records.keys import Bound
from maintcli.records.spelling import label_key
from maintcli.records.table import Table
from maintcli.records.zones import Zones
from maintcli.wording import counted

# Per kind of number that stands for a date: its value at the start of 1970, and its seconds.
_NUMBERED = {"excel": (25_569, DAY), "unix": (0, 1)}
_PLAUSIBLE = (20 * 365.25 * DAY, 80 * 365.25 * DAY)
_ENDLESS = re.compile(r"9999[-./]12[-./]31|(31[-./]12|12[-./]31)[-./]9999|00[-./]00[-./]0000|0000-00-00|NULL$")
_DATE_WORDS = re.compile("date|dátum|datum|időpont|timestamp|zeitpunkt")


@dataclass(frozen=True, eq=False)
class Times:
    """By role; NaN for an empty cell. `repeat` is added if a time is the second of two alike at a clock change."""

    values: Mapping[str, Array]
    bounds: Mapping[str, float]
    repeat: Mapping[str, Array]
    factor: float
    unit: str
    zone: datetime.tzinfo | None = None

    def scaled(self, times: Array | float, origin: float) -> Array:
        """In the case's unit. Dates count from `origin`."""
        return np.asarray((times - origin if self.zone else times) * self.factor)

    def clock(self, origin: float) -> Clock:
        return Clock(self.unit, origin, self.zone) if self.zone else Clock(self.unit)


def read(table: Table, roles: Mapping[str, Sequence[Column]], bounds: Mapping[str, Bound | None], unit: str) -> Times:
    given = {key: bound for key, bound in bounds.items() if bound is not None}
    columns = {role: _joined(role, parts) for role, parts in roles.items()}
    columns = {role: replace(each, varied=len(set(each.cells[:1000])) > 900) for role, each in columns.items()}
    if "end" in columns:
        columns["end"] = _opened(columns["end"], table)
    first = next(iter(columns.values()))
    sample = [cell for cell in first.distinct[1][:200] if cell != ""]
    if 2 * sum(map(numbers.is_numeric, sample)) <= len(sample) or _are_compact_dates(first, table):
        wall, offsets, order = _from_text(table, columns)
        return _dated(table, columns, wall, offsets, given, unit, order)
    values = {role: numbers.read(column, table) for role, column in columns.items()}
    if kind := _date_numbers(table, first, next(iter(values.values())), given, unit):
        zero, seconds = _NUMBERED[kind]
        table.account.notes.append(f"The numbers for times are read as {kind.capitalize()} dates.")
        wall = {role: np.round((value - zero) * seconds, 0 if kind == "excel" else 6) for role, value in values.items()}
        for role, column in columns.items():
            column.refuse(np.abs(wall[role]) > 7e9, f"{{}} is no {kind.capitalize()} date.", "Correct it.")
        offsets = {role: np.full(table.size, 0.0 if kind == "unix" else np.nan) for role in columns}
        return _dated(table, columns, wall, offsets, given, unit, table.keys.date_order or "")
    factor = numbers.plain_factor(first, table, unit)
    plain = {key: _plain_bound(key, bound, unit, factor) for key, bound in given.items()}
    return Times(values, plain, {role: np.zeros(table.size) for role in columns}, factor, unit)


def _opened(end: Column, table: Table) -> Column:
    """Databases write an end that has not come as the last date of all, or as zeros."""
    codes, cells = end.distinct
    if (endless := np.array([bool(_ENDLESS.match(str(cell))) for cell in cells])[codes]).any():
        table.account.notes.append(f'Took {counted(endless.sum(), "end")} such as "{end.cells[endless][0]}" as open.')
    return replace(end, cells=np.where(endless, "", end.cells))


def _joined(role: str, parts: Sequence[Column]) -> Column:
    """A date and a clock time as one column."""
    if len(parts) == 1:
        return parts[0]
    if len(parts) > 2:
        raise refusal("A time has one column, or two.", "Name the date, then the clock time.", ("columns", role))
    date, clock = parts
    days = np.array([_as_date(cell) for cell in date.distinct[1]], object)[date.distinct[0]]
    hours = np.array([_as_clock(cell) for cell in clock.distinct[1]], object)[clock.distinct[0]]
    clock.refuse((hours == "") & (days != ""), "The cell is empty, but the row has a date.", "Give the clock time.")
    return replace(date, header=f"{date.header} + {clock.header}", cells=np.where(days == "", "", days + " " + hours))


def _as_date(cell: object) -> str:
    if re.fullmatch(r"\d{5}(\.0)?", str(cell)):
        cell = datetime.date(1899, 12, 30) + datetime.timedelta(float(str(cell)))
    return re.sub(r"[ T]0?0:00(:00)?$", "", _as_text(cell))


def _as_clock(cell: object) -> str:
    if re.fullmatch(r"0([.,]\d+)?", str(cell)):
        cell = datetime.timedelta(seconds=round(float(str(cell).replace(",", ".")) * DAY))
    return str(cell.time() if isinstance(cell, datetime.datetime) else cell)


def _texts(column: Column, table: Table) -> list[Any]:
    cells = column.distinct[1]
    return list(map(_as_text, cells)) if table.separator is None else cells


def _as_text(cell: object) -> str:
    return f"{cell:.0f}" if isinstance(cell, float) and cell.is_integer() else str(cell)


def _are_compact_dates(column: Column, table: Table) -> bool:
    form = re.compile(r"(19[7-9]|20\d)\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{6})?")
    plain = table.keys.time_unit or table.keys.date_numbers
    return not plain and all(cell == "" or form.fullmatch(_as_text(cell)) for cell in column.distinct[1])


def _date_numbers(table: Table, column: Column, values: Array, bounds: Mapping[str, Bound], unit: str) -> str | None:
    if table.keys.date_numbers or table.keys.time_unit or unit not in units.SECONDS:
        return table.keys.date_numbers
    known = values[~np.isnan(values)]
    dated = [isinstance(b, datetime.date) or not np.isnan(_parse_bound(b, "dmy")[0]) for b in bounds.values()]
    for kind, (zero, seconds) in _NUMBERED.items():
        if not (((known - zero) * seconds > _PLAUSIBLE[0]) & ((known - zero) * seconds < _PLAUSIBLE[1])).all():
            continue
        if any(dated) or _DATE_WORDS.search(label_key(column.header)):
            return kind
        if not bounds and not numbers.unit_named(column) and units.SECONDS[unit] != seconds:
            cure = f'Add date_numbers = "{kind}" to the records if they are dates, or else time_unit = "{unit}".'
            cause = f"{{}} and the other times may be {kind.capitalize()} dates, or plain numbers."
            column.refuse(np.arange(table.size) == 0, cause, cure)
    return None


def _from_text(table: Table, columns: Mapping[str, Column]) -> tuple[dict[str, Array], dict[str, Array], str]:
    """The times on the file's clock, their offsets from UTC, and the order of day and month."""
    parsed = {role: dates.parse(_texts(column, table)) for role, column in columns.items()}
    order = table.keys.date_order or date_order.settle(table, columns, parsed)
    date_order.warn_of_half_converted(table, columns, parsed)
    wall, offsets = {}, {}
    for role, column in columns.items():
        codes = column.distinct[0]
        wall[role], offsets[role] = parsed[role].seconds(order)[codes], parsed[role].offset[codes]
        how = f" with the {date_order.ORDERS[order]}" if parsed[role].open_order.any() else ""
        cure = "Write it like 2024-03-15 08:00" + (", or leave it empty if it has not ended." if role == "end" else ".")
        column.refuse(np.isnan(wall[role]) & ~column.empty, f"{{}} is not a date{how}.", cure)
    return (
        wall,
        offsets,
        order if any(each.open_order.any() for each in parsed.values()) else table.keys.date_order or "",
    )


def _dated(
    table: Table,
    columns: Mapping[str, Column],
    wall: Mapping[str, Array],
    offsets: Mapping[str, Array],
    bounds: Mapping[str, Bound],
    unit: str,
    order: str,
) -> Times:
    if unit not in units.SECONDS:
        raise refusal(f'The file has dates, and the case counts in "{unit}".', f"Name a column that holds {unit}.")
    zones = Zones(table, columns, wall, offsets)
    moments = {}
    for key, bound in bounds.items():
        seconds, offset = _parse_bound(bound, order)
        if np.isnan(seconds):
            cause = f"The file has dates, and {fields.as_typed(bound)} is not clearly one."
            raise refusal(cause, f"Write it like {key} = 2024-01-31.", (key,))
        moments[key] = zones.bound(seconds, offset)
    return Times(zones.values, moments, zones.repeat, 1 / units.SECONDS[unit], unit, zones.shown)


def _parse_bound(bound: Bound, order: str) -> tuple[float, float]:
    parsed = dates.parse([str(bound)])
    return float(parsed.seconds(order)[0]) if order or not parsed.open_order[0] else np.nan, float(parsed.offset[0])


def _plain_bound(key: str, bound: Bound, unit: str, factor: float) -> float:
    """A bare number is in the case's unit, as every time in a case is."""
    try:
        return fields.time(bound, unit) / factor
    except InputError:
        cause = f"The times in the file are plain numbers, and {fields.as_typed(bound)} is not."
        raise refusal(cause, "Give a number, or set date_numbers if the file holds dates.", (key,)) from None
