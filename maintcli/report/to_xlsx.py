"""The workbook: the first page, and a sheet for each table. Numbers are numbers, and no text is a formula."""

import datetime
import io
import math
import re
from collections.abc import Iterator
from typing import Any

import xlsxwriter

from maintcli.report.blocks import AUTHOR, Document, Figures, Heading, Items, Notice, Paragraph
from maintcli.report.layout import printable
from maintcli.results import Cell, Column, Estimate, Table

MOST_ROWS, MOST_LETTERS, LONGEST_NAME = 1_000_000, 32_000, 31
_FIRST_ROW = 3


def render(document: Document) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties(
            {
                "author": AUTHOR,
                "title": printable(document.title),
                "created": datetime.datetime.fromisoformat(document.created),
            }
        )
        styles = {
            "title": book.add_format({"bold": True, "font_size": 14}),
            "heading": book.add_format({"bold": True, "bottom": 1, "text_wrap": True, "valign": "top"}),
            "text": book.add_format({"text_wrap": True, "valign": "top"}),
            "probability": book.add_format({"num_format": "[<0.00001]0.00E+00;0.000%", "valign": "top"}),
            "number": book.add_format({"valign": "top"}),
        }
        _first_page(book.add_worksheet("Summary"), document, styles)
        taken = {"summary", "history"}
        for name, table in document.tables:
            _table(book.add_worksheet(_sheet_name(name, taken)), table, styles)
    return buffer.getvalue()


def _sheet_name(wanted: str, taken: set[str]) -> str:
    name = stem = re.sub(r"[\[\]:*?/\\']|[^\x00-\uffff]", " ", printable(wanted))[:LONGEST_NAME].strip() or "Table"
    number = 1
    while name.casefold() in taken:
        name = f"{stem[: LONGEST_NAME - 6]} {(number := number + 1)}"
    taken.add(name.casefold())
    return name


def _first_page(sheet: Any, document: Document, styles: dict[str, Any]) -> None:
    for column, width in enumerate((28, 90, 30)):
        sheet.set_column(column, column, width)
    _write(sheet, 0, 0, document.title, styles["title"])
    for row, cells in enumerate((*document.about, *_summary(document)), 1):
        for column, text in enumerate(cells):
            _write(sheet, row, column, text, styles["heading" if len(cells) == 1 else "text"])


def _summary(document: Document) -> Iterator[tuple[str, ...]]:
    for block in document.sections[0].blocks:
        if isinstance(block, Heading | Notice):
            yield from ((), (block.text if isinstance(block, Heading) else block.title,))
        if isinstance(block, Items | Notice):
            yield from ((item.badge, f"{item.lead} {item.text}".strip(), item.source) for item in block.items)
        elif isinstance(block, Figures):
            yield from ((each.label, f"{each.value} {each.margin}".strip(), each.source) for each in block.figures)
        elif isinstance(block, Paragraph):
            yield "", block.text


def _table(sheet: Any, table: Table, styles: dict[str, Any]) -> None:
    rows = table.rows[:MOST_ROWS]
    cut = f" The first {MOST_ROWS:,} rows; the JSON result has all." if len(table.rows) > MOST_ROWS else ""
    _write(sheet, 0, 0, table.title, styles["title"])
    _write(sheet, 1, 0, table.note + cut, None)
    parts = [part for column in table.columns for part in _parts(column, [row.get(column.key) for row in rows])]
    for place, (column, heading, cells) in enumerate(parts):
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        sheet.set_column(place, place, min(max(longest + 2, 14), 90))
        _write(sheet, _FIRST_ROW - 1, place, heading, styles["heading"])
        style = styles.get(column.style, styles["number"])
        for row, cell in enumerate(cells, _FIRST_ROW):
            _write(sheet, row, place, column.infinite if cell == math.inf else cell, style)
    sheet.freeze_panes(_FIRST_ROW, 0)
    sheet.autofilter(_FIRST_ROW - 1, 0, _FIRST_ROW - 1 + len(rows), len(parts) - 1)


def _parts(column: Column, cells: list[Cell]) -> Iterator[tuple[Column, str, list[Cell]]]:
    """An estimate takes three columns."""
    unit = f" ({column.unit})" if column.unit else ""
    yield column, column.label + unit, [cell.value if isinstance(cell, Estimate) else cell for cell in cells]
    for end in ("low", "high") if any(isinstance(cell, Estimate) for cell in cells) else ():
        yield column, f"{column.label}, {end}{unit}", [getattr(cell, end, None) for cell in cells]


def _write(sheet: Any, row: int, column: int, cell: Any, style: Any) -> None:
    cell = cell.item() if hasattr(cell, "item") else cell
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif isinstance(cell, int | float) and abs(cell) < 1e308:
        sheet.write_number(row, column, cell, style)
    elif cell and cell == cell:
        text = printable(str(cell))
        # XlsxWriter takes text of this form for its own markup.
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "
        sheet.write_string(
            row, column, text if len(text) <= MOST_LETTERS else f"{text[:MOST_LETTERS]}... (whole in JSON)", style
        )
