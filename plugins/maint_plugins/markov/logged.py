"""The chain that a log shows: each rate is a count over the time spent in its state."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from maint_plugins.markov.spec import MarkovSpec, Transition
from maint_plugins.markov.study import Study
from maintcli.numerics import Array, stationary
from maintcli.plugin import Context, counted, quoted
from maintcli.records import Log
from maintcli.results import Cell, Column, Estimate, Metric, Table

DRAWS, _CELLS_DRAWN, _FEWEST_DRAWS = 4000, 4_000_000, 200
METHOD = (
    "Each rate is the count of its transition in the log over the time spent in its state. Intervals come from "
    "solving the chain again with rates drawn as those counts allow."
)


def as_typed(spec: MarkovSpec, log: Log) -> MarkovSpec:
    """The same table, with the log's transitions, and states spelt as in the log."""
    spelt = {
        name: log.states[place]
        for name in (*spec.up, *spec.states, spec.initial or "")
        if (place := log.position(name)) is not None and log.cycle[place]
    }
    transitions = [
        Transition.model_construct(
            source=log.states[i], target=log.states[j], mean_time=float(log.exposure[i] / log.counts[i, j])
        )
        for i, j in _ways(log)
    ]
    changes = {
        "transitions": transitions,
        "up": [spelt[name] for name in spec.up if name in spelt],
        "initial": spelt.get(spec.initial or ""),
        "states": {spelt[name]: state for name, state in spec.states.items()},
    }
    return spec.model_copy(update=changes)


def tables(log: Log, unit: str) -> dict[str, Table]:
    rates: list[dict[str, Cell]] = []
    for i, j in _ways(log):
        count, time = int(log.counts[i, j]), float(log.exposure[i])
        low, high = special.gammaincinv([count, count + 1], [0.025, 0.975]) / time
        rate = Estimate(count / time, float(low), float(high))
        rates.append({"from": log.states[i], "to": log.states[j], "count": count, "time": time, "rate": rate})
    columns = [Column("from", "From", style="text"), Column("to", "To", style="text"), Column("count", "Count")]
    columns += [Column("time", "Time in the first", unit), Column("rate", "Rate", f"per {unit}")]
    tests: list[dict[str, Cell]] = [
        {
            "state": name,
            "exponential": "cannot tell" if p is None else "no" if name in log.not_exponential() else "plausible",
            "p": p,
        }
        for name, p in zip(log.states, log.constant_rate_p, strict=True)
    ]
    asked = [
        Column("state", "State", style="text"),
        Column("exponential", "Exponential", style="text"),
        Column("p", "p", style="p_value"),
    ]
    return {
        "rates": Table("The rates from the log", columns, rates, "Intervals are exact for a Poisson count."),
        "exponential": Table(
            "Are the stays exponential?", asked, tests, "The verdicts allow for the number of states."
        ),
    }


def cautions(log: Log) -> Iterator[str]:
    if states := log.not_exponential():
        yield (
            f"Stays in {quoted(states)} are not exponential. Long-run figures hold all the same, but their intervals "
            "and the figures over time do not. semimarkov takes the stays as they are."
        )
    if (changes := log.counts.sum()) < 60:
        yield f"The log holds only {counted(changes, 'change')}: the rates are rough, and their form is barely tested."


def with_intervals(
    metrics: dict[str, Metric], study: Study, log: Log, context: Context, horizon: float | None
) -> dict[str, Metric]:
    """From rates drawn as their counts allow. Figures from the start keep no interval."""
    chain, counts = study.chain, np.array([log.counts[way] for way in _ways(log)])
    draws = max(min(DRAWS, _CELLS_DRAWN // chain.arcs.size**2), _FEWEST_DRAWS)
    factors = np.random.default_rng(context.seed).gamma(counts, 1 / counts, (draws, len(counts)))
    arcs = replace(chain.arcs, rate=chain.arcs.rate * factors)
    rates, up = arcs.matrix(), chain.up
    probability = stationary(rates)
    drawn = {name: reward.rate(arcs, probability) for name, reward in chain.rewards.items()}
    if "profit" in study.sensitivity.value:
        drawn["profit"] = drawn["revenue"] - drawn.get("cost", 0.0)
    for name in [name for name in drawn if f"{name}_rate" in metrics]:
        drawn[f"{name}_rate"], drawn[name] = drawn[name], drawn[name] * (horizon or 1.0)
    if study.frequency:
        frequency = drawn["failure_frequency"] = (probability[:, up] * rates[:, up][:, :, ~up].sum(2)).sum(1)
        drawn |= {"mean_up": drawn["availability"] / frequency, "mean_down": drawn["unavailability"] / frequency}
        leaving = np.eye(up.sum()) * rates[:, up].sum(2)[:, None] - rates[:, up][:, :, up]
        if up[chain.start]:
            drawn["mttf"] = np.linalg.inv(leaving).sum(2)[:, up[: chain.start].sum()]
    found = {name: _bounded(metric, drawn[name]) if name in drawn else metric for name, metric in metrics.items()}
    return found | {
        "exponential_p": Metric(log.exponential_p, "Stays are exponential (p)", style="p_value", detail=True)
    }


def _bounded(metric: Metric, drawn: Array) -> Metric:
    low, high = np.quantile(drawn, [0.025, 0.975]).tolist()
    return replace(metric, low=min(low, metric.value or 0.0), high=max(high, metric.value or 0.0))


def _ways(log: Log) -> list[tuple[int, int]]:
    return list(zip(*(part.tolist() for part in np.nonzero(log.counts * np.outer(log.cycle, log.cycle))), strict=True))
