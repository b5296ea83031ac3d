"""[scenarios.NAME]: the case again with some values changed, and what that saves."""

import copy
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field

from maintcli import limits, units
from maintcli.case.loading import Case
from maintcli.case.overrides import Override
from maintcli.case.settings import Text
from maintcli.errors import Fault, InputError, Key, dotted
from maintcli.fields import Amount, Section
from maintcli.plugin import Context
from maintcli.results import Metric, Result, Saving
from maintcli.runner.jobs import Job, Study
from maintcli.validation import validate

_FIXED = (("requirements",), ("scenarios",), ("case", "time_unit"), ("case", "currency"))


class ScenarioKeys(Section):
    investment: Amount | None = Field(None, description="what the change costs once; it gives the payback time.")
    note: Text | None = Field(None, description="a line about the scenario, for the report.")


@dataclass(frozen=True)
class Variant:
    """`changes` pair each override with the key under which the scenario's table has it."""

    name: str
    keys: ScenarioKeys
    changes: Sequence[tuple[Key, Override]]
    study: Study

    def own(self, fault: Fault) -> Fault:
        """A fault of the changed case, under the change that is nearest to it."""
        if fault.file:
            return fault
        typed = max(self.changes, key=lambda change: _shared(change[1].names, fault.key), default=((),))[0]
        where = (
            f"With this scenario, {dotted(fault.key)} is at fault. "
            if dotted(typed).strip('"') != dotted(fault.key)
            else ""
        )
        return replace(fault, key=("scenarios", self.name, *typed), cause=where + fault.cause)


def _shared(names: Sequence[str], key: Key) -> int:
    return next((n for n, (one, other) in enumerate(zip(names, key, strict=False)) if one != other), len(names))


def read(case: Case, study_of: Callable[[dict[str, Any]], Study], faults: list[Fault]) -> dict[str, Variant]:
    """The changed cases are validated only if the base case is sound: they would repeat its faults."""
    tables, sound, variants = case.tables.get("scenarios", {}), not faults, {}
    if (
        not isinstance(tables, dict)
        or len(tables) > limits.SCENARIOS
        or not all(isinstance(v, dict) for v in tables.values())
    ):
        cause = f"Scenarios are up to {limits.SCENARIOS} tables, each with a name."
        faults.append(Fault(cause, 'Head each like [scenarios."Second crew"].', ("scenarios",)))
        return {}
    for name, table in tables.items():
        checked = validate(ScenarioKeys, {key: table[key] for key in ScenarioKeys.model_fields if key in table})
        changed = copy.deepcopy({key: value for key, value in case.tables.items() if key != "scenarios"})
        typed = {key: value for key, value in table.items() if key not in ScenarioKeys.model_fields}
        changes = _apply(typed, changed, case, checked.faults)
        faults += (fault.under("scenarios", name) for fault in checked.faults)
        if sound and checked.section and not checked.faults:
            variants[name] = variant = Variant(name, checked.section, changes, study_of(changed))
            faults += map(variant.own, variant.study.faults)
    return variants


def _apply(
    table: dict[str, Any], changed: dict[str, Any], case: Case, faults: list[Fault]
) -> list[tuple[Key, Override]]:
    changes = []
    for key, value in _leaves(table, ()):
        try:
            override = replace(
                Override.of(str(key[0]) if len(key) == 1 else dotted(key), value), folder=case.path.parent
            )
            if any(override.names[: len(fixed)] == fixed for fixed in _FIXED):
                raise InputError(Fault("A scenario cannot change this.", "Write a case of its own."))
            override.apply(changed)
            changes.append((key, override))
        except InputError as error:
            faults += (Fault(fault.cause, fault.cure, key) for fault in error.faults)
    if not table:
        faults.append(Fault("The scenario changes nothing.", 'Add a line such as "components.pump.count" = 4.'))
    return changes


def _leaves(table: dict[str, Any], parent: Key) -> Iterator[tuple[Key, object]]:
    """Tables merge into the case. One under a quoted dotted key, and a distribution, replace what was there."""
    for name, value in table.items():
        merges = isinstance(value, dict) and value and not ("dist" in value and len(value) > 1 and len(parent) > 1)
        if merges and (parent or "." not in name):
            yield from _leaves(value, (*parent, name))
        else:
            yield (*parent, name), value


def is_same(job: Job, base: Job) -> bool:
    """Whether a scenario's job has all the input that the base case's had, once that has run."""
    plant, before = job.context.plant, base.context.plant
    same_input = (job.table, job.context.seed, job.records) == (base.table, base.context.seed, base.records)
    return same_input and all(plant.parts(name) == before.parts(name) for name in before.asked)


def savings(base: Mapping[str, Result], changed: Mapping[str, Result], study: Study) -> dict[str, Saving]:
    """Per year, by each analysis that has a rate of profit or cost. The interval takes no credit for shared draws."""
    found = {
        name: saving
        for name in changed
        if name in base and (saving := _saving(base[name], changed[name], study.context))
    }
    covers = {job.id: {key for key in job.context.plant.used() if key[0] == "components"} for job in study.jobs}
    wholes = [covers[name] for name, saving in found.items() if saving.in_profit]

    def is_outweighed(name: str) -> bool:
        return not found[name].in_profit and bool(covers[name]) and any(covers[name] <= whole for whole in wholes)

    return {name: replace(saving, outweighed=is_outweighed(name)) for name, saving in found.items()}


def _saving(base: Result, changed: Result, context: Context) -> Saving | None:
    if not (money := _money(base, context)) or money != _money(changed, context):
        return None
    before, after, factor = base.metrics[money[0]], changed.metrics[money[0]], money[1]
    if before.value is None or after.value is None or not math.isfinite(gain := factor * (after.value - before.value)):
        return None
    margin = abs(factor) * math.hypot(before.margin, after.margin)
    return Saving(gain, gain - margin, gain + margin, factor > 0)


def _money(result: Result, context: Context) -> tuple[str, float] | None:
    """The metric that best tells the money, and the factor from its change to a saving per year."""
    for word, sign in (("profit", 1), ("cost", -1)):
        fitting = [
            (name, times)
            for name, metric in result.metrics.items()
            if word in name and (times := _per_year(metric, context))
        ]
        named = [(name, times) for name, times in fitting if name in (f"{word}_rate", word, f"total_{word}")]
        if named or len(fitting) == 1:
            name, times = (named or fitting)[0]
            return name, sign * times
    return None


def _per_year(metric: Metric, context: Context) -> float | None:
    money, _, period = metric.unit.replace("/", " per ").partition(" per ")
    return units.year(units.symbol(period)) if money.strip() == context.currency.replace("/", " per ") else None
