"""The two ways in which a run goes wrong: bad input, and an analysis that cannot finish."""

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

Key = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. A plugin gives `key` within its own section; the core adds the rest.

    In a file of records, `cell` names the row and column.
    """

    cause: str
    cure: str = ""
    key: Key = ()
    file: str = ""
    line: int | None = None
    cell: str = ""

    def under(self, *parent: str | int) -> "Fault":
        return replace(self, key=(*parent, *self.key))

    @property
    def place(self) -> str:
        parts = [self.file, f"line {self.line}" if self.line else "", self.cell or dotted(self.key)]
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        return f"{self.place}{': ' if self.place else ''}{self.cause} {self.cure}".strip()


class InputError(ValueError):
    """The input is refused: exit code 2."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class AnalysisError(Exception):
    """The input is sound, but no trustworthy answer was reached: exit code 1."""


def refusal(cause: str, cure: str = "", key: Key = ()) -> InputError:
    return InputError(Fault(cause, cure, key))


def dotted(key: Key) -> str:
    """A key as --set takes it. Positions in a list count from 1."""
    parts = [str(part + 1) if isinstance(part, int) else part for part in key]
    return ".".join(part if re.fullmatch(r"[\w-]+", part) else f'"{part}"' for part in parts)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.65) -> str | None:
    by_folded = {name.casefold(): name for name in known}
    matches = difflib.get_close_matches(word.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The cure for a name that is not known: the nearest one, or else the choice."""
    names = list(dict.fromkeys(known))
    if match := nearest(word, names):
        return f"Did you mean {match}?"
    if not names:
        return "There is none to choose from."
    return f"Choose from: {', '.join(names[:20])}{', ...' if len(names) > 20 else '.'}"
