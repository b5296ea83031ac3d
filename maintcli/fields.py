"""The base of every section of a case file, and the kinds of value that sections share."""

import datetime
import enum
import math
import re
import unicodedata
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetPydanticSchema, ValidationInfo
from pydantic_core import core_schema

from maintcli import units
from maintcli.errors import InputError, refusal

LARGEST = 1e60
_PLAIN = "12.5"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class Section(BaseModel):
    """A table of the case file. An unknown key or a value of the wrong type is a fault."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False, defer_build=True)


def as_typed(value: object) -> str:
    """A value as it would stand in the case file."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 80 else f"{text[:77]}..."


def not_a_number(value: object, example: str = _PLAIN) -> InputError:
    if isinstance(value, str) and re.match(r"\s*[-+]?\d+,\d", value):
        return refusal(
            f"{as_typed(value)} has a decimal comma or a thousands mark.",
            "Write decimals with a point and thousands with no mark: 1234.5.",
        )
    cure = "Leave out the unit." if example == _PLAIN and _with_suffix(value, r"([^\d\s.]+)") else ""
    return refusal(f"{as_typed(value)} is not a number.", cure or f"Write it like {example}.")


def number(value: object, example: str = _PLAIN) -> float:
    if isinstance(value, str) and re.fullmatch(_NUMBER, value.strip()):
        value = float(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise not_a_number(value, example)
    if isinstance(value, float) and not math.isfinite(value):
        raise refusal(f"{value} is not a finite number.", f"Write it like {example}.")
    if value and not 1 / LARGEST <= abs(value) <= LARGEST:
        raise refusal(
            f"{as_typed(value)} is out of range.", f"The size of a number lies between {1 / LARGEST} and {LARGEST}."
        )
    return float(value)


def time(value: object, case_unit: str) -> float:
    """A number in the case's unit, or text such as "30 d"."""
    if parts := _with_suffix(value, r"([^\W\d_].*?)"):
        return units.convert(number(parts[0]), parts[1], case_unit)
    return number(value, '720 or "30 d"')


def rate(value: object, case_unit: str) -> float:
    """A number per the case's unit, or text such as "2 / y" or "2 per y"."""
    if parts := _with_suffix(value, r"(?:/|per\s)\s*(.+?)"):
        return number(parts[0]) / units.convert(1, parts[1], case_unit)
    return number(value, '0.002 or "2 / y"')


def probability(value: object) -> float:
    parts = _with_suffix(value, "(%)")
    share = float(Decimal(repr(number(parts[0]))) / 100) if parts else number(value, '0.95 or "95%"')
    if not 0 <= share <= 1:
        cure = f'For per cent, write "{share:g}%" or {share / 100:g}.' if 1 < share <= 100 and not parts else ""
        raise refusal(f"{as_typed(value)} is not a probability.", cure or "Give a value from 0 to 1.")
    return share


def complement(share: float) -> float:
    """1 - share, in the decimal digits that were typed: in binary, 1 - 0.999999999999 is off in its fifth digit."""
    return float(1 - Decimal(repr(share)))


def name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise refusal(f"{as_typed(value)} is not a name.", 'Write a name in quotes, such as "running".')
    return unicodedata.normalize("NFC", str(value).strip())


def label(value: object) -> str:
    """A name as a file of records may have it: also 2.0, true or a date."""
    return name(str(value).lower() if isinstance(value, bool | float | datetime.date) else value)


def positive(amount: float, typed: object) -> float:
    if amount <= 0:
        raise refusal(f"{as_typed(typed)} is not above zero.", "Give a positive value.")
    return amount


def not_negative(amount: float, typed: object) -> float:
    if amount < 0:
        raise refusal(f"{as_typed(typed)} is negative.", "Give zero or a positive value.")
    return amount


def time_unit_of(info: ValidationInfo) -> str:
    return str((info.context or {}).get("time_unit", "h"))


def _with_suffix(value: object, suffix: str) -> tuple[str, str] | None:
    if not isinstance(value, str) or re.fullmatch(_NUMBER, value.strip()):
        return None
    match = re.fullmatch(rf"\s*({_NUMBER})\s*{suffix}\s*", value)
    return (match[1], match[2]) if match else None


class Measure(enum.Enum):
    """Marks a field, so that a report can show its unit."""

    TIME = enum.auto()
    RATE = enum.auto()
    SHARE = enum.auto()


def _typed(read: Callable[..., object]) -> BeforeValidator:
    return BeforeValidator(read, json_schema_input_type=float | str)


def _in_case_unit(read: Callable[[object, str], float], bound: Callable[[float, object], float]) -> BeforeValidator:
    def validate(value: Any, info: ValidationInfo) -> float:
        return bound(read(value, time_unit_of(info)), value)

    return _typed(validate)


def _one_or_more_schema(source: Any, handler: Any) -> dict[str, Any]:
    several = handler(source)
    return {"anyOf": [several, several["items"]]}


def _one_or_more(source: Any, handler: Any) -> Any:
    return core_schema.no_info_before_validator_function(
        lambda value: value if isinstance(value, list) else [value], handler(source)
    )


Name = Annotated[str, _typed(name)]
Label = Annotated[str, BeforeValidator(label, json_schema_input_type=float | str | bool)]
Number = Annotated[float, _typed(lambda value: number(value))]
Amount = Annotated[float, _typed(lambda value: not_negative(number(value), value))]
Probability = Annotated[float, _typed(probability), Measure.SHARE]
Time = Annotated[float, _in_case_unit(time, not_negative), Measure.TIME]
PositiveTime = Annotated[float, _in_case_unit(time, positive), Measure.TIME]
Rate = Annotated[float, _in_case_unit(rate, not_negative), Measure.RATE]
Folded = BeforeValidator(lambda value: value.strip().casefold() if isinstance(value, str) else value)
OneOrMore = GetPydanticSchema(_one_or_more, _one_or_more_schema)
