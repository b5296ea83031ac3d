"""From a [koon.NAME] table to its Result."""

from collections.abc import Iterator

import numpy as np

from maint_plugins.koon import charts, diagram, findings, layers, polynomial, sampling, tables
from maint_plugins.koon.findings import down
from maint_plugins.koon.layers import TooLarge
from maint_plugins.koon.spec import KoonSpec, components_under
from maint_plugins.koon.study import Study
from maintcli.plant import Empirical, Fixed
from maintcli.plugin import Context, Fault, InputError, quantity, quoted, short_of_one
from maintcli.results import Check, Metric, Result

METHOD = (
    "The structure is solved exactly: k-out-of-n blocks by counting, and shared members and networks by a binary "
    "decision diagram. The chances of working and of failing are carried apart, so that small ones keep their digits. "
    "Source: Madarász and Bányai's study of k-out-of-n materials handling systems."
)


def analyse(spec: KoonSpec, context: Context) -> Result:
    try:
        study = Study(context.plant.system(spec.system), spec.time, spec.target)
        every_table = dict(tables.every(study, context))
    except TooLarge:
        cause = (
            f'"{spec.system}" is too large or too interwoven to solve exactly: its decision diagram would pass the '
            f"limit of {diagram.MOST_STEPS:,} steps to build, or of {layers.MOST_BRANCHES:,} branches."
        )
        cure = "Group what is independent into blocks of its own, share fewer members, or simulate it with montecarlo."
        raise InputError(Fault(cause, cure, ("system",))) from None
    return Result(
        title="reliability",
        metrics=dict(_metrics(study, context)),
        tables={name: table for name, table in every_table.items() if table.rows},
        charts=tuple(charts.draw(study, context)),
        findings=tuple(findings.sentences(study, context)),
        checks=tuple(_checks(study, context)),
        assumptions=tuple(_assumptions(study)),
        warnings=tuple(_warnings(spec, study, "polynomial" in every_table)),
        method=METHOD,
    )


def _metrics(study: Study, context: Context) -> Iterator[tuple[str, Metric]]:
    unit = context.time_unit
    if study.chances is not None:
        over = f" over {quantity(study.time, unit)}" if study.ages else ""
        works = short_of_one(study.chances[1], study.can_fail(study.states))
        yield "reliability", Metric(works, f"Reliability{over}", style="probability", headline=True)
        fails = down(study.chances)
        yield "unreliability", Metric(fails, f"Chance of failing{over}", style="probability", headline=not study.ages)
    if study.ages:
        yield "mttf", Metric(study.mttf, "Mean time to failure", unit, headline=study.mttf is not None)
        yield "b10", Metric(study.b10, "Time until 10 % have failed (B10)", unit, headline=study.time is None)
    if study.time:
        label = f"Failure rate at {quantity(study.time, unit)}"
        yield "hazard", Metric(_hazard(study, study.time), label, f"per {unit}")
    if any(component.repair for component in study.members.values()):
        yield from _with_repair(study)
    if study.target:
        yield from _for_target(study, unit)


def _with_repair(study: Study) -> Iterator[tuple[str, Metric]]:
    works = fails = None
    if study.long_run:
        shares = study.long_run[study.root][:, 0]
        works, fails = short_of_one(shares[1], study.can_fail(study.long_run)), down(shares)
    yield "availability", Metric(works, "Availability", style="probability", headline=bool(study.long_run))
    yield "unavailability", Metric(fails, "Unavailability", style="probability")


def _for_target(study: Study, unit: str) -> Iterator[tuple[str, Metric]]:
    needed, pool = study.required_reliability, study.main_pool
    label = "Unit reliability for the target"
    yield "required_reliability", Metric(needed, label, style="probability", headline=needed is not None)
    count = study.required_counts[pool.part] if pool else None
    label = f'Units of "{pool.name}" for the target' if pool else "Units for the target"
    yield "required_count", Metric(count, label, headline=count is not None)
    if study.ages:
        yield "time_at_target", Metric(study.time_at_target, "Time for which the target holds", unit)


def _hazard(study: Study, time: float) -> float | None:
    if any(
        component.life == Fixed(time) or isinstance(component.life, Empirical) for component in study.members.values()
    ):
        return None
    hazard = float(study.survival.hazard(np.array([time]))[0])
    return hazard if np.isfinite(hazard) else None


def _checks(study: Study, context: Context) -> Iterator[Check]:
    wrong, working = sampling.disagreements(study, context.seed)
    detail = (
        f"The decision diagram and the blocks as written disagree in {wrong} of {sampling.TRIALS} random states of "
        f"the units; the system was up in {working} of them."
    )
    yield Check("Structure", wrong == 0, detail)
    if study.cut_sets and len(listed := study.cut_sets.listed):
        chances = np.exp([cut.log_probability for cut in listed])
        failing = float(study.states[study.root][0, 0])
        complete = len(listed) == study.cut_sets.total
        most = min(1.0, float(chances.sum())) if complete else 1.0
        detail = (
            f"The chance of being down, {quantity(failing)}, must lie between that of the most probable cut set, "
            f"{quantity(float(chances[0]))}, and {f'their sum, {quantity(most)}' if most < 1 else '1'}."
        )
        yield Check("Bounds", chances[0] * (1 - 1e-8) - 1e-290 <= failing <= most * (1 + 1e-8) + 1e-290, detail)


def _assumptions(study: Study) -> Iterator[str]:
    shared = ", but for the common causes given" if any(c.common_cause for c in study.members.values()) else ""
    yield f"Units fail independently of each other{shared}. A unit either works or has failed."
    if study.ages:
        yield "For the reliability and the time to failure, all units are new at time zero and none is repaired."
    if study.ages and study.mttf is None:
        yield "A fixed reliability is the same at every time, so the system has no mean time to failure."
    if study.long_run:
        yield "For the availability, every failed unit is repaired at once, as new, while the others go on ageing."
    if study.has_standby:
        yield "In a cold standby, waiting members do not age, take over in the order listed, and never fail to start."


def _warnings(spec: KoonSpec, study: Study, has_polynomial: bool) -> Iterator[str]:
    if spec.time is not None and not study.ages:
        yield "The time has no effect: every component has a fixed reliability, and none a life."
    if any(component.repair for component in study.members.values()) and not study.long_run:
        lacking = quoted(study.unrepaired)
        why = f"a life or a repair time is missing for {lacking}" if lacking else study.availability_obstacle
        cure = "" if lacking else " Use markov if all times are exponential, or else montecarlo."
        yield f"There is no availability, and the key repair has no effect, because {why}.{cure}"
    for gate in study.system.standbys:
        if components_under(gate, study.system)[0].life is None:
            yield f'The standby of "{gate.name}" has no effect: a fixed reliability is the same waiting or running.'
    if study.chances is not None and not study.chances[0] and study.can_fail(study.states):
        yield "The chance of failing is too small for a computer's numbers (below 1e-305), and is given as 0."
    if study.cut_sets is None:
        yield "The minimal cut sets of this system would take too long to find, and are left out."
    if any(item.fussell_vesely is None and item.criticality is not None for item in study.importance):
        yield "The exact Fussell-Vesely importance would take too long for some components, and is left out for them."
    if tables.has_polynomial(study) and not has_polynomial:
        limits = f"{polynomial.MOST_UNITS} units, or {polynomial.MOST_VOTERS:,} in one k-out-of-n block"
        yield f"The polynomial is left out: it is given for up to {limits}."
