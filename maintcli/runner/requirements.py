"""[[requirements]]: limits on any metric, and whether they are met."""

import difflib
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

from pydantic import Field, PlainValidator, ValidationInfo

from maintcli import fields, limits
from maintcli.case.settings import Text
from maintcli.errors import Fault, InputError, suggestion
from maintcli.fields import Name, Section
from maintcli.results import Metric, Requirement, Result, Verdict
from maintcli.runner.jobs import Study
from maintcli.validation import validate
from maintcli.wording import listing, styled

_ROUNDING = 1e-13
_SIDES = ("at_least", "at_most")


@dataclass(frozen=True)
class Limit:
    """`unit` is what the metric must be in, if the limit was typed with one."""

    value: float
    unit: str | None = None
    text: str = ""


def _limit(value: object, info: ValidationInfo) -> Limit:
    unit = fields.time_unit_of(info)
    if not isinstance(value, str) or value.strip()[-1:].isdecimal():
        return Limit(fields.number(value, '0.95, "95%" or "30 d"'))
    if value.strip().endswith("%"):
        return Limit(fields.probability(value), "%")
    if "/" in value or " per " in value:
        return Limit(fields.rate(value, unit), f"per {unit}", value)
    return Limit(fields.time(value, unit), unit, value)


TypedLimit = Annotated[Limit, PlainValidator(_limit, json_schema_input_type=float | str)]


class RequirementKeys(Section):
    metric: Name = Field(description='the analysis and its metric, such as "koon.line.reliability".')
    at_least: TypedLimit | None = Field(None, description="the least value that meets it.")
    at_most: TypedLimit | None = Field(None, description="the greatest value that meets it.")
    title: Text | None = Field(None, description="what the first page calls it; by default the metric's label.")


@dataclass(frozen=True)
class Demand:
    place: int
    keys: RequirementKeys
    analysis: str

    @property
    def name(self) -> str:
        return self.keys.metric[len(self.analysis) + 1 :]


def read(tables: object, study: Study, faults: list[Fault]) -> list[Demand]:
    if not isinstance(tables, list) or len(tables) > limits.REQUIREMENTS:
        cause = f"Requirements are a list of up to {limits.REQUIREMENTS:,} tables."
        faults.append(Fault(cause, "Head each with [[requirements]], in double brackets.", ("requirements",)))
        return []
    ids, demands = [*(job.id for job in study.jobs), *study.left_out], []
    for place, table in enumerate(tables):
        checked = validate(RequirementKeys, table, study.settings.time_unit)
        if keys := checked.section:
            analysis = max((name for name in ids if keys.metric.startswith(f"{name}.")), key=len, default="")
            checked.add(_faults(keys, analysis, ids))
            demands.append(Demand(place, keys, analysis))
        faults += (fault.under("requirements", place) for fault in checked.faults)
    return demands


def _faults(keys: RequirementKeys, analysis: str, ids: list[str]) -> Iterator[Fault]:
    if not analysis:
        name = keys.metric.rpartition(".")[2] if keys.metric not in ids else "availability"
        cure = suggestion(keys.metric, (f"{each}.{name}" for each in ids))
        yield Fault(f'"{keys.metric}" is not a metric of an analysis of this case.', cure, ("metric",))
    if not keys.at_least and not keys.at_most:
        yield Fault("The requirement has no limit.", "Give at_least or at_most.")
    elif keys.at_least and keys.at_most and keys.at_least.value > keys.at_most.value:
        yield Fault("at_least is above at_most, so nothing could meet it.", "Swap them.", ("at_least",))


def check(demands: Sequence[Demand], results: Mapping[str, Result]) -> None:
    """What shows only once the metrics are known. Raises InputError."""
    faults = []
    for demand in demands:
        if (result := results.get(demand.analysis)) and result.error is None:
            faults += [fault.under("requirements", demand.place) for fault in _misfits(demand, result.metrics)]
    if faults:
        raise InputError(*faults)


def _misfits(demand: Demand, metrics: Mapping[str, Metric]) -> Iterator[Fault]:
    if not (metric := metrics.get(demand.name)):
        near = difflib.get_close_matches(demand.name, metrics, 3, 0.6)
        meant = f"Did you mean {' or '.join(near)}? " if near else ""
        cure = f"{meant}It has {listing(metrics, 30) or 'none'}."
        yield Fault(f"{demand.analysis} has no metric {demand.name}.", cure, ("metric",))
        return
    for side in _SIDES:
        limit: Limit | None = getattr(demand.keys, side)
        unit = "%" if metric.style == "probability" else metric.unit
        if limit and unit == "%" and not limit.unit and not 0 <= limit.value <= 1:
            yield Fault(f"{demand.name} is a share from 0 to 1.", f'For per cent, write "{limit.value:g}%".', (side,))
        elif limit and limit.unit and unit != limit.unit and not (" " in limit.unit and unit.endswith(limit.unit)):
            cause = f"The limit is in {limit.unit}, but {demand.name} is {f'in {unit}' if unit else 'a plain number'}."
            yield Fault(cause, "Give a number in the unit of the metric.", (side,))


def judge(demand: Demand, results: Mapping[str, Result]) -> Requirement:
    keys, result = demand.keys, results.get(demand.analysis)
    metric = result.metrics.get(demand.name) if result else None
    least, most = (limit.value if limit else None for limit in (keys.at_least, keys.at_most))
    title = keys.title or (metric.label if metric else keys.metric)
    sides = (("at least", keys.at_least), ("at most", keys.at_most))
    typed = " and ".join(f"{words} {_in_words(limit, metric or Metric(None, ''))}" for words, limit in sides if limit)
    found = Requirement(keys.metric, demand.analysis, title, least, most, "unclear", metric, typed)
    if not result or result.error is not None:
        return replace(found, reason="Its analysis failed." if result else "Its analysis was not run.")
    if not metric or metric.value is None or math.isnan(metric.value):
        return replace(found, reason="The figure is not defined.")
    if not result.is_sound:
        return replace(found, reason="A check of its analysis failed.")
    low, high = (metric.value if end is None else end for end in (metric.low, metric.high))
    verdict = _verdict(low, high, -math.inf if least is None else least, math.inf if most is None else most)
    if verdict == "unclear":
        return replace(found, reason="Its interval reaches both sides of the limit.")
    return replace(found, verdict=verdict)


def _in_words(limit: Limit, metric: Metric) -> str:
    shown = styled(limit.value, metric.style, metric.unit, 4 if limit.text else 12)
    return f"{limit.text} ({shown})" if limit.text and limit.text.strip() != shown else shown


def judge_again(demand: Demand, base: Mapping[str, Result], changed: Mapping[str, Result]) -> Requirement:
    """In a scenario. The reliability over 1 h does not meet what was asked of that over 500 h."""
    before, after = judge(demand, base), judge(demand, changed)
    if len({tuple(re.findall(r"\d+", each.figure.label)) for each in (before, after) if each.figure}) > 1:
        return replace(
            after, title=before.title, verdict="unclear", reason="The scenario changes what the figure measures."
        )
    return after


def _verdict(low: float, high: float, least: float, most: float) -> Verdict:
    # A figure that equals its limit but for rounding meets it; a chance short of certainty does not meet 100 %.
    least = least - _ROUNDING * min(abs(least), abs(1 - least)) - (0 if least == 1 else math.ulp(least))
    most = most + _ROUNDING * abs(most)
    if least <= low and high <= most:
        return "met"
    return "missed" if high < least or low > most else "unclear"
