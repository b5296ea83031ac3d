"""Whether a plugin's Result has the declared types, and its charts fit together."""

import dataclasses
import functools
import math
import numbers
import types
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from maintcli.results import BarChart, Chart, Graph, HeatMap, LineChart, Metric, Result, Timeline

_PLAIN: dict[Any, Any] = {float: numbers.Real, int: numbers.Integral, bool: bool | np.bool_, None: types.NoneType}


def flaw(result: object) -> str | None:
    if found := _mismatch(result, Result):
        return f"Result{found}"
    assert isinstance(result, Result)
    for name, metric in result.metrics.items():
        if (metric.low is None) != (metric.high is None) or _is_outside(metric):
            return f"the metric {name} does not lie between its low and its high"
    if not all(math.isfinite(finding.money_per_year or 0) for finding in result.findings):
        return "a finding's money is not finite"
    if empty := [name for name, table in result.tables.items() if all(column.json_only for column in table.columns)]:
        return f"the table {empty[0]} has no column to show"
    return next(
        (f'the chart "{chart.title}" has parts that do not match' for chart in result.charts if not all(_fits(chart))),
        None,
    )


def _is_outside(metric: Metric) -> bool:
    if metric.value is None or metric.low is None or metric.high is None:
        return False
    nearest = min(max(metric.value, metric.low), metric.high)
    return metric.low > metric.high or not (math.isnan(metric.value) or math.isclose(nearest, metric.value))


def _mismatch(value: Any, hint: Any) -> str | None:
    """The way to the first part that is not as declared, and what it is."""
    if type(value) in _exact(hint):
        return None
    origin, inner = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        found = [_mismatch(value, option) for option in inner]
        return max(found, key=lambda text: len(text or "")) if all(found) else None
    if origin is Mapping and isinstance(value, Mapping):
        return _first(
            (
                (f"[{key!r}]", part, kind)
                for key, item in value.items()
                for part, kind in zip((key, item), inner, strict=True)
                if type(part) not in _exact(kind)
            )
        )
    if origin in (Sequence, tuple) and isinstance(value, Sequence | np.ndarray) and not isinstance(value, str):
        kinds = inner if origin is tuple else inner * len(value)
        if len(kinds) == len(value):
            return _first(
                (f"[{place}]", item, kind)
                for place, (item, kind) in enumerate(zip(value, kinds, strict=True))
                if type(item) not in _exact(kind)
            )
    if origin is None and isinstance(value, _PLAIN.get(hint, hint)):
        parts = _hints(hint).items()
        return _first((f".{name}", getattr(value, name), kind) for name, kind in parts)
    if (origin is Literal and isinstance(value, str) and value in inner) or (origin is Callable and callable(value)):
        return None
    return f" is {type(value).__name__}, not {getattr(origin or hint, '__name__', hint)}"


def _first(parts: Iterator[tuple[str, Any, Any]]) -> str | None:
    return next((step + found for step, value, hint in parts if (found := _mismatch(value, hint))), None)


@functools.cache
def _exact(hint: Any) -> frozenset[type]:
    """The types that need no closer look."""
    options = get_args(hint) if get_origin(hint) in (Union, types.UnionType) else (hint,)
    return frozenset(option for option in options if option in (float, int, str, bool, types.NoneType))


@functools.cache
def _hints(kind: Any) -> dict[str, Any]:
    return get_type_hints(kind) if dataclasses.is_dataclass(kind) else {}


def _fits(chart: Chart) -> Iterator[bool]:
    match chart:
        case LineChart():
            yield from (len(line.x) == len(ys) for line in chart.lines for ys in (line.y, *(line.band or ())))
        case BarChart():
            yield from (len(series.values) == len(chart.categories) for series in chart.series)
        case HeatMap():
            yield [len(row) for row in chart.values] == [len(chart.columns)] * len(chart.rows)
        case Graph():
            yield from (0 <= end < len(chart.nodes) for arrow in chart.arrows for end in (arrow.source, arrow.target))
        case Timeline():
            yield from (
                0 <= spell.row < len(chart.rows) and 0 <= spell.kind < len(chart.kinds) for spell in chart.spells
            )
