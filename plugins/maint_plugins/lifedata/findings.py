"""What the fit means for maintenance."""

from collections.abc import Iterator

from maint_plugins.lifedata.study import CLOSE, Study, b10, estimate, mean
from maintcli.plugin import counted, listing, percent, quantity
from maintcli.results import Estimate, Finding

_MEANING = {
    "wears out": "It wears out: the older a unit, the more often it fails. Planned replacement can pay, if a failure "
    "costs more than a planned stop; montecarlo finds the interval.",
    "fails at random": "It fails at random: age makes little or no difference, so replacing units by age gains little.",
    "fails early": "It fails early: young units fail more often than old ones, so replacing by age does harm. Look at "
    "fitting, running-in and the quality of parts, or at whether unlike units are mixed.",
    "cannot tell": "The records cannot tell whether it wears out, fails at random or fails early.",
}


def sentences(study: Study, unit: str) -> Iterator[Finding]:
    chosen = study.chosen
    basis = f" The Weibull shape is {_between(study.shape)}; 1 means that age does not matter." if study.shape else ""
    if study.ageing == "cannot tell" and study.shape and not study.shape.low < 1 < study.shape.high:
        basis += (
            f" It leans to {'wear' if study.shape.value > 1 else 'early failure'}, but too few have failed to trust "
            "that."
        )
    weibull = study.of("weibull")
    if weibull and study.fits[0].family == "lognormal" and study.behind(weibull) > 3 * CLOSE:
        basis += " A lognormal fits clearly better, and under it the failure rate first rises and then falls."
    yield Finding(_MEANING[study.ageing] + basis)
    yield Finding(
        f"One unit in ten has failed by {_between(estimate(chosen, b10), unit)}, and the mean life is "
        f"{_between(estimate(chosen, mean), unit)}. This rests on {counted(chosen.data.failures, 'failure')} among "
        f"{counted(chosen.data.units, 'unit')}."
    )
    rivals = [found for found in study.fits if study.behind(found) < CLOSE]
    if chosen.family in [found.family for found in rivals] and len(rivals) > 1:
        means, tenths = ([figure(found.distribution) for found in rivals] for figure in (mean, b10))
        yield Finding(
            f"The records fit the {listing(found.family for found in rivals)} distributions about equally well. Among "
            f"these the mean life is {_span(means, unit)}, and the age for one failure in ten {_span(tenths, unit)}."
        )


def cautions(study: Study) -> Iterator[str]:
    chosen, best = study.chosen, study.fits[0]
    if study.behind(chosen) > 2 * CLOSE:
        yield (
            f"The {best.family} distribution fits clearly better than the {chosen.family} that the case asks for: its "
            f'AICc is {quantity(study.behind(chosen), digits=2)} lower. Try dist = "best".'
        )
    if chosen.data.failures < 10:
        yield f"With {counted(chosen.data.failures, 'failure')}, the true 95 % intervals are somewhat wider than shown."
    if chosen.distribution.reaches_below_zero:
        below = percent(chosen.distribution.below_zero)
        yield f"The fit puts {below} of lives below zero. A Weibull or lognormal distribution has no such part."
    if not study.curve.settled:
        yield "The points in the charts are approximate: their estimate settles slowly. The fit does not use them."


def _between(figure: Estimate, unit: str = "") -> str:
    high = "no upper bound" if figure.high > 1e6 * abs(figure.value) else quantity(figure.high, unit, 3)
    return f"{quantity(figure.value, unit, 3)} (95 %: {quantity(figure.low, digits=3)} to {high})"


def _span(values: list[float], unit: str) -> str:
    low, high = quantity(min(values), digits=3), quantity(max(values), digits=3)
    return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"
