"""The charts of a result, as data."""

import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from maint_plugins.montecarlo import search
from maint_plugins.montecarlo.breakdown import Breakdown
from maint_plugins.montecarlo.engine import records
from maint_plugins.montecarlo.estimates import OBJECTIVE_METRIC
from maint_plugins.montecarlo.simulator import Sample
from maint_plugins.montecarlo.study import Outcome, Study
from maint_plugins.montecarlo.words import CAUSES, LABELS, Words, style
from maintcli.numerics import Array
from maintcli.results import Axis, BarChart, Bars, Chart, Estimate, Line, LineChart, Mark, Spell, Timeline

MOST_BARS = 12
MOST_PLANS = 4
MOST_TIMELINE_UNITS = 10
MOST_TRACED = 20_000
MOST_CHANGES = 1200

Curve = list[tuple[float, Sample]]


def draw(study: Study, outcome: Outcome, tally: Breakdown, words: Words) -> Iterator[Chart]:
    samples = {candidate: sample for candidate, sample in study.candidates.items() if sample}
    for plan, name in list(enumerate(study.spec.plans))[:MOST_PLANS]:
        curve = [(c[plan] or 0.0, samples[c]) for c in search.along(list(samples), outcome.chosen, plan)]
        if len(curve) > 1:
            across = Axis(f'Interval of "{name}" ({words.context.time_unit})', log=curve[-1][0] > 30 * curve[0][0])
            yield _objective(study, curve, outcome.chosen[plan], across, words)
            yield _trade_off(study, curve, across, words)
    if study.spec.horizon:
        yield _over_time(tally, words)
    if tally.per_period(records.DOWNTIME).value:
        yield _pareto(tally, words)
    for what, counts in (("up", outcome.sample.lengths[1]), ("down", outcome.sample.lengths[0])):
        if counts[1:].any():
            yield _histogram(what, counts, words)
    if timeline := _timeline(study, outcome, words):
        yield timeline


def _line(label: str, times: Sequence[float], figures: Sequence[Estimate | None]) -> Line:
    values, low, high = ([getattr(figure, part, np.nan) for figure in figures] for part in ("value", "low", "high"))
    return Line(label, times, values, band=(low, high))


def _objective(study: Study, curve: Curve, chosen: float | None, across: Axis, words: Words) -> LineChart:
    metric, times = OBJECTIVE_METRIC[words.objective], [time for time, _ in curve]
    lines = [_line("With the plan", times, [study.valuation.figures(sample)[metric] for _, sample in curve])]
    if (unplanned := study.candidates.get(study.unplanned)) and (level := study.valuation.figures(unplanned)[metric]):
        lines.append(Line("Run to failure", [times[0], times[-1]], [level.value] * 2, dashed=True))
    marks = [Mark(words.time(chosen), chosen, lines[0].y[times.index(chosen)])] if chosen else []
    label = f"{LABELS[metric]} ({words.unit(metric)})" if words.unit(metric) else LABELS[metric]
    caption = "The band, where it is wide enough to see, is the 95 % interval."
    if len(study.choices) > 1:
        caption += " The other plans are as chosen."
    return LineChart(
        f"{LABELS[metric]} against the interval", caption, across, Axis(label, style(metric)), lines, marks
    )


def _trade_off(study: Study, curve: Curve, across: Axis, words: Words) -> LineChart:
    """In money if anything has a price, or else in downtime."""
    times = [time for time, _ in curve]
    tallies = [Breakdown(study, sample, words.period) for _, sample in curve]
    price = {"net": 2, "profit": 1}.get(words.objective, 0) * (study.spec.benefit or 0.0)

    def values(column: np.integer) -> Array:
        return np.array([tally.per_period(column).value for tally in tallies])

    planned, total = values(records.BLAMED + records.PLANNED), values(records.DOWNTIME)
    what = "Downtime"
    unit = words.context.time_unit
    caption = "Shorter intervals mean more planned work, and fewer failures."
    if words.objective != "availability":
        planned = values(records.PLANNED_COST) + price * planned
        total = values(records.COST) + price * total
        what, unit = "Cost", words.context.currency
        caption += " Each includes the downtime that it causes, priced as the objective does." if price else ""
    parts = (("Total", total), ("Failures", total - planned), ("Planned work", planned))
    lines = [Line(label, times, amounts.tolist()) for label, amounts in parts]
    return LineChart(
        f"The trade-off in {what.lower()}", caption, across, Axis(f"{what} ({unit} {words.per_period})"), lines
    )


def _over_time(tally: Breakdown, words: Words) -> LineChart:
    periods = tally.availability_over_time()
    line = _line("Availability", [(start + end) / 2 for start, end, _ in periods], [up for *_, up in periods])
    caption = f"The mean in each {words.time(periods[0][1], 3)} from new, with its 95 % band."
    return LineChart(
        "Availability over time",
        caption,
        Axis(f"Time ({words.context.time_unit})"),
        Axis("Availability", "probability"),
        [line],
    )


def _pareto(tally: Breakdown, words: Words) -> BarChart:
    parts = {
        f"{name}: {cause_name}": tally.per_period(records.BLAMED + cause, row).value
        for row, name in enumerate(tally.components)
        for cause, cause_name in CAUSES.items()
    }
    shown = [name for name in sorted(parts, key=lambda name: -parts[name])[:MOST_BARS] if parts[name]]
    caption = "The system's downtime, by the unit that stopped it and what that unit was waiting for or undergoing."
    axis = Axis(f"Downtime ({words.context.time_unit} {words.per_period})")
    return BarChart(
        "Where the downtime comes from", caption, axis, shown, [Bars("", [float(f"{parts[n]:.3g}") for n in shown])]
    )


def _histogram(what: str, counts: Array, words: Words) -> LineChart:
    """The engine's bins are quarters of a factor of two. They are unequal in the logarithm, and drawn to area."""
    cumulative = np.cumsum(counts[1:]) / counts[1:].sum()
    first, last = 1 + np.searchsorted(cumulative, [0.002, 0.9995])
    octave, quarter = np.divmod(np.arange(first, last + 2) - records.LENGTH_BINS // 2, records.LENGTH_BINS_PER_OCTAVE)
    edges = 2.0**octave * (1 + quarter / records.LENGTH_BINS_PER_OCTAVE)
    heights = counts[first : last + 1] / counts.sum() / np.diff(np.log2(edges)) / records.LENGTH_BINS_PER_OCTAVE
    x, y = np.repeat(edges, 2).tolist(), [0.0, *np.repeat(heights, 2).tolist(), 0.0]
    caption = f"Of {counts.sum():,} simulated {what} times."
    if counts[0]:
        caption += f" The {counts[0]:,} of no length are not drawn."
    across = Axis(f"Length ({words.context.time_unit}), logarithmic", log=True)
    return LineChart(
        f"How long the system is {what}",
        caption,
        across,
        Axis("Share of spells", "probability"),
        [Line("", x, y, band=([0.0] * len(x), y))],
    )


def _timeline(study: Study, outcome: Outcome, words: Words) -> Timeline | None:
    components = study.system.components
    names = [f"{name} #{n + 1}" if c.count > 1 else name for name, c in components.items() for n in range(c.count)]
    renewals = zip(study.spec.plans.values(), outcome.chosen, strict=True)
    without_inspections = tuple(None if plan.policy == "inspect" else time for plan, time in renewals)
    cycles = [study.pace.cycle(name, without_inspections) for name in components]
    end = min(6 * statistics.median_low(cycles), 60 * min(cycles), study.spec.horizon or np.inf)
    if not np.isfinite(end):
        return None
    trace = study.simulator.trace(outcome.chosen, end, MOST_TRACED)
    shown = trace[trace["unit"] < MOST_TIMELINE_UNITS][:MOST_CHANGES]
    if len(shown) and (len(trace) == MOST_TRACED or len(shown) == MOST_CHANGES):
        end = float(shown["time"][-1])
    caption = "One simulated history from new; the grey line is working time. Very short stops are widened to be seen."
    if len(names) > MOST_TIMELINE_UNITS:
        caption += f" The first {MOST_TIMELINE_UNITS} of {len(names):,} units are shown."
    rows, kinds = ["System", *names[:MOST_TIMELINE_UNITS]], ["system down", *CAUSES.values()]
    axis = Axis(f"Time ({words.context.time_unit})")
    return Timeline("A sample history", caption, axis, end, rows, kinds, list(_spells(shown, end)))


def _spells(changes: Array, end: float) -> Iterator[Spell]:
    """In the trace the system is unit -1."""
    begun: dict[int, tuple[int, float]] = {}
    for unit, condition, time in changes.tolist():
        if unit in begun:
            yield Spell(unit + 1, *begun.pop(unit), time)
        if condition != records.WORKING:
            begun[unit] = (1 + condition if unit >= 0 else 0, time)
    yield from (Spell(unit + 1, *start, end) for unit, start in begun.items())
