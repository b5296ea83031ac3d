"""The charts of a result, as data."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.markov.leaks import Leak
from maint_plugins.markov.levers import BETTER, Lever, distorted
from maint_plugins.markov.sensitivity import LEVER
from maint_plugins.markov.study import Study
from maint_plugins.markov.words import Words
from maintcli.numerics import Array
from maintcli.plugin import percent, quantity
from maintcli.results import Arrow, Axis, BarChart, Bars, Chart, Graph, HeatMap, Line, LineChart, Node

MOST_NODES = 16
MOST_LABELLED_ARROWS = 24
MOST_BARS = 14
MOST_HEAT_COLUMNS = 8


def draw(study: Study, levers: list[Lever], leaks: list[Leak], words: Words) -> Iterator[Chart]:
    if study.chain.arcs.size <= MOST_NODES:
        yield _graph(study, words)
    for measure in (measure for measure in BETTER if measure in study.sensitivity.value):
        marked = distorted(study, leaks, measure)
        if study.sensitivity.slope[measure][marked].any() or any(lever.gains.get(measure) for lever in levers):
            yield _tornado(study, measure, marked, words)
    if np.count_nonzero(study.long_run.probability) > 1:
        yield _probabilities(study)
    if len(_reached(study, study.settling_times, study.course.point["availability"])) > 2:
        yield _availability(study, words)
    if len(study.life.states) and len(_reached(study, study.survival_times, study.course.reliability)) > 2:
        yield _reliability(study, words)
    if study.sensitivity.solved_again and np.count_nonzero(study.long_run.probability) > 1:
        yield _heat_map(study)


def _graph(study: Study, words: Words) -> Graph:
    chain, arcs = study.chain, study.chain.arcs
    nodes = [Node(chain.name(s), percent(study.share(s)), alert=not chain.up[s]) for s in range(arcs.size)]
    rates = arcs.matrix()
    labelled = np.count_nonzero(rates) <= MOST_LABELLED_ARROWS
    arrows = [Arrow(int(i), int(j), words.time(1 / rates[i, j], 3) if labelled else "") for i, j in np.argwhere(rates)]
    caption = "Up states are round and blue, down states square and orange; each shows its share of the time."
    if labelled:
        caption += " An arrow shows the mean time until that transition, were it the only way out."
    return Graph("States and transitions", caption, nodes, arrows)


def _probabilities(study: Study) -> BarChart:
    probability, chain = study.long_run.probability, study.chain
    shown = _largest(probability, MOST_BARS)
    shown = shown[probability[shown] > 0]
    log = bool(probability[shown[-1]] < probability[shown[0]] / 100)
    caption = "The long-run share of time in each state" + (", on a logarithmic scale." if log else ".")
    if np.count_nonzero(probability) > len(shown):
        caption += f" The {len(shown)} most probable of {chain.arcs.size:,} states are shown."
    shares = [study.share(state) for state in shown]
    names = [chain.name(int(state)) for state in shown]
    return BarChart("Share of time", caption, Axis("Share of time", "probability", log), names, [Bars("", shares)])


def _tornado(study: Study, measure: str, marked: Array, words: Words) -> BarChart:
    noun = {"unavailability": "downtime", "mttf": "time to first failure"}.get(measure, measure)
    scale, per = (1.0, "") if measure == "mttf" else (words.period, f" {words.per_period}")
    more, less = (scale * study.sensitivity.change[factor][measure] for factor in (1 + LEVER, 1 - LEVER))
    shown = _largest(np.maximum(np.abs(more), np.abs(less)), MOST_BARS)
    names = [study.chain.parameters[index].name + (" *" if marked[index] else "") for index in shown]
    caption = f"The change in {noun} when one parameter, as typed, is 10 % higher or lower."
    if len(shown) < len(more):
        caption += f" The {len(shown)} strongest of {len(more):,} are shown."
    if marked[shown].any():
        caption += " * This effect comes from the way of charging, and is no advice."
    return BarChart(
        f"What moves {noun}",
        caption,
        Axis(f"Change in {noun} ({words.unit(measure).replace('labour ', '')}{per})", "change"),
        names,
        [Bars("10 % higher", more[shown].tolist()), Bars("10 % lower", less[shown].tolist())],
    )


def _availability(study: Study, words: Words) -> LineChart:
    course = study.course
    times = _reached(study, study.settling_times, study.course.point["availability"])
    at = study.at(times)
    rare = bool(0 < course.point["unavailability"][at].max() < 1e-4)
    measure = "unavailability" if rare else "availability"
    lines = [
        Line("At that time", times.tolist(), course.point[measure][at].tolist()),
        Line("Mean since start", times.tolist(), course.mean[measure][at].tolist()),
        Line("Long run", [times[0], times[-1]], [study.rate(measure)] * 2, dashed=True),
    ]
    caption = f'The chance of being {"down" if rare else "up"}, starting in "{study.chain.name(study.chain.start)}".'
    return LineChart(
        f"{measure.capitalize()} over time",
        caption,
        Axis(f"Time ({words.context.time_unit}), logarithmic", log=True),
        Axis(measure.capitalize(), "probability", log=rare),
        lines,
    )


def _reliability(study: Study, words: Words) -> LineChart:
    course, times = study.course, _reached(study, study.survival_times, study.course.reliability)
    at = study.at(times)
    rare = bool(0 < course.unreliability[at].max() < 1e-4)
    label, values = ("Failed by then", course.unreliability) if rare else ("Not yet failed", course.reliability)
    caption = f"The chance that the system has {'failed' if rare else 'not failed'} since the start."
    if np.isfinite(study.mttf):
        caption += f" The first failure comes after {quantity(study.mttf, words.context.time_unit)} on average."
    return LineChart(
        "Chance of a first failure" if rare else "Reliability over time",
        caption,
        Axis(f"Time ({words.context.time_unit})"),
        Axis(label, "probability"),
        [Line(label, times.tolist(), values[at].tolist())],
    )


def _heat_map(study: Study) -> HeatMap:
    chain, probability = study.chain, study.long_run.probability
    states = np.sort(_largest(probability, min(MOST_HEAT_COLUMNS, int(np.count_nonzero(probability)))))
    values = np.nan_to_num(np.column_stack([study.sensitivity.elasticity(int(state)) for state in states]))
    rows = np.sort(_largest(np.abs(values).max(1), 2 * MOST_BARS))
    caption = "The change, in %, in a state's share of the time for each 1 % more of a parameter."
    if len(states) < chain.arcs.size or len(rows) < len(values):
        caption += " The most probable states and the strongest parameters are shown."
    return HeatMap(
        "What moves each state",
        caption,
        [chain.parameters[index].name for index in rows],
        [chain.name(int(state)) for state in states],
        values[rows].tolist(),
    )


def _reached(study: Study, times: Array, values: Array) -> Array:
    return np.asarray(times[~np.isnan(values[study.at(times)])])


def _largest(values: Array, most: int) -> Array:
    return np.argsort(-values, kind="stable")[:most]
