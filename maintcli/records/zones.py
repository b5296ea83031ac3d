"""From the times on a file's clock to elapsed time, across offsets and clock changes."""

import datetime
import zoneinfo
from collections.abc import Mapping

import numpy as np
import pandas as pd

from maintcli.numerics import Array
from maintcli.records.column import Column
from maintcli.records.table import Table
from maintcli.wording import counted


class Zones:
    def __init__(
        self, table: Table, columns: Mapping[str, Column], wall: Mapping[str, Array], offsets: Mapping[str, Array]
    ) -> None:
        self._zone = zoneinfo.ZoneInfo(table.keys.timezone) if table.keys.timezone else None
        self._wall, self._offsets = (np.concatenate(list(each.values())) for each in (wall, offsets))
        self._stated = bool((~np.isnan(self._offsets)).any())
        self.values: dict[str, Array] = {}
        self.repeat: dict[str, Array] = {}
        for role, column in columns.items():
            bare = np.isnan(offsets[role]) & ~np.isnan(wall[role])
            if self._stated and not self._zone:
                cure = 'Add its zone to the records, such as timezone = "Europe/Budapest".'
                column.refuse(bare, "{} has no offset from UTC, but other times have.", cure)
            self.values[role] = wall[role] - np.nan_to_num(offsets[role])
            self.repeat[role] = np.zeros(table.size)
            if self._zone and bare.any():
                self.values[role][bare], self.repeat[role][bare], skipped = _localise(wall[role][bare], self._zone)
                if skipped:
                    cause = f'"{column.header}" has {counted(skipped, "time")} that the clocks skipped in {self._zone}'
                    table.account.warn(f"{cause}, read as winter time. Is that the file's time zone?")
        if not self._zone and not self._stated:
            table.account.notes.append("Times are taken as written. With the key timezone, clock changes count.")

    @property
    def shown(self) -> datetime.tzinfo:
        latest = self._offset_near(np.nanmax(self._wall, initial=0.0))
        return self._zone or datetime.timezone(datetime.timedelta(seconds=latest))

    def bound(self, wall: float, offset: float) -> float:
        """A bound without an offset is on the file's clock; with one, on a file that has none, too."""
        if not np.isnan(offset) and (self._zone or self._stated):
            return wall - offset
        return float(_localise(np.array([wall]), self._zone)[0][0]) if self._zone else wall - self._offset_near(wall)

    def _offset_near(self, wall: float) -> float:
        if not self._stated or self._zone:
            return 0.0
        return float(self._offsets[np.nanargmin(np.abs(self._wall - wall))])


def _localise(wall: Array, zone: datetime.tzinfo) -> tuple[Array, Array, int]:
    """The first moment that each time may mean, how much later the second is, and how many mean none."""
    whole = np.floor(wall)
    times = pd.DatetimeIndex(whole.astype("int64").astype("datetime64[s]"))
    first, second = (
        times.tz_localize(zone, ambiguous=np.full(len(wall), summer), nonexistent=pd.Timedelta(hours=1))
        for summer in (True, False)
    )
    moments = [each.tz_convert(None).to_numpy().astype("datetime64[s]").astype(float) for each in (first, second)]
    skipped = int((first.tz_localize(None) != times).sum())
    return np.minimum(*moments) + wall - whole, np.abs(moments[1] - moments[0]), skipped
