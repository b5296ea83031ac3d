"""A [montecarlo.NAME] table."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, TypeAdapter, ValidationError, ValidationInfo

from maintcli.plant import Component, Fixed, System, TimeDistribution
from maintcli.plugin import (
    Amount,
    Context,
    Fault,
    InputError,
    Measure,
    Name,
    OneOrMore,
    PositiveTime,
    Probability,
    Rate,
    Section,
    Spec,
    limits,
    listing,
    quoted,
    suggestion,
)

MOST_LISTED = 200
DEFAULT_PRECISION = 1e-3
HONOURED = tuple(Component.model_fields)

Objective = Literal["net", "profit", "cost", "availability"]
# One interval for each plan, in their order; None where the plan is not carried out.
Intervals = tuple[float | None, ...]


@dataclass(frozen=True)
class Interval:
    """One time, to be evaluated as it stands; or a choice among listed times or within a range."""

    kind: Literal["fixed", "list", "range"]
    times: tuple[float, ...]


_TIME: TypeAdapter[float] = TypeAdapter(PositiveTime)


def _interval(value: object, info: ValidationInfo) -> Interval:
    if isinstance(value, dict) and sorted(value) != ["max", "min"]:
        raise InputError(
            Fault(f"A range has min and max, not {listing(value) or 'nothing'}.", "Write { min = 400, max = 2000 }.")
        )
    typed = [value["min"], value["max"]] if isinstance(value, dict) else value if isinstance(value, list) else [value]
    if not 0 < len(typed) <= MOST_LISTED:
        raise InputError(Fault(f"The list has {len(typed)} times.", f"Give from 1 to {MOST_LISTED}."))
    try:
        times = [_TIME.validate_python(time, context=info.context) for time in typed]
    except ValidationError as error:
        raise error.errors()[0]["ctx"]["error"] from None
    if isinstance(value, dict) and times[0] >= times[1]:
        raise InputError(Fault(f"min ({times[0]:g}) is not below max ({times[1]:g}).", "Swap them, or give one time."))
    kind: Any = "range" if isinstance(value, dict) else "list" if isinstance(value, list) else "fixed"
    return Interval(kind, tuple(sorted(set(times))))


class Plan(Section):
    components: Annotated[list[Name], OneOrMore, Field(min_length=1)] = Field(description="the components it serves.")
    policy: Literal["age", "block", "inspect"] = Field(description='"age", "block" or "inspect".')
    interval: Annotated[Interval, PlainValidator(_interval), Measure.TIME] = Field(
        description="a time, a list of times, or { min = ..., max = ... }."
    )
    duration: TimeDistribution | None = Field(None, description="how long a planned stop takes.")
    stop_cost: Amount | None = Field(None, description="money charged once per stop, instead of the components' own.")
    downtime_cost: Rate | None = Field(None, description="money per unit of time of a stop, instead of theirs.")
    defect_cost: Amount = Field(0.0, description="money to put right a defect that an inspection finds.")
    defect_duration: TimeDistribution = Field(Fixed(0.0), description="the further time that this takes.")


class MonteCarloSpec(Spec):
    system: Name = Field(description="the block or component to simulate.")
    benefit: Rate | None = Field(None, description="money earned per unit of time while the system is up.")
    objective: Objective | None = Field(None, description="what the best plan is best at.")
    horizon: PositiveTime | None = Field(None, description="the time from new to simulate; without it, the long run.")
    precision: Probability | None = Field(None, description="the objective's relative 95 % half-width.")
    replications: int | None = Field(None, ge=2, le=limits.REPLICATIONS, description="a fixed number of runs instead.")
    crews: int | None = Field(None, ge=1, le=limits.UNITS, description="how many units can be repaired at once.")
    queue: Literal["first-come", "priority"] = Field("first-come", description="which unit a crew takes first.")
    halt_when_down: bool = Field(False, description="whether units stop ageing while the system is down.")
    plans: dict[Name, Plan] = Field({}, max_length=limits.PLANS, description="planned maintenance, by name.")

    def has_costs(self, system: System) -> bool:
        pools = [system.spares[c.spare] for c in system.components.values() if c.spare]
        return (
            any(c.stop_cost or c.downtime_cost for c in system.components.values())
            or any(pool.unit_cost or pool.holding_cost for pool in pools)
            or any(plan.stop_cost or plan.downtime_cost or plan.defect_cost for plan in self.plans.values())
        )

    def aim(self, system: System) -> Objective:
        return self.objective or ("net" if self.benefit else "cost" if self.has_costs(system) else "availability")

    def faults(self, context: Context) -> Iterator[Fault]:
        if self.precision is not None and self.replications:
            yield Fault("Both precision and replications are given.", "Keep one.", ("precision",))
        if self.precision in (0, 1):
            yield Fault(f"A precision of {self.precision:g} cannot be aimed at.", 'Try "0.1%".', ("precision",))
        if self.objective in ("net", "profit") and not self.benefit:
            cure = "Add benefit, the money earned per unit of time, or choose the objective cost."
            yield Fault(f"The objective {self.objective} needs a benefit.", cure, ("objective",))
        system = context.plant.system(self.system)
        if self.objective == "cost" and not self.has_costs(system):
            yield Fault(
                "The objective is cost, but nothing has one.", "Add a stop_cost or downtime_cost.", ("objective",)
            )
        yield from _plant_faults(system)
        aged: dict[str, str] = {}
        for name, plan in self.plans.items():
            yield from (fault.under("plans", name) for fault in _plan_faults(name, plan, system, aged))

    def warnings(self, context: Context) -> Iterator[str]:
        system = context.plant.system(self.system)
        yield from system.warnings("montecarlo", HONOURED)
        inspected = {name for plan in self.plans.values() if plan.policy == "inspect" for name in plan.components}
        served = {name for plan in self.plans.values() for name in plan.components}
        served |= {name for component in system.components.values() for name in component.renews}
        doubts: dict[str, list[str]] = {}
        for name, component in system.components.items():
            for text in _component_doubts(component, name in served, name in inspected):
                doubts.setdefault(text, []).append(name)
        yield from (text.format(quoted(names)) for text, names in doubts.items())
        if "queue" in self.model_fields_set and not self.crews:
            yield "The key queue has no effect without crews."
        for name, plan in self.plans.items():
            yield from _plan_warnings(name, plan, system)
        for (first, one), (second, other) in itertools.combinations(self.plans.items(), 2):
            if one.policy == other.policy and set(one.components) & set(other.components):
                yield f'Where "{first}" and "{second}" fall due together, only the longer stop is made and charged.'


def failure_cost(component: Component) -> float:
    """On average, without spares."""
    return component.stop_cost + component.downtime_cost * (component.repair.mean_time if component.repair else 0.0)


def _component_doubts(component: Component, served: bool, inspected: bool) -> Iterator[str]:
    if not component.repair:
        yield "No repair is given for {}, so a failed unit stays down until something renews it."
    if component.hidden and not served:
        yield "No plan finds the hidden failures of {}, so a failed unit stays down for good."
    if component.warning and not inspected:
        yield "The key warning of {} has no effect, since no plan inspects it."
    if inspected and not (component.hidden or component.warning):
        yield "An inspection of {} can find nothing: it is neither hidden nor has a warning time."


def _plant_faults(system: System) -> Iterator[Fault]:
    for name, component in system.components.items():
        if component.life is None:
            cure = "Give it a life, or use koon."
            yield Fault(f'"{name}" has a fixed reliability, which cannot be simulated over time.', cure, ("system",))
        elif component.repair and not component.life.mean_time + component.repair.mean_time:
            cause = f'"{name}" has a life and a repair of zero, so time could never advance.'
            yield Fault(cause, "Give one of them a length.", ("system",))
    if (units := sum(component.count for component in system.components.values())) > limits.UNITS:
        yield Fault(f"The system has {units:,} units.", f"montecarlo takes at most {limits.UNITS:,}.", ("system",))


def _plan_faults(name: str, plan: Plan, system: System, aged: dict[str, str]) -> Iterator[Fault]:
    for position, component in enumerate(plan.components):
        key = ("components", position)
        if component not in system.components:
            yield Fault(f'The system has no component "{component}".', suggestion(component, system.components), key)
        elif component in plan.components[:position]:
            yield Fault(f'"{component}" is listed twice.', "Keep one.", key)
        elif plan.policy == "age" and aged.setdefault(component, name) != name:
            yield Fault(f'"{component}" is already replaced by age in "{aged[component]}".', "Keep one such plan.", key)
    for extra in ("defect_cost", "defect_duration"):
        if extra in plan.model_fields_set and plan.policy != "inspect":
            yield Fault(f"Only an inspection has a {extra}.", "Remove it.", (extra,))


def _plan_warnings(name: str, plan: Plan, system: System) -> Iterator[str]:
    served = [system.components[component] for component in plan.components]
    if plan.duration is None and plan.policy != "inspect":
        yield f'The plan "{name}" has no duration, so its stops take no time. Write duration = 0 if that is meant.'
    if plan.duration and plan.duration.reaches_below_zero:
        yield f'The duration of "{name}" has part of its distribution below zero, which counts as a time of zero.'
    if plan.policy == "inspect" and plan.stop_cost is None and any(c.stop_cost for c in served):
        yield f'The plan "{name}" has no stop_cost, so each inspection is charged the stop_cost of its components.'
    if plan.policy == "inspect" and any(c.warning for c in served) and "defect_cost" not in plan.model_fields_set:
        yield f'The plan "{name}" has no defect_cost, so a defect that it finds is put right at no further cost.'
    if plan.duration and plan.policy != "age" and plan.duration.mean_time >= plan.interval.times[0]:
        yield f'A stop of "{name}" takes longer than its shortest interval. Stops that fall due meanwhile are skipped.'
