"""The input as understood: in the case's unit, with defaults filled in."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel

from maintcli.errors import Key, dotted
from maintcli.fields import Measure
from maintcli.plant import Distribution
from maintcli.records.keys import Records
from maintcli.results import Input
from maintcli.wording import quantity


def of(section: BaseModel, unit: str, parent: Key = ()) -> Iterator[Input]:
    for name, value, measure, default in _entries(section):
        key = (*parent, name)
        items: Any = enumerate(value) if isinstance(value, list) else value.items() if isinstance(value, dict) else ()
        if parts := [(place, item) for place, item in items if isinstance(item, BaseModel)]:
            yield from (Input(dotted((*key, place)), in_one_line(item, unit)) for place, item in parts)
        elif name != "title":
            yield Input(dotted(key), _text(value, measure, unit), default)


def in_one_line(section: BaseModel, unit: str) -> str:
    """Defaults of nought or no are left out."""
    shown = (
        (name, value, measure, default) for name, value, measure, default in _entries(section) if value or not default
    )
    if isinstance(section, Records):
        shown = (entry for entry in shown if not entry[3])
    return (
        "; ".join(
            f"{name}: {_text(value, measure, unit)}{' (default)' * default}" for name, value, measure, default in shown
        )
        or "none"
    )


def _entries(section: BaseModel) -> Iterator[tuple[str, Any, Measure | None, bool]]:
    for name, about in type(section).model_fields.items():
        value = getattr(section, name)
        if value is not None and not (isinstance(value, list | dict) and not value):
            measure = next(_measures([about.annotation, *about.metadata]), None)
            yield about.alias or name, value, measure, name not in section.model_fields_set


def _measures(hints: Any) -> Iterator[Measure]:
    for hint in hints:
        yield from [hint] if isinstance(hint, Measure) else _measures(get_args(hint))


def _text(value: Any, measure: Measure | None, unit: str) -> str:
    if isinstance(value, BaseModel):
        return in_one_line(value, unit)
    if isinstance(value, Distribution):
        return value.describe(unit if measure is Measure.TIME else "")
    if isinstance(value, list | tuple):
        return ", ".join(
            f"({text})" if isinstance(item, list) else text for item in value for text in [_text(item, measure, unit)]
        )
    if isinstance(value, Mapping) or (dataclasses.is_dataclass(value) and not isinstance(value, type)):
        parts = value if isinstance(value, Mapping) else vars(value)
        return ", ".join(f"{name} = {_text(item, measure, unit)}" for name, item in parts.items())
    if isinstance(value, float):
        suffix = {Measure.TIME: unit, Measure.RATE: f"per {unit}", Measure.SHARE: "%", None: ""}[measure]
        return quantity(value * (100 if measure is Measure.SHARE else 1), suffix, 14 if measure is Measure.SHARE else 8)
    return ("no", "yes")[value] if isinstance(value, bool) else str(value)
