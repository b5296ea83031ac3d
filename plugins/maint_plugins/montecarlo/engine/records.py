"""The plant and its state as arrays of records. A pair `x_from`, `x_to` is a slice of `World.lists`."""

from typing import Any, NamedTuple

import numpy as np

from maintcli.numerics import Array

Record = Any

# As numpy integers, since numba compiles a function anew for each plain literal that it is called with.
# The condition of a unit. The first five are also columns of the tally: the time that units spend so.
REPAIR, PLANNED, NO_CREW, NO_SPARE, UNATTENDED, WORKING = np.arange(6)
# Further columns: the system's downtime under the same five causes, then counts and money.
BLAMED, FAILURES, STOPS, PLANNED_COST, FAILURE_COST, SPARE_COST, COST, DOWNTIME, COLUMNS = np.array([5, *range(10, 18)])
# Kinds of event. At one and the same time they happen in this order.
RETURN, DELIVERY, FAILURE, COMMON_CAUSE, AGED, OVERDUE, CALENDAR = np.arange(7)
# What a unit's return means.
AS_REPAIRED, AS_NEW, AS_IT_WAS, TO_REPAIR, AS_DRAWN = np.arange(5)
# The totals of one half of a replication.
HALF_DOWNTIME, HALF_STOPS, HALF_COST, HALF_EVENTS, HALF_FAILURES, HALF_COLUMNS = np.arange(6)
# How a replication ends.
DONE, STUCK, TOO_LONG, CANCELLED = np.arange(4)
# The lines that units stand in; those for spares follow.
CREW_LINE, IN_HAND, FIRST_POOL_LINE = np.arange(3)
ZERO, ONE = np.arange(2)
NOBODY = np.int64(-1)

OCTAVES, CELLS_PER_OCTAVE = 53, 8
CELLS = OCTAVES * CELLS_PER_OCTAVE
HAZARD_POINTS, LOWEST_LOG_HAZARD, HIGHEST_LOG_HAZARD = 8192, -30.0, 6.5
LENGTH_BINS, LENGTH_BINS_PER_OCTAVE = 2048, 4


def _record(whole: str = "", real: str = "", draws: str = "", streams: str = "") -> np.dtype[Any]:
    kinds = ((whole, np.int64), (real, np.float64), (draws, DRAW if draws else None), (streams, np.uint64))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


def _joined(first: np.dtype[Any], second: np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(first.descr + second.descr, align=True)


# max(0, shift + scale * the tabulated quantile that begins at row `table`)
DRAW = np.dtype([("table", np.int64), ("shift", np.float64), ("scale", np.float64)], align=True)
UNIT = _record("part condition running outcome plan", "since left age fails_at cost_rate", streams="stream")
# What every event reads comes first, in two cache lines.
PART = _joined(
    _record("working suspended special standby", "age_limit", "life repair"),
    _record(
        "key first_unit count allowed hidden repairable scattered pool hazard_table "
        "suspends_from suspends_to renews_from renews_to",
        "kept_age shape stop_cost downtime_cost age_stop_cost age_downtime_cost common_mean",
        "warning age_duration",
        "stream",
    ),
)
# Components come first, then blocks. For a network, the members are vertices.
NODE = _record(
    "count k up parents_from parents_to is_network size members_from members_to is_cold active first_inside unsettled"
)
VERTEX = _record("node ahead_from ahead_to came_from on_path")
PLAN = _record(
    "key inspects parts_from parts_to done",
    "interval stop_cost downtime_cost defect_cost",
    "duration defect_duration",
    "stream",
)
POOL = _record("key stock shelf surplus first_slot", "since unit_cost holding_cost", "lead_time", "stream")
LINK = _record("before after")
CLOCK = _record(
    "up halts blame cause events stops crews free_crews priority leaves slot_bits unsettled traced "
    "first_common first_plan",
    "now paused changed downtime start end",
)
TRACE = _record("unit condition", "time")


class World(NamedTuple):
    clock: Array
    units: Array
    parts: Array
    nodes: Array
    vertices: Array
    plans: Array
    pools: Array
    links: Array
    lists: Array
    stack: Array
    due: Array
    agenda: Array
    quantiles: Array
    hazards: Array
    tally: Array
    downtime_by_period: Array
    lengths: Array
    trace: Array
