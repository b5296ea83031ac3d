"""{ dist = ..., data = RECORDS }: a distribution from the user's own lifetimes."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from maintcli.errors import InputError, refusal
from maintcli.fields import Folded, Section
from maintcli.numerics import Array, survival_curve
from maintcli.plant.distributions import Distribution, Empirical, Normal, Uniform
from maintcli.plant.fitting import FAMILIES, Fit, obstacle, ranked_fits
from maintcli.records import LifetimeRecords, Lifetimes, ValueRecords
from maintcli.records.files import Files
from maintcli.validation import validated
from maintcli.wording import counted, percent, quantity

FEW_FAILURES = 20
FEW_VALUES = 50
MOST_STEPS = 4000
# In standard errors of the Kaplan-Meier curve: chance seldom takes a right model so far from it.
POOR_FIT = 4.0


class _Times(Section):
    dist: Annotated[Literal["best", "empirical", "exponential", "weibull", "lognormal", "gamma", "normal"], Folded] = (
        "best"
    )
    data: LifetimeRecords


class _Values(Section):
    dist: Annotated[
        Literal["best", "empirical", "exponential", "weibull", "lognormal", "gamma", "normal", "uniform"], Folded
    ] = "best"
    data: ValueRecords


def of_times(table: object, unit: str, files: Files) -> Distribution:
    keys = validated(_Times, table, unit, files)
    if keys.dist == "empirical":
        distribution, few = _empirical(keys.data), keys.data.data.failures < FEW_FAILURES
        doubts = ["These few times are taken as the only ones possible."] if few else []
    else:
        found = fit_records(keys.data, keys.dist)
        distribution, doubts = found.distribution, list(_as_exact(found, unit))
    files.add_to_last(f"The distribution from these: {distribution.describe(unit)}.", doubts)
    return distribution


def of_values(table: object, unit: str, files: Files) -> Distribution:
    keys = validated(_Values, table, unit, files)
    sample = keys.data.data
    if len(np.unique(sample)) < 3:
        raise refusal(f"{keys.data.file} has fewer than three different values.", "Type the distribution.", ("data",))
    distribution = _of_sample(sample, keys.dist, keys.data.file)
    few = len(sample) < FEW_VALUES
    doubts = [f"The distribution rests on {len(sample)} values, and is taken as exact."] if few else []
    files.add_to_last(f"The distribution from these: {distribution.describe('')}.", doubts)
    return distribution


def _of_sample(sample: Array, name: str, file: str) -> Distribution:
    if name == "empirical":
        values, counts = np.unique(sample, return_counts=True)
        return Empirical(tuple(values.tolist()), tuple((counts / len(sample)).tolist()))
    if name == "uniform":
        unseen = np.ptp(sample) / (len(sample) - 1)
        return Uniform(float(sample.min() - unseen), float(sample.max() + unseen))
    if name == "normal" or (name == "best" and sample.min() <= 0):
        return Normal(float(sample.mean()), float(sample.std()))
    fits = ranked_fits(Lifetimes.of(sample), FAMILIES if name == "best" else [name])[0] if sample.min() > 0 else []
    if not fits:
        raise refusal(
            f"No {name} distribution fits {file}: it takes only values above zero.", 'Use "normal".', ("dist",)
        )
    return fits[0].distribution


def fit_records(records: LifetimeRecords, name: str) -> Fit:
    """The fit of the family `name`, or the "best". Raises InputError, under the key `data`, if there is none."""
    if reason := obstacle(records.data, name):
        raise undetermined(records, name, reason)
    fits, reasons = ranked_fits(records.data, FAMILIES if name == "best" else [name])
    if not fits:
        raise undetermined(records, name, next(iter(reasons.values())))
    return fits[0]


def undetermined(records: LifetimeRecords, name: str, reason: str) -> InputError:
    cure = "Add records, or type the distribution."
    if name != "exponential" and not obstacle(records.data, "exponential"):
        cure = 'Add records. If you can assume that age does not matter, dist = "exponential" needs only a mean.'
    family = "" if name == "best" else f" {name}"
    return refusal(f"{records.file} determines no{family} distribution. {reason}", cure, ("data",))


def _empirical(records: LifetimeRecords) -> Distribution:
    data = records.data
    if not data.failures:
        raise undetermined(records, "empirical", "No unit has failed.")
    curve = survival_curve(data.low, data.high, data.count, data.entry)
    if data.has_intervals or curve.survival[-1] > 1e-12:
        known = "Some failures are known only to lie in an interval." if data.has_intervals else ""
        cause = known or f"It does not tell how long the last {percent(curve.survival[-1])} of units last."
        raise refusal(f"{records.file} gives no whole distribution. {cause}", 'Fit a family: dist = "best".', ("dist",))
    times, masses = curve.times[curve.masses > 0], curve.masses[curve.masses > 0]
    if len(times) > MOST_STEPS:
        # Neighbours share their mean, which keeps that of the whole.
        group = np.unique(np.arange(len(times)) * MOST_STEPS // len(times), return_inverse=True)[1]
        times = np.bincount(group, times * masses) / np.bincount(group, masses)
        masses = np.bincount(group, masses)
    return Empirical(tuple(times.tolist()), tuple((masses / masses.sum()).tolist()))


def misfit(found: Fit) -> tuple[float, float]:
    """The largest gap between the fit and the data's own curve: in standard errors, and as a share of units."""
    data = found.data
    curve = survival_curve(data.low, data.high, data.count, data.entry)
    model = found.distribution.tails(curve.times)[0] / found.survival_at_entry
    before = np.append(1.0, curve.survival[:-1])
    gaps = np.maximum(np.maximum(curve.survival - model, model - before), 0)
    if data.has_intervals:
        gaps = np.maximum(gaps - curve.masses, 0)
    errors = np.maximum(curve.error, np.sqrt(np.abs(model * (1 - model)) / data.units)) + 1 / data.units
    errors[curve.survival <= 0] = np.inf
    return float((gaps / errors).max()), float(gaps[(gaps / errors).argmax()])


def fit_cautions(found: Fit, unit: str) -> Iterator[str]:
    data, distribution = found.data, found.distribution
    oldest = _oldest(data)
    if (unseen := float(distribution.tails(oldest)[0])) > 0.25:
        yield (
            f"No unit was seen beyond {quantity(oldest, unit)}, which the fit expects {percent(unseen)} to outlast. "
            "The mean, and all figures for greater ages, rest on the form of the distribution and not on the data."
        )
    errors, share = misfit(found)
    if errors > POOR_FIT and share > 0.01:
        yield (
            f"The {found.family} distribution fits poorly: it misses the observed share of failures by "
            f"{percent(share)} "
            "of all units. Several failure modes or kinds of unit may be mixed; the key where can separate kinds."
        )


def _as_exact(found: Fit, unit: str) -> Iterator[str]:
    """What an analysis that takes the fit for the truth must say."""
    if found.data.failures < FEW_FAILURES:
        means = [each.mean_time for each in found.plausible]
        yield (
            f"The fit rests on {counted(found.data.failures, 'failure')}, and the results take it as exact. Its mean "
            f"may be anywhere from {quantity(min(means), unit, 3)} to {quantity(max(means), unit, 3)} (95 %)."
        )
    yield from fit_cautions(found, unit)


def _oldest(data: Lifetimes) -> float:
    return float(np.where(data.high < np.inf, data.high, data.low).max())
