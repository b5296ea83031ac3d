"""Units of time. A year has 365 days. Any other unit, such as km, is a label and converts to nothing."""

from maintcli.errors import refusal

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86_400, "wk": 604_800, "y": 31_536_000}
_SPELLINGS = {
    "s": "sec secs second seconds",
    "min": "mins minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "wk": "wks week weeks",
    "y": "yr yrs year years",
}
_SYMBOLS = {word: symbol for symbol, words in _SPELLINGS.items() for word in (symbol, *words.split())}


def symbol(unit: str) -> str:
    """ "Hours" is h; a label stays as it is."""
    return _SYMBOLS.get(unit.strip().casefold(), unit.strip())


def convert(amount: float, unit: str, case_unit: str) -> float:
    unit = symbol(unit)
    if unit.casefold() == case_unit.casefold():
        return amount
    if case_unit not in SECONDS:
        raise refusal(
            f'The case counts time in "{case_unit}", and "{unit}" cannot be converted to that.',
            f"Give the value in {case_unit}.",
        )
    if unit not in SECONDS:
        raise refusal(f'"{unit}" is not a unit of time.', f"Use one of {', '.join(SECONDS)}.")
    return amount * SECONDS[unit] / SECONDS[case_unit]


def year(unit: str) -> float | None:
    """The length of a year in this unit, if it is one of time."""
    return SECONDS["y"] / SECONDS[unit] if unit in SECONDS else None
