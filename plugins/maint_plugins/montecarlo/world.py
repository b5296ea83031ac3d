"""The plant and its plans as the engine's arrays."""

import hashlib
import math
from collections.abc import Mapping, Sequence

import numpy as np

from maint_plugins.montecarlo.draw_tables import NEVER, DrawTables
from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.engine.records import NOBODY, World
from maint_plugins.montecarlo.layout import Layout
from maint_plugins.montecarlo.spec import Intervals, MonteCarloSpec, Plan
from maintcli.numerics import Array
from maintcli.plant import Component, Exponential, Fixed, System, Weibull

PERIODS = 50


class Model:
    """Makes a fresh World for each piece of work; the tables are shared."""

    def __init__(self, spec: MonteCarloSpec, system: System) -> None:
        self.spec, self.system = spec, system
        self._tables, self._layout = DrawTables(), Layout(system)
        self.pool_names = list(dict.fromkeys(c.spare for c in system.components.values() if c.spare))
        counts = [component.count for component in system.components.values()]
        self._units = np.zeros(sum(counts), records.UNIT)
        self._units["part"] = np.repeat(np.arange(len(counts)), counts)
        self._parts = _array(records.PART, [self._part(name, c) for name, c in system.components.items()])
        self._parts["first_unit"] = np.cumsum(counts) - counts
        # Of stops that are due together, renewals come before inspections, and longer ones before shorter.
        by_calendar = [(name, plan) for name, plan in spec.plans.items() if plan.policy != "age"]
        by_calendar.sort(key=lambda named: (named[1].policy, -(named[1].duration or Fixed(0.0)).mean_time))
        self._calendar = [name for name, _ in by_calendar]
        self._plans = _array(records.PLAN, [self._plan(plan) for _, plan in by_calendar])
        for plan in (plan for plan in spec.plans.values() if plan.policy == "age"):
            self._add_age_plan(plan)
        self._clock, self._pools = self._clock_and_pools()
        for array, names in (
            (self._parts, system.components),
            (self._plans, self._calendar),
            (self._pools, self.pool_names),
        ):
            array["key"] = list(map(_key, names))
        self._lists = np.array(self._layout.lists, np.int64)
        self._quantiles, self._hazards = self._tables.quantiles(), self._tables.hazards()

    def world(self, intervals: Intervals, traced: int = 0) -> World:
        parts, plans, layout = self._parts.copy(), self._plans.copy(), self._layout
        for (name, plan), interval in zip(self.spec.plans.items(), intervals, strict=True):
            if plan.policy == "age":
                parts["age_limit"][self._numbers(plan.components)] = interval or math.inf
            else:
                plans["interval"][self._calendar.index(name)] = interval or math.inf
        leaves, units = int(self._clock["leaves"][0]), len(self._units)
        return World(
            clock=_apart(self._clock),
            units=_apart(self._units),
            parts=_apart(parts),
            nodes=_apart(layout.nodes),
            vertices=_apart(layout.vertices),
            plans=_apart(plans),
            pools=_apart(self._pools),
            links=_apart(np.zeros(units + records.FIRST_POOL_LINE + len(self._pools), records.LINK)),
            lists=self._lists,
            stack=_apart(np.zeros(len(layout.nodes) + len(layout.vertices) + units, np.int64)),
            due=_apart(np.zeros(leaves)),
            agenda=_apart(np.zeros((2, 2 * leaves), np.int64)),
            quantiles=self._quantiles,
            hazards=self._hazards,
            tally=_apart(np.zeros((len(parts) + len(self._pools) + 1, records.COLUMNS))),
            downtime_by_period=_apart(np.zeros(PERIODS if self.spec.horizon else 0)),
            lengths=np.zeros((2, records.LENGTH_BINS), np.int64),
            trace=np.zeros(traced, records.TRACE),
        )

    def _numbers(self, names: list[str]) -> list[int]:
        return [self._layout.number[name] for name in dict.fromkeys(names) if name in self.system.components]

    def _part(self, name: str, c: Component) -> dict[str, object]:
        assert c.life
        layout, share = self._layout, c.common_cause if c.count > 1 else 0.0
        life = Exponential(c.life.mean_time / (1 - share)) if 0 < share < 1 else c.life
        kept_age = 0.0 if life.constant_rate else 1 - c.restoration
        policies = {plan.policy for plan in self.spec.plans.values() if name in plan.components}
        needs_rules = self.spec.crews or c.spare or c.hidden or c.suspends or c.renews or not c.repair
        fields: dict[str, object] = {
            "count": c.count,
            "special": bool(needs_rules or kept_age or "inspect" in policies or name in layout.standby_of),
            "life": NEVER if share == 1 else self._tables.draw(life),
            "repair": self._tables.draw(c.repair),
            "warning": self._tables.draw(c.warning),
            "repairable": c.repair is not None,
            "hidden": c.hidden,
            "scattered": not (isinstance(life, Fixed) and isinstance(c.repair, Fixed | None))
            and not (life.constant_rate and "age" not in policies),
            "kept_age": kept_age,
            "shape": life.shape if isinstance(life, Weibull) else 0.0,
            "hazard_table": self._tables.hazard_table(life) if kept_age and not isinstance(life, Weibull) else 0,
            "common_mean": c.life.mean_time / share if share else math.inf,
            "age_limit": math.inf,
            "stop_cost": c.stop_cost,
            "downtime_cost": c.downtime_cost,
            "pool": self.pool_names.index(c.spare) if c.spare else NOBODY,
            "standby": layout.standby_of.get(name, NOBODY),
        }
        for key, names in (("suspends", c.suspends), ("renews", c.renews)):
            fields[f"{key}_from"], fields[f"{key}_to"] = layout.add(self._numbers(names))
        return fields

    def _plan(self, plan: Plan) -> dict[str, object]:
        first, last = self._layout.add(self._numbers(plan.components))
        return {
            "inspects": plan.policy == "inspect",
            "parts_from": first,
            "parts_to": last,
            "duration": self._tables.draw(plan.duration),
            "defect_duration": self._tables.draw(plan.defect_duration),
            "stop_cost": math.nan if plan.stop_cost is None else plan.stop_cost,
            "downtime_cost": math.nan if plan.downtime_cost is None else plan.downtime_cost,
            "defect_cost": plan.defect_cost,
        }

    def _add_age_plan(self, plan: Plan) -> None:
        for part in (self._parts[number] for number in self._numbers(plan.components)):
            part["age_duration"] = self._tables.draw(plan.duration)
            part["age_stop_cost"] = part["stop_cost"] if plan.stop_cost is None else plan.stop_cost
            part["age_downtime_cost"] = part["downtime_cost"] if plan.downtime_cost is None else plan.downtime_cost

    def _clock_and_pools(self) -> tuple[Array, Array]:
        """Slots go to units, common causes, plans by calendar, and the orders that each pool can have out."""
        first_plan = len(self._units) + len(self._parts) * bool(np.isfinite(self._parts["common_mean"]).any())
        slots, pools = first_plan + len(self._plans), []
        for name in self.pool_names:
            spare = self.system.spares[name]
            pool = {"stock": spare.stock, "unit_cost": spare.unit_cost, "holding_cost": spare.holding_cost}
            pools.append(pool | {"first_slot": slots, "lead_time": self._tables.draw(spare.lead_time)})
            slots += spare.stock + sum(c.count for c in self.system.components.values() if c.spare == name)
        bits = max(1, (slots - 1).bit_length())
        clock = {"slot_bits": bits, "leaves": 1 << bits, "first_common": len(self._units), "first_plan": first_plan}
        clock |= {
            "halts": self.spec.halt_when_down,
            "crews": self.spec.crews or 0,
            "priority": self.spec.queue == "priority",
        }
        return _array(records.CLOCK, [clock]), _array(records.POOL, pools)


def _key(name: str) -> int:
    """Random numbers go by name, so that a scenario which changes one part leaves the others theirs."""
    return int.from_bytes(hashlib.sha256(name.encode()).digest()[:7])


def _array(dtype: np.dtype[np.void], rows: Sequence[Mapping[str, object]]) -> Array:
    array = np.zeros(len(rows), dtype)
    for field in rows[0] if rows else ():
        array[field] = [row[field] for row in rows]
    return array


def _apart(array: Array) -> Array:
    """A copy with free room on both sides: two threads that write to one cache line slow each other down."""
    room = 1 + 128 // array.itemsize
    padded = np.zeros(array.size + 2 * room, array.dtype)[room:-room].reshape(array.shape)
    padded[...] = array
    return padded
