"""Numbers with either decimal mark and any thousands mark. A column is read in one style throughout."""

import datetime
import re
import unicodedata

import numpy as np

from maintcli import fields, units
from maintcli.errors import InputError, refusal
from maintcli.numerics import Array
from maintcli.records.column import Column
from maintcli.records.spelling import label_key
from maintcli.records.table import Table

_STYLES = {
    mark: re.compile(
        rf"[-+]?(?:(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_UNIT_WORDS = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes perc minuten",
    "h": "h hr hrs hour hours óra stunden",
    "d": "d day days nap tage",
    "wk": "week weeks hét wochen",
    "y": "year years év jahre",
    "km": "km kilometers kilometres kilométer",
    "miles": "miles mileage",
    "months": "month months hónap monate",
    "cycles": "cycles ciklus",
}


def read(column: Column, table: Table) -> Array:
    """NaN for an empty cell."""
    codes, cells = column.distinct
    texts = {place: _ascii(cell) for place, cell in enumerate(cells) if isinstance(cell, str) and cell}
    values = np.array([cell if type(cell) in (int, float) else np.nan for cell in cells], float)
    fits = {mark: np.array([bool(style.fullmatch(text)) for text in texts.values()]) for mark, style in _STYLES.items()}
    mark = table.keys.decimal or _decimal_mark(column, table, list(texts.values()), fits)
    for (place, text), good in zip(texts.items(), fits[mark], strict=True):
        values[place] = float(text.translate(_PLAIN[mark])) if good else np.nan
    bad = ~(np.abs(values) <= fields.LARGEST)[codes] & ~column.empty
    column.refuse(bad, "{} is not a number.", f"Write it like 12{mark}5, with no unit; or delete the row.")
    return np.asarray(values[codes])


def is_numeric(cell: object) -> bool:
    if isinstance(cell, str):
        return any(style.fullmatch(_ascii(cell)) for style in _STYLES.values())
    return type(cell) in (int, float)


def durations(column: Column, table: Table, case_unit: str) -> Array:
    """In the case's unit, from numbers or from hours and minutes such as 36:30."""
    codes, cells = column.distinct
    seconds = np.array([_seconds(cell) for cell in cells])[codes]
    if np.isnan(seconds).all():
        return read(column, table) * plain_factor(column, table, case_unit)
    cure = "Write all in one form."
    column.refuse(np.isnan(seconds) & ~column.empty, "{} is not in hours and minutes, as others are.", cure)
    table.account.notes.append(f'"{column.header}" is read as hours:minutes.')
    return np.asarray(seconds * units.convert(1, "s", case_unit))


def plain_factor(column: Column, table: Table, case_unit: str) -> float:
    """From a plain number in the column to the case's unit."""
    if table.keys.time_unit:
        try:
            return units.convert(1, table.keys.time_unit, case_unit)
        except InputError as error:
            raise InputError(*(fault.under("time_unit") for fault in error.faults)) from None
    if (named := unit_named(column)) and named != case_unit and label_key(case_unit) not in _UNIT_WORDS[named]:
        cure = f'Add time_unit = "{named}" to the records, or "{case_unit}" if the header is wrong.'
        if named in units.SECONDS and case_unit in units.SECONDS:
            raise refusal(
                f'The column "{column.header}" seems to be in {named}, and the case counts in {case_unit}.', cure
            )
        if named == "months" and case_unit in units.SECONDS:
            cure = 'Months differ in length, and convert to nothing. Set time_unit = "months" under [case].'
            raise refusal(
                f'The column "{column.header}" seems to be in months, and the case counts in {case_unit}.', cure
            )
        table.account.warn(
            f'"{column.header}" seems to be in {named}, but is taken to be in the case\'s unit, {case_unit}. '
            f'To change that, set time_unit = "{named}" under [case].'
        )
    return 1.0


def unit_named(column: Column) -> str | None:
    header = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", f"{column.header} {column.unit}").replace("'s", "")
    words = {word.removeprefix("betriebs").removeprefix("üzem") for word in re.findall(r"[^\W\d_]+", label_key(header))}
    found = [unit for unit, names in _UNIT_WORDS.items() if words & set(names.split())]
    return found[0] if len(found) == 1 else None


def _ascii(text: str) -> str:
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")


def _seconds(cell: object) -> float:
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds()
    if isinstance(cell, datetime.datetime) and cell.year == 1900:
        # Excel shows over 24 hours as a date; it has a 29 February 1900.
        return (cell - datetime.datetime(1899, 12, 31 - (cell.month > 2))).total_seconds()
    found = _DURATION.fullmatch(str(cell)) if isinstance(cell, str | datetime.time) else None
    return 3600 * float(found[1]) + 60 * int(found[2]) + float(found[3] or 0) if found else np.nan


def _decimal_mark(column: Column, table: Table, texts: list[str], fits: dict[str, Array]) -> str:
    point, comma = (int(fits[mark].sum()) for mark in ".,")
    doubtful = next((text for text in texts if _EITHER.fullmatch(text)), None) if point == comma else None
    if not doubtful:
        return "," if comma > point else "."
    if len(shown := _marks_elsewhere(table)) == 1:
        return shown.pop()
    seen = "." if "." in doubtful else ","
    # Three decimals in some cells and none in others is how thousands look.
    uneven = any(text.isdecimal() and int(text) for text in texts)
    usual = {",": ".", ";": ","}.get(table.separator or "", "." if seen == "." else None)
    if (usual == "," and seen == ".") or usual is None or (uneven and usual == seen):
        whole, decimal = doubtful.replace(seen, ""), doubtful.replace(seen, ".")
        cure = f'Add decimal = "{seen}" to the records for {decimal}, or "{",."[seen == ","]}" for {whole}.'
        first = np.flatnonzero(column.among([doubtful]))[:1]
        column.refuse(np.isin(np.arange(table.size), first), f"{{}} may be {decimal} or {whole}.", cure)
    taken = doubtful.translate(_PLAIN[usual or "."])
    table.account.warn(f'"{doubtful}" under "{column.header}" is read as {taken}. The key decimal settles this.')
    return usual or "."


def _marks_elsewhere(table: Table) -> set[str]:
    cells = [cell.strip() for column in table.columns for cell in column.cells[:1000] if isinstance(cell, str)]
    decimals = (re.fullmatch(r"[-+]?\d+([.,])\d+", cell) for cell in cells if not _EITHER.fullmatch(cell))
    return {found[1] for found in decimals if found}
