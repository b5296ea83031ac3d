"""Reading the files that users have. Public: see docs/plugins.md.

pandas is imported only when a file is read.
"""

from maintcli.records.clock import Clock
from maintcli.records.data import Lifetimes, Readings, Series
from maintcli.records.keys import LifetimeRecords, LogRecords, ReadingRecords, ValueRecords
from maintcli.records.log import Log, Spells
from maintcli.records.spelling import label_key

__all__ = [
    "Clock",
    "LifetimeRecords",
    "Lifetimes",
    "Log",
    "LogRecords",
    "ReadingRecords",
    "Readings",
    "Series",
    "Spells",
    "ValueRecords",
    "label_key",
]
