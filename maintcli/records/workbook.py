"""xlsx, xls and ods, through calamine."""

import io
import re
import zipfile
from collections.abc import Collection
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from maintcli import limits
from maintcli.errors import InputError, refusal, suggestion
from maintcli.records import header
from maintcli.records.files import Account
from maintcli.records.header import Grid
from maintcli.records.spelling import label_key, tidy
from maintcli.wording import quoted

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*[^/>]?(?<!/)>')
_REPEATS = re.compile(
    rb'number-(?:rows|columns)-repeated="(\d+)"[^>]*(?<!/)>(?!<table:table-cell[^>]*/></table:table-row>)'
)
_SMALLER = "Delete the sheets, rows and columns that are not needed, or save the table as CSV."


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read(content: bytes, wanted: Collection[str], sheet: str | None, account: Account) -> Grid:
    try:
        if content.startswith(_ZIP):
            _refuse_oversize(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        name = _named(book, sheet) if sheet else _fitting(book, wanted, account)
        found = book.get_sheet_by_name(name)
        rows, merged = found.to_python(skip_empty_area=False), found.merged_cell_ranges or []
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    # A panic in calamine is a BaseException.
    except BaseException:
        cure = "Open it in Excel, take off any password, and save it as .xlsx."
        raise refusal("This workbook is damaged or protected, or is no workbook.", cure) from None
    if not rows:
        raise refusal(f'The sheet "{name}" is empty.', "Name the right one with the key sheet.")
    place = header.find(rows, wanted)[0]
    cells = np.array([[cell.strip() if isinstance(cell, str) else cell for cell in row] for row in rows], object)
    for (top, left), (bottom, _) in merged:
        if place < top < len(cells) and left < cells.shape[1] and isinstance(cells[top, left], str):
            cells[top : bottom + 1, left] = cells[top, left]
    headers = [tidy(cell) for cell in rows[place]] if place >= 0 else [f"column {n + 1}" for n in range(len(rows[0]))]
    return Grid(headers, list(cells[place + 1 :].T), place + 2, f'{account.file}, sheet "{name}"', f'sheet "{name}"')


def _refuse_oversize(archive: zipfile.ZipFile) -> None:
    """calamine fills the whole rectangle up to the last cell in use, and the process dies if that is too large."""
    if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
        raise refusal(f"The workbook unpacks to more than {limits.UNPACKED_BYTES // 10**6} MB.", _SMALLER)
    for name in archive.namelist():
        if name == "content.xml":
            repeats = sorted(map(int, _REPEATS.findall(archive.read(name))))
            cells = sum(repeats) * (repeats[-2] if len(repeats) > 1 else 1)
        elif "worksheets/" in name and name.endswith(".xml"):
            rows = width = 0
            for found in _FILLED_CELL.finditer(archive.read(name)):
                rows, width = max(rows, int(found[2])), max(width, int(found[1], 36))
            cells = rows * _column_number(width)
        else:
            continue
        if cells > limits.WORKBOOK_CELLS:
            raise refusal(f"A sheet spans more than {limits.WORKBOOK_CELLS:,} cells.", _SMALLER)


def _column_number(in_base_36: int) -> int:
    return 26 * _column_number(in_base_36 // 36) + in_base_36 % 36 - 9 if in_base_36 else 0


def _named(book: Any, sheet: str) -> str:
    names: list[str] = book.sheet_names
    if found := [name for name in names if label_key(name) == label_key(sheet)]:
        return found[0]
    if sheet.isdecimal() and 1 <= int(sheet) <= len(names):
        return names[int(sheet) - 1]
    raise refusal(f'The workbook has no sheet "{sheet}".', suggestion(sheet, names), ("sheet",))


def _fitting(book: Any, wanted: Collection[str], account: Account) -> str:
    """The one sheet that has the most of the wanted headers."""
    merits = {}
    for sheet in (sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet):
        rows = book.get_sheet_by_name(sheet.name).to_python(nrows=header.SEARCHED_ROWS)
        merits[sheet.name] = header.find(rows, wanted)[1], len(rows) > 1, sheet.visible == SheetVisibleEnum.Visible
    best: list[str] = [name for name, merit in merits.items() if merit == max(merits.values())]
    if len(best) > 1 and merits[best[0]][1]:
        cause = f"The sheets {quoted(best)} fit equally well."
        raise refusal(cause, f'Say which to read: sheet = "{best[0]}". To read all, copy them into one.')
    if others := [name for name, merit in merits.items() if name != best[0] and merit[1]]:
        account.notes.append(f"Sheets not read: {quoted(others)}.")
    return best[0]
