"""Files as people save them give what the clean file gives, or a message that names the cause."""

import datetime
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from odf import opendocument, table, text

from maintcli.records import LifetimeRecords, LogRecords, ReadingRecords
from support import close, maint, records, refusal_of, write

MOMENTS = [datetime.datetime(2024, *parts) for parts in ((1, 5, 8), (1, 17, 14, 30), (3, 2), (10, 25, 23, 5))]
STATES = ["üzemben", "javítás", "üzemben", "őrzés"]
HOURS = [(moment - MOMENTS[0]).total_seconds() / 3600 for moment in MOMENTS]


def log_text(form="%Y-%m-%d %H:%M", separator=","):
    rows = [("asset", "start", "state"), *(("A", f"{m:{form}}", s) for m, s in zip(MOMENTS, STATES, strict=True))]
    return "".join(separator.join(row) + "\n" for row in rows)


def is_the_clean_log(log):
    assert log.spells.start.tolist() == pytest.approx(HOURS, abs=1e-9)
    assert [log.states[state] for state in log.spells.state] == STATES
    return True


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1250"])
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(encoding, separator):
    assert is_the_clean_log(records(LogRecords, log_text(separator=separator).encode(encoding)).data)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%SZ",
        "%Y-%m-%d %H:%M:%S.%f+05:30",
        "%Y/%m/%d %H:%M",
        "%Y. %m. %d. %H:%M",
        "%Y.%m.%d %H:%M:%S",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%y %H:%M",
        "%d %b %Y %H:%M",
        "%d-%b-%y %H:%M",
        "%A, %B %d, %Y %I:%M:%S %p",
        "%Y%m%d%H%M%S",
    ],
)
def test_forms_of_dates(form):
    assert is_the_clean_log(records(LogRecords, log_text(form, ";")).data)


@given(
    st.lists(
        st.datetimes(datetime.datetime(1970, 1, 2), datetime.datetime(2060, 1, 1)), min_size=2, max_size=6, unique=True
    )
)
def test_dates_agree_with_the_standard_library(moments):
    rows = "".join(f"{moment.isoformat()},1\n" for moment in moments)
    (series,) = records(ReadingRecords, "time,value\n" + rows).data.assets.values()
    assert series.time.tolist() == pytest.approx(
        [(m - min(moments)).total_seconds() / 3600 for m in sorted(moments)], abs=1e-8
    )


def test_month_names_in_hungarian_and_a_clock_in_its_own_column():
    days = ["2024. jan. 5.", "2024. január 17.", "2024. márc. 2.", "2024. okt. 25."]
    rows = [f"{day};{m.hour}:{m.minute:02};{state}\n" for day, m, state in zip(days, MOMENTS, STATES, strict=True)]
    assert is_the_clean_log(
        records(LogRecords, "Nap;Óra;state\n" + "".join(rows), columns={"start": ["nap", "óra"]}).data
    )


def test_titles_units_totals_duplicates_and_disorder_are_skipped_and_told():
    header, *rows = log_text().splitlines()
    messy = ["Export of 2024", "Asset,all", "", " ASSET , Start ,State,", "-,(date),-", rows[2], "", rows[0].upper()]
    found = records(
        LogRecords,
        "\r\n".join(
            [
                *messy,
                rows[0],
                header.replace("asset,start,state", "ASSET,Start,State"),
                rows[3],
                rows[1],
                ",,",
                "Total,,4",
            ]
        ),
    )
    assert is_the_clean_log(found.data)
    for told in ("3 rows above", "2 empty rows", "1 repeat", "holds units", "holds a total", "Sorted", "1 duplicate"):
        assert told in " ".join(found.source.notes)


def test_one_label_however_a_whole_number_is_written():
    log = records(LogRecords, 'start;state\n0;2\n1;2.0\n2;" 2"\n3;2,0\n4;1.1\n5;1.10\n6;2\n').data
    assert (log.states, log.counts.sum()) == (["1.1", "1.10", "2"], 3)


def workbook(kind):
    rows = [("Title",), (), ("asset", "start", "state"), *zip("AAAA", MOMENTS, STATES, strict=True)]
    cells = [(row + 1, column + 1, cell) for row, values in enumerate(rows) for column, cell in enumerate(values)]
    if kind == "xlsx":
        with xlsxwriter.Workbook("log.xlsx", {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
            book.add_worksheet("Notes").write_column(0, 0, ["Read me", "first"])
            sheet = book.add_worksheet("Log")
            for cell in cells:
                sheet.write(*cell)
    elif kind == "xls":
        sheet = (book := xlwt.Workbook()).add_sheet("Log")
        for cell in cells:
            sheet.write(*cell, xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm"))
        book.save("log.xls")
    else:
        (book := opendocument.OpenDocumentSpreadsheet()).spreadsheet.addElement(sheet := table.Table(name="Log"))
        for values in rows:
            sheet.addElement(row := table.TableRow())
            for value in values:
                typed = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "date", "datevalue": value.isoformat()}
                )
                row.addElement(cell := table.TableCell(**typed))
                cell.addElement(text.P(text=str(value)))
        book.save("log.ods")
    return Path(f"log.{kind}").read_bytes()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_workbooks(kind):
    assert is_the_clean_log(records(LogRecords, workbook(kind)).data)


def test_a_workbook_that_cannot_be_read_is_refused():
    whole = workbook("xlsx")
    assert "damaged" in refusal_of(LogRecords, whole[: len(whole) // 2])
    assert "Did you mean Log?" in refusal_of(LogRecords, whole, sheet="Logs")
    with xlsxwriter.Workbook("far.xlsx") as book:
        book.add_worksheet().write_column("A1", ["time", 1])
        book.worksheets()[0].write("XFD1048576", 1)
    assert "spans more than" in refusal_of(LifetimeRecords, Path("far.xlsx").read_bytes())
    with zipfile.ZipFile("other.zip", "w") as archive:
        archive.writestr("a.txt", "text")
    assert "no workbook" in refusal_of(LogRecords, Path("other.zip").read_bytes())


def test_excel_serial_numbers_are_dates_only_where_that_is_clear():
    serials = [(moment - datetime.datetime(1899, 12, 30)) / datetime.timedelta(1) for moment in MOMENTS]
    content = "start,state\n" + "".join(
        f"{serial:.6f},{state}\n" for serial, state in zip(serials, STATES, strict=True)
    )
    assert "date_numbers" in refusal_of(LogRecords, content)
    assert is_the_clean_log(records(LogRecords, content, date_numbers="excel").data)
    assert is_the_clean_log(records(LogRecords, content, until=datetime.date(2025, 1, 1)).data)
    assert records(LogRecords, content, time_unit="min").data.spells.start[0] == close(serials[0] / 60, 1e-9)


def test_day_or_month_is_never_guessed():
    content = "start,state\n01/02/2023,a\n03/04/2023,b\n"
    assert 'row 2, column "start"' in (message := refusal_of(LogRecords, content))
    assert "date_order" in message
    assert [records(LogRecords, content, date_order=order).data.until / 24 for order in ("dmy", "mdy")] == [61, 61]
    assert records(LogRecords, content, date_order="mdy").data.clock.text(0) == "2023-01-02"
    assert "year first" in refusal_of(LogRecords, "start,state\n23.03.15,a\n23.04.28,b\n23.05.02,a\n")


def test_clock_changes():
    times = ["03-31 01:30", "03-31 03:30", "10-27 02:40", "10-27 02:10", "10-27 04:00"]
    content = "start,state\n" + "".join(f"2024-{time},{n % 2}\n" for n, time in enumerate(times))
    local = records(LogRecords, content, timezone="Europe/Budapest")
    offsets = zip(times, ("+01:00", "+02:00", "+02:00", "+01:00", "+01:00"), strict=True)
    stated = "start,state\n" + "".join(f"2024-{time}{offset},{n % 2}\n" for n, (time, offset) in enumerate(offsets))
    assert local.data.spells.duration[[0, 2]].tolist() == close([1, 0.5], 1e-9)
    assert local.data.spells.start.tolist() == records(LogRecords, stated).data.spells.start.tolist()
    assert "2 times in an hour that the clocks repeated" in local.source.warnings[0]
    assert "timezone" in refusal_of(LogRecords, stated.replace("04:00+01:00", "04:00"))


@pytest.mark.parametrize(
    "cells",
    [
        ["1234.5", "12"],
        ["1234,5", "12,0"],
        ["1,234.5", "12"],
        ["1.234,5", "12"],
        ["1\u00a0234,5", "12"],
        ["1'234.5", "1.2E+01"],
        ["1234:30", "12:00"],
    ],
)
def test_decimal_and_thousands_marks(cells):
    assert records(LifetimeRecords, "time;unit\n" + "".join(f"{cell};a\n" for cell in cells)).data.low.tolist() == [
        1234.5,
        12,
    ]


def test_a_mark_that_may_be_either_is_refused_or_warned_of():
    assert "decimal" in refusal_of(LifetimeRecords, "time;status\n6.700;1\n12.300;1\n")
    assert "decimal" in refusal_of(LifetimeRecords, "time,status\n950,1\n6.700,1\n")
    assert records(LifetimeRecords, "time;status\n6.700;1\n", decimal=",").data.low.tolist() == [6700]
    assert "is read as 6700" in records(LifetimeRecords, 'time,status\n"6,700",1\n').source.warnings[0]
    assert records(LifetimeRecords, "Hours\n12,5\n3\n").data.low.tolist() == [12.5, 3]
    assert records(LifetimeRecords, "12\n3\n").data.low.tolist() == [12, 3]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,status\n5,1\n\nabout 7,1\n", ['row 4, column "time"', '"about 7" is not a number']),
        ("time,status\n5,1\n-7,1\n", ["row 3", "negative"]),
        ("time,status\n5,1\n,1\n", ["row 3", "empty"]),
        ("time,status\n5,1\n7,maybe\n", ['row 3, column "status"', "failed = "]),
        ("time,status\n5,1\n7,5,1\n", ["row 3", "more cells"]),
        ('time,status\n5,1\n"7,1\n8,1\n', ["row 3", "quote"]),
        ("time,count\n5,1.5\n", ["row 2", "whole number"]),
        ("time,entry\n5,6\n", ["row 2", "not before"]),
        ("time,time_to\n5,4\n", ["row 2", "before"]),
        ("time (d),status\n5,1\n", ['time_unit = "d"']),
        ("age,status\n5,1\n", ['"age" and "status"', "columns = { time"]),
        ("time,Time\n", ["no rows"]),
        ("", ["empty"]),
        ("<html><table>", ["web page"]),
    ],
)
def test_bad_lifetimes_are_named(content, words):
    message = refusal_of(LifetimeRecords, content)
    assert all(word in message for word in words), message


def test_a_column_headed_censored_needs_its_meaning():
    keys = {"content": "time,censored\n5,1\n7,0\n", "columns": {"status": "censored"}}
    assert "failed = " in refusal_of(LifetimeRecords, **keys)
    assert records(LifetimeRecords, **keys, failed=0).data.high.tolist() == [np.inf, 7]
    assert "every row counts as a failure" in records(LifetimeRecords, keys["content"]).source.warnings[0]


def test_where_selects_rows():
    content = "Kind,time\nA,1\nb,2\nB ,3\n"
    assert records(LifetimeRecords, content, where={"kind": "B"}).data.low.tolist() == [2, 3]
    assert '"A", "b" and "B"' in refusal_of(LifetimeRecords, content, where={"kind": "C"})


def test_readings_with_a_column_for_each_asset_equal_those_with_a_row_for_each():
    long = pd.DataFrame({"asset": list("PPPQQ"), "time": [0, 10, 20, 0, 20], "value": [1.5, 2.5, 3.5, 7.0, 9.0]})
    wide = long.pivot(index="time", columns="asset", values="value").assign(note="fine")
    one, other = (records(ReadingRecords, content).data.assets for content in (long.to_csv(index=False), wide.to_csv()))
    assert [(name, s.time.tolist(), s.value.tolist()) for name, s in other.items()] == [
        (name, s.time.tolist(), s.value.tolist()) for name, s in one.items()
    ]
    assert "value" in refusal_of(ReadingRecords, "time,unit,wear\n0,101,1\n0,102,2\n5,101,3\n5,102,4\n")


def test_paths_start_at_the_case_and_with_set_at_the_working_folder():
    Path("plant").mkdir()
    write("time\n1\n3\n", "plant/lives.csv")
    write("time\n5\n7\n", "lives.csv")
    write('[lifedata.x]\ndist = "exponential"\ndata = "lives.csv"', "plant/case.toml")
    means = [
        json.loads(maint("run", "plant/case.toml", "--json", *more).stdout)["analyses"]["lifedata.x"]["metrics"][
            "mean"
        ]["value"]
        for more in ((), ("--set", "lifedata.x.data.file=lives.csv"))
    ]
    assert means == close([2, 6], 1e-7)
    assert "2 units: 2 failed" in maint("check", "plant/case.toml").stdout
