"""Running the analyses of a plan, and then those that each scenario touches."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from maintcli.errors import AnalysisError, InputError, dotted
from maintcli.plugin import Context
from maintcli.results import Input, Result, Run, Scenario
from maintcli.runner import inputs, requirements, scenarios, shape
from maintcli.runner.jobs import Job
from maintcli.runner.planning import Plan
from maintcli.runner.scenarios import Variant
from maintcli.wording import quoted
from maintcli.workers import Local, Workers, cores


@dataclass(frozen=True)
class _Means:
    workers: Workers
    jobs: int
    progress: Callable[[str, float | None], None]
    on_error: Callable[[Exception], None] | None


def run(
    plan: Plan,
    jobs: int | None = None,
    on_error: Callable[[Exception], None] | None = None,
    progress: Callable[[str, float | None], None] = Context.progress,
    workers: Workers | None = None,
) -> Run:
    """An analysis that fails is recorded as failed, and the others run. One that refuses raises InputError."""
    means = _Means(workers or Local(jobs or cores()), jobs or cores(), progress, on_error)
    base = plan.base
    try:
        results = _results(base.jobs, means)
        requirements.check(plan.demands, results)
        variants = {name: _scenario(plan, variant, results, means) for name, variant in plan.variants.items()}
    except InputError as error:
        raise plan.case.refusal(error.faults) from None
    idle = [name for name, scenario in variants.items() if not scenario.rerun and not base.left_out]
    return Run(
        case=base.settings.model_dump() | {"title": base.settings.title or plan.case.path.stem},
        provenance=replace(plan.provenance, unused=tuple(map(dotted, unused(plan)))),
        analyses=results,
        requirements=tuple(requirements.judge(demand, results) for demand in plan.demands),
        scenarios=variants,
        warnings=(
            *case_warnings(plan),
            *(f'The scenario "{name}" changes nothing that an analysis uses.' for name in idle),
        ),
        records=base.records,
        plant=tuple(
            Input(dotted(key), inputs.in_one_line(part, base.settings.time_unit))
            for key, part in base.context.plant.sections()
        ),
    )


def unused(plan: Plan) -> list[tuple[str, str]]:
    """The parts of the plant that no analysis asked for, in the base case or a scenario."""
    studies = [plan.base, *(variant.study for variant in plan.variants.values())]
    if plan.base.left_out or any(isinstance(job.work, Exception) for job in plan.base.jobs):
        return []
    used = {key for study in studies for job in study.jobs for key in job.context.plant.used()}
    return [key for key, _ in plan.base.context.plant.sections() if key not in used]


def case_warnings(plan: Plan) -> Iterator[str]:
    yield from plan.case.warnings
    if names := [name for heading, name in unused(plan) if heading == "components"]:
        yield f"No analysis covers {quoted(names)}. A component counts only if it is in a system's blocks."


def describe(error: Exception) -> str:
    if isinstance(error, AnalysisError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Make the model smaller."
    return f"{type(error).__name__}: {error} (a fault in the plugin; --debug shows where)"


def _scenario(plan: Plan, variant: Variant, base: Mapping[str, Result], means: _Means) -> Scenario:
    before = {job.id: job for job in plan.base.jobs}
    touched = [job for job in variant.study.jobs if job.id not in before or not scenarios.is_same(job, before[job.id])]
    try:
        fresh = _results(touched, means)
    except InputError as error:
        raise InputError(*map(variant.own, error.faults)) from None
    results = {job.id: fresh.get(job.id) or base[job.id] for job in variant.study.jobs}
    return Scenario(
        note=variant.keys.note,
        investment=variant.keys.investment,
        overrides=tuple(override.text for _, override in variant.changes),
        rerun=tuple(fresh),
        analyses=results,
        requirements=tuple(requirements.judge_again(demand, base, results) for demand in plan.demands),
        savings=scenarios.savings(base, fresh, variant.study),
        records=tuple(source for source in variant.study.records if source not in plan.base.records),
    )


def _results(jobs: Sequence[Job], means: _Means) -> dict[str, Result]:
    results, faults = {}, []
    for job in jobs:
        try:
            results[job.id] = _result(
                job, replace(job.context, jobs=means.jobs, workers=means.workers, progress=means.progress)
            )
        except InputError as error:
            faults += [fault.under(job.plugin, job.name) for fault in error.faults]
        except Exception as error:
            results[job.id] = Result(title=job.id, records=job.records, error=describe(error))
            if means.on_error:
                means.on_error(error)
    if faults:
        raise InputError(*faults)
    return results


def _result(job: Job, context: Context) -> Result:
    if isinstance(job.work, Exception):
        raise job.work
    analysis, spec = job.work
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        try:
            result = analysis.run(spec, context)
        except SystemExit:
            raise AnalysisError(f"The plugin {job.plugin} tried to end the program.") from None
    if flaw := shape.flaw(result):
        raise AnalysisError(f"The plugin {job.plugin} returned a malformed result: {flaw}.")
    raised = dict.fromkeys(f"The computation reported: {warning.message}" for warning in caught)
    failed = [
        f'The check "{c.name}" failed, so do not rely on this result. {c.detail}' for c in result.checks if not c.passed
    ]
    return replace(
        result,
        title=spec.title or (f"{job.name}: {result.title}" if result.title else job.id),
        records=job.records,
        inputs=tuple(inputs.of(spec, context.time_unit)),
        warnings=(*failed, *job.warnings, *result.warnings, *raised),
    )
