"""The charts of a result, as data."""

import math
from collections.abc import Iterator

import numpy as np

from maint_plugins.koon import drawing, lives
from maint_plugins.koon.findings import moment
from maint_plugins.koon.study import Study
from maintcli.plant import Empirical
from maintcli.plugin import Context, percent, quantity
from maintcli.results import Axis, BarChart, Bars, Chart, Line, LineChart, Mark

POINTS = 81
MOST_BARS = 14


def draw(study: Study, context: Context) -> Iterator[Chart]:
    several = sum(component.count for component in study.members.values()) > 1
    if several:
        yield from drawing.diagrams(study, moment(study, context))
    if several and not study.has_standby:
        yield _against_units(study)
    if len(study.leaves) > 1 and study.importance[0].whole:
        yield _importance(study, context)
    if study.ages and (end := _last_time(study)):
        yield _over_time(study, context, end)
        if hazard := _hazard(study, context, end):
            yield hazard


def _against_units(study: Study) -> LineChart:
    # Closer together toward 1, where a large system makes its whole rise.
    fails = np.linspace(1, 0, POINTS) ** 2
    lines = [Line("System", (1 - fails).tolist(), study.with_every_unit_at(1 - fails, fails)[1].tolist())]
    marks = []
    if study.equal_units and study.chances is not None:
        now = float(lives.unit_chances(next(iter(study.members.values())), np.array([study.basis[1]]))[0][0])
        marks.append(Mark("now", now, float(study.chances[1])))
    caption = "The reliability of the system if every unit had the same."
    if study.target:
        lines.append(Line(f"Target, {percent(study.target.works)}", [0, 1], [study.target.works] * 2, dashed=True))
        if (needed := study.required_reliability) is not None:
            marks.append(Mark("needed", needed, study.target.works))
            caption += f" The target needs {percent(needed)}."
    axes = Axis("Reliability of a unit", "probability"), Axis("Reliability of the system", "probability")
    return LineChart("System against unit reliability", caption, *axes, lines, marks)


def _importance(study: Study, context: Context) -> BarChart:
    shown = study.importance[:MOST_BARS]
    caption = f"The share of the system's failures{moment(study, context)} that would go if a component never failed."
    if len(shown) < len(study.importance):
        caption += f" The first {len(shown)} of {len(study.importance):,} are shown."
    bars = Bars("", [item.whole for item in shown])
    return BarChart(
        "Importance", caption, Axis("Share of failures", "probability"), [i.leaf.name for i in shown], [bars]
    )


def _last_time(study: Study) -> float:
    first, last = study.survival.tails([0.0, 1e280])[0]
    level = last + 0.03 * (first - last)
    end = study.survival.time_at(level, 1 - level) if first - last > 1e-9 else 0.0
    return max(1.1 * end if end < math.inf else 0.0, 1.1 * (study.time or 0.0))


def _over_time(study: Study, context: Context, end: float) -> LineChart:
    times, unit = np.linspace(0, end, POINTS), context.time_unit
    lines = [Line("System", times.tolist(), study.survival.tails(times)[0].tolist())]
    if study.target:
        lines.append(Line(f"Target, {percent(study.target.works)}", [0, end], [study.target.works] * 2, dashed=True))
    marks = [] if study.chances is None else [Mark(quantity(study.time, unit), study.basis[1], float(study.chances[1]))]
    caption = "The chance that the system has not failed, with no unit repaired."
    return LineChart(
        "Reliability over time", caption, Axis(f"Time ({unit})"), Axis("Reliability", "probability"), lines, marks
    )


def _hazard(study: Study, context: Context, end: float) -> LineChart | None:
    times, unit = np.linspace(0, end, POINTS)[1:], context.time_unit
    hazard = study.survival.hazard(times)
    if not (hazard > 0).any() or any(isinstance(each.life, Empirical) for each in study.members.values()):
        return None
    caption = "How often a system that has lasted so far fails. Where this rises, renewing it pays in reliability."
    line = Line("System", times.tolist(), [float(f"{value:.6g}") for value in hazard])
    return LineChart("Failure rate over time", caption, Axis(f"Time ({unit})"), Axis(f"Failures per {unit}"), [line])
