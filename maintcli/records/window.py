"""The window of a log, and what is doubtful about it."""

from dataclasses import dataclass

import numpy as np

from maintcli.errors import refusal
from maintcli.numerics import Array
from maintcli.records.clock import Clock
from maintcli.records.files import Account
from maintcli.records.times import Times
from maintcli.wording import percent

IDLE_SHARE_TO_WARN = 0.1
# With more outages than this, the two at the ends of the window hardly matter.
FEW_OUTAGES = 200


@dataclass(frozen=True)
class Window:
    """`first` and `last` are the file's own times. All four are in the case's unit."""

    times: Times
    origin: float
    of_outages: bool
    first: float
    last: float
    since: float
    until: float

    @classmethod
    def of(cls, times: Times, begins: Array, ends: Array, of_outages: bool) -> "Window":
        first, last = float(begins.min()), float(np.nanmax([begins, ends]))
        since, until = times.bounds.get("since", first), times.bounds.get("until", last)
        window = cls(times, since, of_outages, *times.scaled(np.array([first, last, since, until]), since).tolist())
        if until <= max(since, first) or (of_outages and since >= last):
            raise refusal(f"The window holds no time of the log. {window._covered}.", "Check since and until.")
        return window

    @property
    def clock(self) -> Clock:
        return self.times.clock(self.origin)

    def scaled(self, times: Array) -> Array:
        return self.times.scaled(times, self.origin)

    def warn(self, starts: Array, otherwise: str, account: Account) -> None:
        length = self.until - self.since
        idle = (max(self.until - self.last, 0) + self.of_outages * max(self.first - self.since, 0)) / length
        if idle > max(IDLE_SHARE_TO_WARN, 10 / len(starts)):
            held = f'counts as "{otherwise}"' if self.of_outages else "goes to each asset's last state"
            account.warn(f"{self._covered}. {percent(idle)} of the window lies outside that, and {held}.")
        # A mistyped year stretches the window.
        times = np.unique(starts.clip(self.since, self.until))
        if len(times) > 10 and (gaps := np.diff(times) / length).max() > np.clip(20 / len(times), 0.3, 0.7):
            before, after = map(self.clock.text, times[gaps.argmax() :][:2])
            account.warn(
                f"No row begins between {before} and {after}, which is {percent(gaps.max())} of the window and "
                "counts in full. Look for a mistyped date, or set since and until."
            )
        if self.of_outages and len(self.times.bounds) < 2 and len(starts) < FEW_OUTAGES:
            account.warn(
                "Without since and until the window runs from the first outage to the last, which makes availability "
                "too low. Set both to the period that the log covers."
            )

    @property
    def _covered(self) -> str:
        return f"The file runs from {self.clock.text(self.first)} to {self.clock.text(self.last)}"
