"""Dates and clock times, from text.

pandas.to_datetime settles day against month from the first cell alone, and falls to one cell at a time when forms
differ. Here each shape of text (its digits masked) is matched once, and its fields are cut from all cells at once.
"""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from maintcli.numerics import Array

DAY = 86_400
_LONGEST = 60
_MASK = str.maketrans("012345678", "9" * 9)
_MONTHS = (
    "january february march april may june july august september october november december",
    "január február március április május június július augusztus szeptember október november december",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "jän febr mrz ápr máj jún júl aug szept okt nov dez",
)
_WORD, _GAP = r"(?P<word>[^\W\d_]{3,})", r"(?:[-/]|\.? ?)"
_DATES = (
    r"(?P<year>9999)(?:[-/]|\. ?)(?P<month>99?)(?:[-/]|\. ?)(?P<day>99?)\.?",
    r"(?P<year>9999)(?P<month>99)(?P<day>99)",
    r"(?P<first>99?)(?P<mark>[-/.]) ?(?P<month>99?)(?P=mark) ?(?P<year>9999|99)\.?",
    rf"(?P<day>99?)(?:st|nd|rd|th)?{_GAP}{_WORD},?{_GAP}(?P<year>9999|99)",
    rf"{_WORD}{_GAP}(?P<day>99?)(?:st|nd|rd|th)?,?[- /](?P<year>9999|99)",
    rf"(?P<year>9999){_GAP}{_WORD}{_GAP}(?P<day>99?)\.?",
)
_CLOCK = (
    r"(?:(?:,? |[T:_]|(?=999999$))(?P<hour>99?)"
    r"(?:[:.]?(?P<minute>99)(?:[:.]?(?P<second>99)(?:[.,](?P<part>9+))?)?|(?= ?[ap]))"
    r" ?(?P<half>[ap]\.?m\.?)? ?"
    r"(?P<zone>Z|UTC|GMT|[CE]ES?T|[EMP][SD]T|CDT)? ?(?:(?P<sign>[-+])(?P<hours>99?):?(?P<minutes>99)?)?)?"
)
_FORMS = [re.compile(rf"(?:[^\W\d_]{{2,}}\.?,? )??{date}{_CLOCK}", re.IGNORECASE) for date in _DATES]
_ZONES = {
    "CET": 1,
    "CEST": 2,
    "EET": 2,
    "EEST": 3,
    "EST": -5,
    "EDT": -4,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
}


@dataclass(frozen=True, eq=False)
class Parsed:
    """Per text. If `open_order`, then day, month and year are just the first, second and third number."""

    day: Array
    month: Array
    year: Array
    clock: Array
    offset: Array
    open_order: Array
    dotted: Array

    def seconds(self, order: str) -> Array:
        """Since 1970 on the file's own clock; NaN for what is no date in this order."""
        day, month, year = self.day, self.month, self.year
        if order == "mdy":
            day, month = np.where(self.open_order, month, day), np.where(self.open_order, day, month)
        elif order == "ymd":
            day, year = np.where(self.open_order, year, day), np.where(self.open_order, day, year)
        year = np.where(year < 100, year + np.where(year < 69, 2000, 1900), year)
        months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
        days = months.astype("datetime64[D]") + (day - 1)
        good = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months) & (year > 1900) & (year < 2200)
        return np.where(good, days.astype(float) * DAY + self.clock, np.nan)


def parse(texts: list[str]) -> Parsed:
    size = len(texts)
    whole, flags = np.zeros((3, size), int), np.zeros((2, size), bool)
    parsed = Parsed(whole[0], whole[1], whole[2], np.zeros(size), np.full(size, np.nan), flags[0], flags[1])
    joined = "\n".join(texts)
    if not joined.isascii() or "  " in joined or joined.count("\n") >= size:
        texts = [" ".join(unicodedata.normalize("NFKC", text).split()) for text in texts]
    cells = np.array(texts, object)
    codes, shapes = pd.factorize(np.array("\n".join(texts).translate(_MASK).split("\n")[:size], object))
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    for shape, places in zip(shapes, groups, strict=False):
        if len(shape) <= _LONGEST and (found := next(filter(None, (form.fullmatch(shape) for form in _FORMS)), None)):
            letters = np.frombuffer("".join(cells[places]).encode("ascii", "replace"), np.uint8)
            _fill(parsed, places, found, letters.reshape(len(places), -1))
    return parsed


def _fill(parsed: Parsed, places: Array, found: re.Match[str], letters: Array) -> None:
    parts = {name: text for name, text in found.groupdict().items() if text}

    def number(name: str) -> Array:
        value = np.zeros(len(letters), np.int32)
        for place in range(*found.span(name))[:9] if name in parts else ():
            value = 10 * value + (letters[:, place] - 48)
        return value

    parsed.day[places], parsed.year[places] = number("first") + number("day"), number("year")
    parsed.month[places] = _month(parts["word"]) if "word" in parts else number("month")
    parsed.open_order[places], parsed.dotted[places] = "first" in parts, parts.get("mark") == "."
    hour, minute, second = number("hour"), number("minute"), number("second")
    good = (minute < 60) & (second <= 60) & (3600 * hour + 60 * minute + second <= DAY)
    if "half" in parts:
        good, hour = good & (hour <= 12), hour % 12 + 12 * (parts["half"][0] in "pP")
    part = number("part") / 10 ** len(parts.get("part", "")[:9])
    parsed.clock[places] = np.where(good, 3600 * hour + 60 * minute + second + part, np.nan)
    if "zone" in parts or "sign" in parts:
        shift = (-1 if parts.get("sign") == "-" else 1) * (3600 * number("hours") + 60 * number("minutes"))
        parsed.offset[places] = 3600 * _ZONES.get(parts.get("zone", "").upper(), 0) + shift
        parsed.clock[places[np.abs(shift) > 15 * 3600]] = np.nan


def _month(word: str) -> int:
    names = (enumerate(language.split(), 1) for language in _MONTHS)
    return next((number for each in names for number, name in each if name.startswith(word.casefold())), 0)
