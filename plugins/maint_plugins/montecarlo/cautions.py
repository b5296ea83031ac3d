"""The checks, assumptions and warnings of a result."""

import math
from collections.abc import Iterator

from maint_plugins.montecarlo import estimates
from maint_plugins.montecarlo.engine.records import HALF_STOPS
from maint_plugins.montecarlo.estimates import OBJECTIVE_METRIC, half_width
from maint_plugins.montecarlo.study import MOST_WORK, Outcome, Study
from maint_plugins.montecarlo.words import LABELS, Words, style
from maintcli.plugin import estimated, limits, percent, quantity, quoted
from maintcli.results import Check

FEW_STOPS = 100
_AIMS = {
    "net": "the net result: benefit, less cost, less the benefit lost while down. That counts downtime twice",
    "profit": "the profit: benefit less cost",
    "cost": "the cost, with no value put on up time",
    "availability": "the availability, whatever it costs",
}


def checks(study: Study, outcome: Outcome, words: Words) -> Iterator[Check]:
    sample, limit = outcome.sample, estimates.rare_limit(len(outcome.sample))
    if not study.spec.horizon:
        detail = (
            f"Downtime, cost and failures in the two halves of the time watched differ by at most "
            f"{quantity(estimates.drift(sample), digits=2)} standard errors; {quantity(limit, digits=2)} are allowed."
        )
        yield Check("Settled", not study.drifts, detail)
    if study.has_choice and (searched := study.candidates.get(outcome.chosen)):
        first, fresh = (estimates.mean_of(study.valuation.merit(runs)) for runs in (searched, sample))
        error = math.hypot(half_width(first), half_width(fresh)) / 1.96 + 1e-9 * abs(fresh.value)
        apart = abs(first.value - fresh.value) / error if error else 0.0
        detail = (
            f"The objective of this plan in the search, and on fresh random numbers, differ by {apart:.1f} standard "
            f"errors; {quantity(limit, digits=2)} are allowed."
        )
        yield Check("Confirmed", apart <= limit, detail)
    if study.theory and (exact := study.theory.figures(outcome.chosen)):
        metric = OBJECTIVE_METRIC[words.objective]
        figure = study.valuation.figures(sample)[metric]
        assert figure
        agrees = abs(figure.value - exact[metric]) <= limit * half_width(figure) / 1.96 + 1e-6 * abs(exact[metric])
        theory = percent(exact[metric]) if metric == "availability" else quantity(exact[metric], words.unit(metric), 7)
        detail = (
            f"{LABELS[metric]} of this plan: {theory} in theory, "
            f"{estimated(figure, words.unit(metric), style(metric))} simulated."
        )
        yield Check("Renewal-reward theory", agrees, detail)


def assumptions(study: Study, outcome: Outcome | None, words: Words) -> Iterator[str]:
    spec, window = study.spec, study.window
    if outcome:
        start = "from new" if spec.horizon else f"after a warm-up of at least {words.time(window.warm_up, 3)}"
        yield (
            f"{len(outcome.sample):,} independent runs of {words.time(window.length)} each, {start}. A ± gives the "
            "95 % interval of the simulation; it does not cover errors in the input."
        )
    if spec.plans:
        yield f"Plans are judged by {_AIMS[words.objective]}."
        yield "Planned work makes a unit as new, takes no repair crew or spare, and passes over units under repair."
    order = (
        "in the order of the components, leaving a later one for an earlier"
        if spec.queue == "priority"
        else "first come, first served"
    )
    yield f"Repairs at a time: {spec.crews:,}, {order}." if spec.crews else "No repair waits for a crew."
    if sum(component.count for component in study.system.components.values()) > 1:
        yield f"While the system is down, the working units {'rest' if spec.halt_when_down else 'go on ageing'}."


def warnings(study: Study, outcome: Outcome | None, words: Words) -> Iterator[str]:
    if wearing := study.pace.wearing_for_ever(study.unplanned):
        names = quoted(wearing)
        lost = "its figures and the gain over it are" if outcome else "the figures are"
        yield (
            f"Running to failure has no long run: no repair makes {names} younger, so the failure rate never settles, "
            f"and {lost} not defined. Give a horizon to get them."
        )
    if outcome:
        yield from _about_effort(study, outcome)
        yield from _about_cost_alone(study, outcome)
        yield from _about_rare_stops(study, outcome)
        yield from _about_edges(study, outcome, words)


def _about_effort(study: Study, outcome: Outcome) -> Iterator[str]:
    if not study.long_enough:
        yield (
            "Some parts of this plant are so much slower than others that the warm-up was cut short. The "
            "figures may lean toward a young plant."
        )
    if study.precision and (reached := study.achieved(outcome.sample)) > study.precision:
        yield (
            f"The work stopped at its limit of {quantity(MOST_WORK)} events or {limits.REPLICATIONS:,} runs, with a "
            f"precision of {percent(reached)} where {percent(study.precision)} was asked for."
        )


def _about_cost_alone(study: Study, outcome: Outcome) -> Iterator[str]:
    up = study.valuation.figures(outcome.sample)["availability"]
    if study.has_choice and study.valuation.objective == "cost" and up and up.value < 0.7:
        yield (
            f"The objective cost puts no value on up time, and the system is up only {percent(up.value)} of it. "
            'Give a benefit, or set objective = "availability".'
        )


def _about_rare_stops(study: Study, outcome: Outcome) -> Iterator[str]:
    stops = int(outcome.sample.column(HALF_STOPS).sum())
    if stops >= FEW_STOPS or study.certain:
        return
    if stops:
        yield (
            f"Only {stops} stops of the system were seen, so its downtime is known but roughly. koon "
            "or markov can compute rare failures."
        )
    elif study.valuation.figures(outcome.sample)["mean_up"]:
        yield (
            "No stop of the system was seen. Its availability and mean up time are given as bounds, for "
            "stops as long as its longest mean repair."
        )


def _about_edges(study: Study, outcome: Outcome, words: Words) -> Iterator[str]:
    for name, choice, time in zip(study.spec.plans, study.choices, outcome.chosen, strict=True):
        if len(choice.times) > 1 and time in (choice.times[0], choice.times[-1]):
            side = "shorter" if time == choice.times[0] else "longer"
            yield (
                f'The best interval of "{name}", {words.time(time)}, is at the edge of those '
                f"tried. A {side} one may be better still."
            )
