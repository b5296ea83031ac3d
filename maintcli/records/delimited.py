"""CSV and its kin, with whatever separator."""

import csv
import io
import itertools
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from maintcli import limits
from maintcli.errors import Fault, InputError, refusal
from maintcli.records import header
from maintcli.records.decoding import decode
from maintcli.records.files import Account
from maintcli.records.header import Grid
from maintcli.records.spelling import tidy

_SEPARATORS = {";": "semicolons", "\t": "tabs", ",": "commas", "|": "bars", " ": "spaces"}
_HEAD_LETTERS = 2_000_000
_QUOTE_CURE = 'A cell that begins with " must end with one. Close it, or take it away.'


def read(content: bytes, wanted: Collection[str], encoding: str | None, account: Account) -> Grid:
    text, codec = _text(content, encoding, account)
    if text.count("\n") > limits.ROWS:
        raise refusal(f"The file has more than {limits.ROWS:,} rows.", "Export a shorter period.")
    if re.match(r"\s*<(!doctype|html|\?xml|table)", text[:200], re.IGNORECASE):
        raise refusal("This is a web page or XML, not a table.", "Open it in Excel, and save it as .xlsx or CSV.")
    head = text[:_HEAD_LETTERS]
    declared = re.match(r'"?sep=([;,|\t])"?\s', head)
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda mark: _merit(head, mark, wanted))
    rows = _first_rows(head, separator)
    place = header.find(rows, wanted)[0]
    headers = [tidy(cell) for cell in rows[place]] if place >= 0 else ["column 1"]
    frame = _frame(text, separator, max(map(len, rows), default=1) + 1)
    columns = [frame[name].to_numpy()[place + 1 :] for name in frame]
    if (
        any(mark in text for mark in {f" {separator}", " \n", '"', "\t", "\N{NO-BREAK SPACE}"} - {separator})
        or text[-1] == " "
    ):
        columns = [np.array(list(map(str.strip, column)), object) for column in columns]
    _refuse_wide_rows(columns[len(headers) :], place + 2, account)
    if len(frame) < text.count("\n"):
        _warn_of_swallowed_rows(columns, separator * (len(headers) - 1), place + 2, account)
    alone = len(headers) == 1
    form = f"text in {codec}" + ("" if alone else f", with {_SEPARATORS[separator]}")
    return Grid(headers, columns[: len(headers)], place + 2, account.file, form, "" if alone else separator)


def _text(content: bytes, encoding: str | None, account: Account) -> tuple[str, str]:
    if encoding:
        try:
            text = content.decode(encoding).removeprefix("\ufeff").replace("\0", "")
            codec = encoding
        except ValueError:
            raise refusal(f"The file is not in {encoding}.", "Leave out the key encoding, or correct it.") from None
    else:
        decoded = decode(content, padded=True)
        text = decoded.text
        codec = decoded.guessed or ("UTF-16" if b"\0" in content[:4] else "UTF-8")
        if decoded.guessed:
            account.notes.append("The file does not state its encoding. If letters look wrong, set the key encoding.")
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if text.startswith("```"):
        text = re.sub(r"(?m)^```\w*$", "", text)
    if not text.strip():
        raise refusal("The file is empty.", "Export it again.")
    return text.encode(errors="replace").decode() if encoding else text, codec


def _first_rows(text: str, separator: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    try:
        rows.extend(itertools.islice(reader, header.SEARCHED_ROWS))
    except csv.Error:
        return rows
    return rows


def _merit(text: str, separator: str, wanted: Collection[str]) -> tuple[int, bool, bool, int]:
    """The wanted headers that a separator brings out; then whether the rows fit beneath them; then their number."""
    rows = _first_rows(text, separator)
    place, hits = header.find(rows, wanted)
    width = len(rows[place]) if place >= 0 else 1
    below = [len(row) for row in rows[place + 1 :] if any(row)]
    fits = 2 * below.count(width) >= len(below) and (width > 1 or max(below, default=1) == 1)
    return hits, separator != " ", fits, width


def _frame(text: str, separator: str, width: int) -> pd.DataFrame:
    while width <= limits.COLUMNS and width * text.count("\n") <= 20 * limits.ROWS:
        try:
            return pd.read_csv(
                io.BytesIO(text.encode()),
                sep=separator,
                header=None,
                names=range(width),
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            )
        except pd.errors.ParserError as error:
            if not (wider := re.search(r"saw (\d+)", str(error))):
                row = re.search(r"at row (\d+)", str(error))
                cell = f"row {int(row[1]) + 1}" if row else ""
                raise InputError(Fault("A quote is never closed.", _QUOTE_CURE, cell=cell)) from None
            width = max(int(wider[1]), 2 * width)
    raise refusal(f"The file has too many columns: {width - 1:,} or more.", "Export only those that are needed.")


def _refuse_wide_rows(beyond: list[np.ndarray], first_row: int, account: Account) -> None:
    for column in beyond:
        for place in np.flatnonzero(column != "")[:1]:
            cause = f'The row has more cells than there are headers: "{column[place][:40]}" is under none.'
            cure = "Put quotes around a text or a decimal number that holds the separator."
            raise InputError(Fault(cause, cure, file=account.file, cell=f"row {first_row + place}"))


def _warn_of_swallowed_rows(columns: list[np.ndarray], marks: str, first_row: int, account: Account) -> None:
    for column in columns:
        for place, cell in enumerate(column):
            if "\n" in cell and all(line.count(marks[:1]) >= len(marks) for line in cell.split("\n")[1:-1] or [cell]):
                account.warn(f"A quoted cell in row {first_row + place} holds what look like other rows. {_QUOTE_CURE}")
                return
