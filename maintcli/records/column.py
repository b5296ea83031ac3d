"""A column of a file, whose cells can be named when they are bad."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from maintcli.errors import Fault, InputError
from maintcli.fields import as_typed
from maintcli.numerics import Array
from maintcli.records.spelling import label_key, natural, tidy
from maintcli.wording import counted

MOST_NAMED = 5
NOT_GIVEN = ("", "nan", "n/a", "na", "null", "#n/a", "-")
_ERRORS = ("nan", "null", "#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#hiányzik", "#nv")


@dataclass(frozen=True, eq=False)
class Column:
    """Cells are stripped text, or what a workbook holds: numbers, dates, times. `rows` count as a spreadsheet does."""

    file: str
    header: str
    cells: Array
    rows: Array
    unit: str = ""
    # Whether so few cells are alike that it does not pay to look for them.
    varied: bool = False

    def __getitem__(self, which: Array) -> "Column":
        return replace(self, cells=self.cells[which], rows=self.rows[which])

    @cached_property
    def distinct(self) -> tuple[Array, list[object]]:
        """The position of each cell among the distinct ones, and those."""
        codes, found = (np.arange(len(self.cells)), self.cells) if self.varied else pd.factorize(self.cells)
        return codes, found.tolist()

    @property
    def empty(self) -> Array:
        return np.asarray(self.cells == "")

    def among(self, labels: Sequence[object]) -> Array:
        codes, cells = self.distinct
        keys = set(map(label_key, labels))
        return np.asarray(np.array([label_key(cell) in keys for cell in cells], bool)[codes])

    def labels(self) -> tuple[Array, list[str]]:
        """Each cell's position among the labels, which are in natural order and in their commonest spelling."""
        codes, cells = self.distinct
        spellings, uses = [tidy(cell) for cell in cells], np.bincount(codes, minlength=len(cells))
        keys = [label_key(spelling) for spelling in spellings]
        self.refuse(np.isin(keys, _ERRORS)[codes], "{} is an error value.", "Correct the cell, or delete the row.")
        ranked = sorted(zip(-uses, spellings, keys, strict=True), reverse=True)
        names = {key: spelling for _, spelling, key in ranked}
        places = {key: place for place, key in enumerate(sorted(names, key=natural))}
        return np.array([places[key] for key in keys], int)[codes], [names[key] for key in places]

    def require(self, what: str) -> None:
        self.refuse(self.empty, f"The cell is empty, and every row needs {what}.", "Fill it in, or delete the row.")

    def refuse(self, bad: Array, cause: str, cure: str) -> None:
        """Raise for the first of the bad cells, if there are any. {} in `cause` stands for the cell."""
        if not (places := np.flatnonzero(bad)).size:
            return
        faults = []
        for place in places[:MOST_NAMED]:
            cell = self.cells[place]
            said = cause.replace("{}", as_typed(cell if isinstance(cell, str) else tidy(cell)), 1)
            if len(places) > MOST_NAMED and place == places[MOST_NAMED - 1]:
                said += f" So it is in {counted(len(places) - MOST_NAMED, 'more row')}."
            faults.append(Fault(said, cure, file=self.file, cell=f'row {self.rows[place]}, column "{self.header}"'))
        raise InputError(*faults)


def joined_labels(columns: Sequence[Column], what: str) -> tuple[Array, list[str]]:
    """The labels of several columns as one, such as "line 1 / pump 2"."""
    columns[0].require(what)
    codes, names = columns[0].labels()
    for column in columns[1:]:
        parts, part_names = column.labels()
        pairs, codes = np.unique(codes * len(part_names) + parts, return_inverse=True)
        names = [f"{names[pair // len(part_names)]} / {part_names[pair % len(part_names)]}" for pair in pairs]
    return codes, names
