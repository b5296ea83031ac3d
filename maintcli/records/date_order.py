"""Whether 01/02/2023 is in January or in February."""

import datetime
from collections.abc import Mapping

import numpy as np

from maintcli.records.column import Column
from maintcli.records.dates import Parsed
from maintcli.records.table import Table

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


def settle(table: Table, columns: Mapping[str, Column], parsed: Mapping[str, Parsed]) -> str:
    """The order under which the most cells are dates. With points between them, the day is first."""
    if not any(each.open_order.any() for each in parsed.values()):
        return "dmy"
    seconds = {order: np.concatenate([p.seconds(order)[p.open_order] for p in parsed.values()]) for order in ORDERS}
    good = {order: values[~np.isnan(values)] for order, values in seconds.items()}
    best = [order for order in ORDERS if len(good[order]) == max(map(len, good.values()))]
    if "dmy" in best and "mdy" in best:
        dotted = all(each.dotted[each.open_order].all() for each in parsed.values())
        if dotted or np.array_equal(good["dmy"], good["mdy"]):
            best.remove("mdy")
    # Read the wrong way round, days become years, and the records spread over decades.
    if len(best) > 1 and "ymd" in best and (not len(good["ymd"]) or np.ptp(good["ymd"]) >= np.ptp(good[best[0]])):
        best.remove("ymd")
    if len(best) > 1:
        role = next(role for role, each in parsed.items() if each.open_order.any())
        first = parsed[role].open_order[columns[role].distinct[0]].argmax()
        choices = " or ".join(f'"{order}" ({ORDERS[order]})' for order in best)
        cause = f"{{}} and the other dates can be read with the {' or the '.join(ORDERS[order] for order in best)}."
        columns[role].refuse(np.arange(table.size) == first, cause, f"Add date_order = {choices} to the records.")
    table.account.notes.append(f"Dates are read with the {ORDERS[best[0]]}.")
    return best[0]


def warn_of_half_converted(table: Table, columns: Mapping[str, Column], parsed: Mapping[str, Parsed]) -> None:
    """An Excel set to the other order turns the dates up to the 12th into wrong ones, and leaves the rest as text."""
    for role, column in columns.items():
        cells = column.distinct[1] if parsed[role].open_order.any() else []
        if max((cell.day for cell in cells if isinstance(cell, datetime.date)), default=31) <= 12:
            table.account.warn(
                f'"{column.header}" holds some dates as text, and none of the others is after the 12th of a month. '
                "Excel may have swapped their days and months: compare them with the original export."
            )
