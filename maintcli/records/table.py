"""A file as columns by role, without the rows that hold no data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from maintcli.errors import Fault, InputError, Key, nearest, refusal
from maintcli.numerics import Array
from maintcli.records import delimited, header, workbook
from maintcli.records.column import Column
from maintcli.records.files import Account
from maintcli.records.header import Grid
from maintcli.records.keys import Records
from maintcli.records.spelling import label_key, tidy
from maintcli.wording import counted, listing, quoted

_TOTAL = re.compile(
    r"((grand |sub)?totals?|sum|average|avg|mean|median|min(imum)?|max(imum)?|count|st\w* ?dev\w*"
    r"|(mind)?összesen|átlag|summe|gesamt\w*|mittelwert|durchschnitt|anzahl)[.:]?"
)
_UNIT = re.compile(r"[(\[].*[)\]]|[-%]|s|min|h|d|km|hours?|days?|cycles|units?|text|date|[ymdhs:./ -]{5,}")


@dataclass
class Table:
    keys: Records[Any]
    account: Account
    columns: list[Column]
    separator: str | None
    form: str
    used: set[int]

    @property
    def size(self) -> int:
        return len(self.columns[0].rows)

    @property
    def unused(self) -> list[Column]:
        return [column for place, column in enumerate(self.columns) if place not in self.used and column.header]

    def several(self, role: str) -> list[Column]:
        """The columns that the case names for a role, or else the one that is headed as the role; or none."""
        if role in self.keys.columns:
            return [self.headed(name, ("columns", role)) for name in self.keys.columns[role]]
        taken = {label_key(name) for names in self.keys.columns.values() for name in names}
        places = [place for place in self._places(role) if label_key(self.columns[place].header) not in taken]
        return [self.headed(role, ("columns", role))] if places else []

    def optional(self, role: str) -> Column | None:
        if len(columns := self.several(role)) > 1:
            raise refusal(f"The role {role} takes one column.", "Name only one.", ("columns", role))
        return columns[0] if columns else None

    def only_or(self, role: str) -> Column:
        """A file of one column needs no mapping."""
        if column := self.optional(role):
            return column
        if len(self.columns) > 1:
            raise self.missing(role)
        self.used.add(0)
        return self.columns[0]

    def missing(self, *roles: str) -> InputError:
        example = ", ".join(f'{role} = "..."' for role in roles)
        cause = f"{self._name} has no column headed {listing(roles).replace(' and ', ' or ')}. {self._offer}"
        return refusal(cause, f"Say which to use: columns = {{ {example} }}.")

    def headed(self, name: str, key: Key) -> Column:
        places = self._places(name)
        if not places:
            meant = nearest(name, (column.header for column in self.columns))
            cure = f'Did you mean "{meant}"?' if meant else "Name one of these."
            raise refusal(f'{self._name} has no column "{name}". {self._offer}', cure, key)
        if len(places) > 1:
            raise refusal(f'{self._name} has {len(places)} columns headed "{name}".', "Rename all but one.", key)
        self.used.add(places[0])
        return self.columns[places[0]]

    def keep(self, rows: Array) -> None:
        if not rows.all():
            self.columns = [column[rows] for column in self.columns]

    def tell(self, **roles: Sequence[Column] | Column | None) -> None:
        """Open the account with what was read."""
        found = {role: [columns] if isinstance(columns, Column) else columns for role, columns in roles.items()}
        read = listing(f"{role} from {quoted(c.header for c in columns)}" for role, columns in found.items() if columns)
        unused = f" Not used: {quoted(column.header for column in self.unused)}." if self.unused else ""
        self.account.notes.insert(0, f"Read {counted(self.size, 'row')} ({self.form}): {read}.{unused}")

    @property
    def _name(self) -> str:
        return Path(self.account.file).name

    @property
    def _offer(self) -> str:
        return f"Its columns are {quoted((column.header for column in self.columns if column.header), 30)}."

    def _places(self, name: str) -> list[int]:
        for level, spelling in enumerate(header.spellings(tidy(name))):
            found = [n for n, column in enumerate(self.columns) if header.spellings(column.header)[level] == spelling]
            # "Time (h)" in the case does not stand for "Time (d)" in the file.
            if found and not (level == 2 and name.endswith((")", "]"))):
                return found
        return []


def read(keys: Records[Any], content: bytes, account: Account) -> Table:
    grid = _grid(keys, content, account)
    rows = grid.first_row + np.arange(len(grid.columns[0]))
    columns = [Column(grid.place, name, cells, rows) for name, cells in zip(grid.headers, grid.columns, strict=True)]
    columns = [column for column in columns if column.header or (column.cells != "").any()] or columns[:1]
    table = Table(keys, account, columns, grid.separator, grid.form, set())
    if grid.first_row > 2:
        account.notes.append(f"Skipped {counted(grid.first_row - 2, 'row')} above the headers.")
    _skip_other_rows(table)
    if not table.size:
        raise InputError(Fault("There are no rows below the headers.", "Export the file again.", file=grid.place))
    for name, values in keys.where.items():
        _select(table, name, values)
    return table


def _grid(keys: Records[Any], content: bytes, account: Account) -> Grid:
    wanted = [name for role in keys.ROLES for name in keys.columns.get(role, [role])] + list(keys.where)
    try:
        if workbook.is_workbook(content):
            return workbook.read(content, wanted, keys.sheet, account)
        if keys.sheet:
            raise refusal("This file is text, and has no sheets.", "Leave out the key sheet.", ("sheet",))
        return delimited.read(content, wanted, keys.encoding, account)
    except InputError as error:
        raise InputError(
            *(fault if fault.key else replace(fault, file=account.file) for fault in error.faults)
        ) from None


def _skip_other_rows(table: Table) -> None:
    notes = table.account.notes
    if (empty := _rows_like(table, [""] * len(table.columns))).any():
        table.keep(~empty)
        notes.append(f"Skipped {counted(empty.sum(), 'empty row')}.")
    if (repeated := _rows_like(table, [column.header for column in table.columns])).any():
        table.keep(~repeated)
        notes.append(f"Skipped {counted(repeated.sum(), 'repeat')} of the headers.")
    if table.size > 1 and any(first := _row(table, 0)) and all(not cell or _UNIT.fullmatch(cell) for cell in first):
        notes.append(f"Skipped row {table.columns[0].rows[0]}, which holds units.")
        table.columns = [replace(column, unit=unit) for column, unit in zip(table.columns, first, strict=True)]
        table.keep(np.arange(table.size) > 0)
    while table.size > 1 and _TOTAL.fullmatch(next(filter(None, _row(table, -1)), "")):
        notes.append(f"Skipped row {table.columns[0].rows[-1]}, which holds a total.")
        table.keep(np.arange(table.size) < table.size - 1)


def _rows_like(table: Table, texts: Sequence[str]) -> Array:
    places = np.arange(table.size)
    for column, text in zip(table.columns, texts, strict=True):
        places = places[column.cells[places] == text]
    return np.isin(np.arange(table.size), places)


def _row(table: Table, place: int) -> list[str]:
    return [label_key(column.cells[place]) for column in table.columns]


def _select(table: Table, name: str, values: Sequence[str]) -> None:
    column = table.headed(name, ("where", name))
    present = list(dict.fromkeys(map(tidy, column.distinct[1])))
    absent = [value for value in values if label_key(value) not in set(map(label_key, present))]
    if absent:
        cause = f'No row has {quoted(absent)} under "{column.header}". It holds {quoted(present)}.'
        if len(absent) == len(values):
            raise refusal(cause, "Name one of these.", ("where", name))
        table.account.warn(cause)
    chosen = column.among(values)
    table.account.notes.append(f'Left out {counted((~chosen).sum(), "row")} whose "{column.header}" is not asked for.')
    table.keep(chosen)
