"""The tables of a result."""

import math
from collections.abc import Iterator

import numpy as np

from maint_plugins.koon import lives, polynomial
from maint_plugins.koon.cuts import Cut
from maint_plugins.koon.findings import moment, up
from maint_plugins.koon.study import Study
from maintcli.numerics import Array
from maintcli.plant import Gate
from maintcli.plugin import Context, quantity, short_of_one
from maintcli.results import Cell, Column, Table

Rows = list[dict[str, Cell]]


def every(study: Study, context: Context) -> Iterator[tuple[str, Table]]:
    if study.target and study.chances is not None:
        yield "design", _design(study)
    if study.main_pool and study.time is not None:
        yield "k_against_n", _k_against_n(study, context)
    yield "importance", _importance(study, context)
    if study.cut_sets:
        yield "cut_sets", _cut_sets(study, context)
    if has_polynomial(study) and (coefficients := polynomial.coefficients(study.root)):
        rows: Rows = [{"power": power, "coefficient": value} for power, value in coefficients.items()]
        note = "With p the reliability of one unit, the system's is the sum of each coefficient times p to its power."
        columns = [Column("power", "Power of p"), Column("coefficient", "Coefficient")]
        yield "polynomial", Table("The reliability as a polynomial", columns, rows, note)
    yield "components", _components(study, context)


def has_polynomial(study: Study) -> bool:
    independent = not any(c.common_cause and c.count > 1 for c in study.members.values())
    return study.equal_units and independent and not study.has_standby


def _design(study: Study) -> Table:
    rows: Rows = [
        {
            "item": leaf.name,
            "change": "better units" if study.component(leaf) else "better as a whole",
            "reliability": _one_works(study.states[leaf][:, 0]),
            "required_reliability": needed,
            "reachable": needed is not None,
        }
        for leaf, needed in study.required_alone.items()
    ]
    rows += (
        {
            "item": pool.name,
            "change": "more units" if pool.is_block else "in parallel",
            "count": pool.count,
            "required_count": study.required_counts[pool.part],
            "reachable": study.required_counts[pool.part] is not None,
        }
        for pool in study.pools
    )
    columns = [
        Column("item", "Item", style="text"),
        Column("change", "Change", style="text"),
        Column("reachable", "Can do", style="text"),
        Column("reliability", "Reliability now", style="probability"),
        Column("required_reliability", "Reliability needed", style="probability"),
        Column("count", "Units now"),
        Column("required_count", "Units needed"),
    ]
    rows.sort(key=lambda row: not row["reachable"])
    return Table("Ways to the target", columns, rows, "Each row is one change, with all else as it is.")


def _one_works(state: Array) -> float:
    working = np.linspace(0, 1, len(state))
    return short_of_one(float(state @ working), float(state @ working[::-1]))


def _k_against_n(study: Study, context: Context) -> Table:
    pool = study.main_pool
    assert pool
    needs = range(max(1, pool.k - 2), pool.k + 3) if not pool.cold else range(pool.k, pool.k + 1)
    counts = set(range(max(needs[0], pool.count - 2), pool.count + (3 if pool.cold else 5)))
    counts |= {count for count in [study.required_counts.get(pool.part)] if count}
    rows: Rows = [
        {"n": count} | {f"k_{k}": up(study.redundancy.chances(pool, k, count)) for k in needs if k <= count}
        for count in sorted(counts)
    ]
    columns = [Column("n", "Units"), *(Column(f"k_{k}", f"{k} needed", style="probability") for k in needs)]
    note = f'The reliability of the system{moment(study, context)}. "{pool.name}" now needs {pool.k} of {pool.count}.'
    return Table(f'Other numbers of units in "{pool.name}"', columns, rows, note)


def _importance(study: Study, context: Context) -> Table:
    labels = {"birnbaum": "Birnbaum", "criticality": "Criticality", "fussell_vesely": "Fussell-Vesely"}
    labels |= {"raw": "RAW", "rrw": "RRW", "whole": "All units"}
    rows: Rows = [
        {"component": item.leaf.name}
        | {key: None if getattr(item, key) == math.inf else getattr(item, key) for key in labels}
        for item in study.importance
    ]
    note = (
        f"For one unit{moment(study, context)}. Birnbaum: the chance that the system depends on it. Criticality: the "
        "share of the system's failures that its repair would end. Fussell-Vesely: the share in which it is part of a "
        "failed cut set. RAW: how many times likelier failure is without it. RRW: how many times rarer if it never "
        "failed; a dash if the system could then not fail. All units: the criticality of the whole component."
    )
    if study.has_standby:
        note += " A cold standby counts as a whole."
    columns = [Column("component", "Component", style="text"), *(Column(*pair) for pair in labels.items())]
    return Table("Importance", columns, rows, note)


def _cut_sets(study: Study, context: Context) -> Table:
    assert study.cut_sets
    listed, total = study.cut_sets.listed, study.cut_sets.total
    rows: Rows = [
        {"members": _members(cut), "order": _order(cut), "probability": math.exp(cut.log_probability)} for cut in listed
    ]
    note = "A minimal cut set stops the system, and no part of it does. "
    note += f"Its chance is that all of it is down{moment(study, context)}."
    if total > len(listed):
        note += f" There are {quantity(total)}; the result holds the {len(listed):,} most probable."
    columns = [
        Column("members", "Members", style="text"),
        Column("order", "Units"),
        Column("probability", "Chance", style="probability"),
    ]
    return Table("Minimal cut sets", columns, rows, note, most_shown=12)


def _members(cut: Cut) -> str:
    names = []
    for leaf, number in cut.units:
        if isinstance(gate := leaf.member, Gate):
            names.append(f"{leaf.name} ({gate.size - gate.k + 1} of its {gate.size})")
        else:
            names.append(f"{leaf.name} #{number + 1}" if leaf.size > 1 else leaf.name)
    return ", ".join(names if any(leaf.size > 9 for leaf, _ in cut.units) else sorted(names))


def _order(cut: Cut) -> int:
    return sum(leaf.member.size - leaf.member.k + 1 if isinstance(leaf.member, Gate) else 1 for leaf, _ in cut.units)


def _components(study: Study, context: Context) -> Table:
    rows: Rows = []
    for name, component in study.members.items():
        row: dict[str, Cell] = {"component": name, "count": component.count}
        if study.time is not None:
            works, fails = lives.unit_chances(component, np.array([study.time]))
            row["reliability"] = short_of_one(works[0], fails[0])
        times = {"life": component.life, "repair": component.repair}
        row |= {key: time.describe(context.time_unit) for key, time in times.items() if time}
        rows.append(row | ({"common_cause": component.common_cause} if component.common_cause else {}))
    columns = [
        Column("component", "Component", style="text"),
        Column("count", "Units"),
        Column("life", "Life", style="text"),
        Column("repair", "Repair", style="text"),
        Column("common_cause", "Common cause", style="probability"),
        Column("reliability", "Reliability of a unit", style="probability"),
    ]
    return Table("The components as understood", [c for c in columns if any(c.key in row for row in rows)], rows)
