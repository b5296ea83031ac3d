"""Finding the row of headers among titles and export details."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from maintcli.numerics import Array
from maintcli.records.spelling import label_key, tidy

SEARCHED_ROWS = 100
_UNIT = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_NUMERIC = re.compile(r"[-+]?[\d.,: ]+")


@dataclass(frozen=True, eq=False)
class Grid:
    """A table's headers, and its cells by column. The first of them is in row `first_row`, counted from 1."""

    headers: Sequence[str]
    columns: Sequence[Array]
    first_row: int
    place: str
    form: str
    separator: str | None = None


def spellings(header: str) -> tuple[str, str, str]:
    """From strict to lenient: "Time to (h)" is also "time to (h)" and "time_to"."""
    return header, label_key(header), _UNIT.sub("", label_key(header)).replace(" ", "_")


def find(rows: Sequence[Sequence[object]], wanted: Collection[str]) -> tuple[int, int]:
    """The position of the header row, or -1 for a bare column of numbers; and how many `wanted` headers it has."""
    keys = {spellings(header)[2] for header in wanted}
    filled = [[text for text in map(tidy, row) if text] for row in rows[:SEARCHED_ROWS]]
    hits = [len(keys & {spellings(text)[2] for text in row}) for row in filled]
    numeric = [any(_NUMERIC.fullmatch(text) for text in row) for row in filled]
    if not any(hits) and any(numeric) and all(len(row) < 2 for row in filled[numeric.index(True) :]):
        return max((place for place in range(numeric.index(True)) if filled[place]), default=-1), 0
    if not filled:
        return -1, 0
    widest = max(map(len, filled))
    best = max(range(len(filled)), key=lambda n: (hits[n], len(filled[n]) > widest / 2, hits[n] and not numeric[n], -n))
    return best, hits[best]
