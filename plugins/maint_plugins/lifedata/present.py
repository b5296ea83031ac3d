"""From a [lifedata.NAME] table to its Result."""

from collections.abc import Iterator
from operator import attrgetter

from maint_plugins.lifedata import charts, findings
from maint_plugins.lifedata.spec import LifedataSpec
from maint_plugins.lifedata.study import Study, b10, estimate, mean, recomputed
from maintcli.plant import Fit, fit_cautions, fit_records, ranked_fits
from maintcli.plugin import Context, quantity
from maintcli.results import Cell, Check, Column, Metric, Result, Table

_PARAMETERS = {
    "exponential": {},
    "weibull": {"shape": "Weibull shape", "scale": "Weibull scale"},
    "gamma": {"shape": "Gamma shape", "scale": "Gamma scale"},
    "lognormal": {"mu": "Mean of the logarithm", "sigma": "Standard deviation of the logarithm"},
    "normal": {"sd": "Standard deviation"},
}
METHOD = (
    "Each family is fitted by maximum likelihood. A failure counts by its density, or by the chance of its interval; "
    "a unit that still runs, by the chance of lasting so long; one that entered late, given that it had lasted until "
    "then. Families are ranked by AICc. The 95 % intervals come from the {}, and hold if the family is right. "
    "Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998)."
)


def analyse(spec: LifedataSpec, context: Context) -> Result:
    unit, chosen = context.time_unit, fit_records(spec.data, spec.dist)
    study = Study(chosen, *ranked_fits(chosen.data))
    tables = {"fits": _fits(study, unit)} | ({"failed": _failed(chosen, spec.times, unit)} if spec.times else {})
    return Result(
        title=f"lifetimes, {chosen.family} fit",
        metrics=_metrics(chosen, unit),
        tables=tables,
        charts=tuple(charts.draw(study, unit)),
        findings=tuple(findings.sentences(study, unit)),
        checks=tuple(_checks(chosen)),
        assumptions=(
            "The units are alike and independent, and each row is a life from new or from a full renewal.",
            "A unit that did not fail was not taken out because it was about to.",
            f"Intervals are 95 %, by the {chosen.interval_method}. They do not cover the choice of the family.",
        ),
        warnings=(*fit_cautions(chosen, unit), *findings.cautions(study)),
        method=METHOD.format(chosen.interval_method),
    )


def _metrics(found: Fit, unit: str) -> dict[str, Metric]:
    metrics = {
        "b10": Metric.of(estimate(found, b10), "Age at which 10 % have failed", unit, headline=True),
        "mean": Metric.of(estimate(found, mean), "Mean life", unit, headline=True),
    }
    for name, label in _PARAMETERS[found.family].items():
        figure = estimate(found, attrgetter(name))
        metrics[name] = Metric.of(figure, label, unit if name in ("scale", "sd") else "", headline=name == "shape")
    if found.family == "exponential":
        metrics["rate"] = Metric.of(estimate(found, lambda each: 1 / each.mean_time), "Failure rate", f"per {unit}")
    return metrics | {
        "failures": Metric(int(found.data.failures), "Failures"),
        "units": Metric(int(found.data.units), "Units"),
        "log_likelihood": Metric(found.log_likelihood, "Log-likelihood"),
    }


def _fits(study: Study, unit: str) -> Table:
    rows: list[dict[str, Cell]] = [
        {
            "dist": found.family,
            "aicc": found.aicc,
            "behind": study.behind(found),
            "log_likelihood": found.log_likelihood,
            "b10": b10(found.distribution),
            "mean": mean(found.distribution),
            "parameters": found.distribution.describe(unit).partition(", ")[2],
        }
        for found in study.fits
    ]
    columns = [
        Column("dist", "Family", style="text"),
        Column("parameters", "Parameters", style="text"),
        Column("aicc", "AICc"),
        Column("behind", "Above the best", json_only=True),
        Column("log_likelihood", "Log-likelihood", json_only=True),
        Column("b10", "10 % failed", unit),
        Column("mean", "Mean", unit),
    ]
    missing = "".join(f" No {family} fit: {why[0].lower()}{why[1:]}" for family, why in study.unfitted.items())
    return Table(
        "The families, best first", columns, rows, f"A lower AICc is better; 2 or less decides nothing.{missing}"
    )


def _failed(found: Fit, times: list[float], unit: str) -> Table:
    def row(time: float) -> dict[str, Cell]:
        return {"time": time, "probability": estimate(found, lambda each: float(each.tails(time)[1]))}

    columns = [Column("time", "Age", unit), Column("probability", "Failed by then", style="probability")]
    return Table("Failures by age", columns, list(map(row, times)))


def _checks(found: Fit) -> Iterator[Check]:
    gap = abs(recomputed(found) - found.log_likelihood)
    allowed = 1e-6 * (found.data.failures + abs(found.log_likelihood))
    # A unit that the fit makes all but impossible leaves the plain formulas no digits.
    if gap < float("inf"):
        detail = f"From the reported parameters it comes out the same, to within {quantity(gap, digits=1)}."
        yield Check("Likelihood", gap <= allowed, detail)
