"""From a time in the case's unit back to what the file calls it."""

import datetime
from dataclasses import dataclass

from maintcli import units
from maintcli.wording import quantity

EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_LAST_SECOND = 253_370_000_000


@dataclass(frozen=True)
class Clock:
    """In a file of dates, time 0 is `origin` seconds after 1970. In one of plain numbers, `origin` is None."""

    unit: str
    origin: float | None = None
    zone: datetime.tzinfo = datetime.UTC

    def moment(self, time: float) -> datetime.datetime | None:
        if self.origin is None or not abs(seconds := self.origin + time * units.SECONDS[self.unit]) < _LAST_SECOND:
            return None
        return (EPOCH + datetime.timedelta(seconds=round(seconds))).astimezone(self.zone)

    def text(self, time: float, with_clock: bool = True) -> str:
        """Such as "2024-03-15 08:00", or "2,500 h"."""
        if (moment := self.moment(time)) is None:
            return quantity(float(time), self.unit)
        return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00") if with_clock else f"{moment:%Y-%m-%d}"

    def ticks(self, start: float, end: float) -> list[tuple[float, str]]:
        """Four labelled times for an Axis; none for plain numbers, which an axis labels itself."""
        if self.moment(start) is None or self.moment(end) is None or end <= start:
            return []
        short = (end - start) * units.SECONDS[self.unit] < 4 * units.SECONDS["d"]
        times = [start + (end - start) * step / 3 for step in range(4)]
        return [(time, f"{self.moment(time):%m-%d %H:%M}" if short else self.text(time, False)) for time in times]
