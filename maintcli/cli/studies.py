"""The commands that work on cases."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from maintcli.cli import exits, options

MOST_DIFFERENCES = 200


def run(
    case: options.CaseFile,
    report: options.Report = None,
    out: options.Out = Path("reports"),
    as_json: options.AsJson = False,
    only: options.Only = None,
    changes: options.Set = None,
    seed: options.Seed = None,
    strict: options.Strict = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    plugin: options.Plugin = None,
    disable: options.Disable = None,
    template: options.Template = None,
    debug: options.Debug = False,
) -> None:
    """Run the analyses of a case, and write reports."""
    from maintcli import runner
    from maintcli.case.overrides import Override
    from maintcli.cli import messages, output
    from maintcli.records.files import relative
    from maintcli.registry import Registry
    from maintcli.report import to_json, to_terminal

    with exits.on_error(debug):
        typed = (*(changes or ()), *([] if seed is None else [f"case.seed={seed}"]))
        with messages.plugins_aside():
            registry = Registry(plugin or (), disable or ())
            reports = output.reports(report or (), out, template, registry)
            plan = runner.prepare(case, only or (), list(map(Override.parse, typed)), registry)
            with output.hired(jobs, scheduler) as workers, messages.progress() as progress:
                result = runner.run(plan, jobs, messages.traceback if debug else None, progress, workers)
        if as_json:
            sys.stdout.write(to_json.render(result, relative(case, Path())))
        else:
            to_terminal.show(result)
        messages.troubles(result)
        if not as_json:
            to_terminal.show_summary(result)
        reports.keep(case, result)
        reports.write_each(result, case.stem, case)
        raise typer.Exit(reports.exit_code or output.exit_code([result], strict))


def check(
    case: options.CaseFile,
    only: options.Only = None,
    changes: options.Set = None,
    plugin: options.Plugin = None,
    disable: options.Disable = None,
    debug: options.Debug = False,
) -> None:
    """Validate a case and its records, and run no analysis."""
    from maintcli import runner
    from maintcli.case.overrides import Override
    from maintcli.cli import messages
    from maintcli.registry import Registry

    with exits.on_error(debug):
        overrides = [Override.parse(text) for text in changes or ()]
        plan = runner.prepare(case, only or (), overrides, Registry(plugin or (), disable or ()))
    jobs = plan.base.jobs
    for name, sources in (("The plant", plan.base.records), *((job.id, job.records) for job in jobs)):
        for source in sources:
            messages.say("\n  ".join((f"{name} reads {source.file}.", *source.notes)))
    for warning in (*runner.case_warnings(plan), *(f"{job.id}: {text}" for job in jobs for text in job.warnings)):
        messages.warning(warning)
    broken = {job.id: job.work for job in jobs if isinstance(job.work, Exception)}
    for name, error in broken.items():
        if debug:
            messages.traceback(error)
        messages.error(f"{name} cannot be checked. {runner.describe(error)}")
    if broken:
        raise typer.Exit(exits.FAILED)
    later = " The names of required metrics are checked when it runs." * bool(plan.demands)
    messages.say(f"{case} is valid. It asks for {', '.join(job.id for job in jobs)}.{later}")


def verify(
    result: Annotated[
        Path, typer.Argument(metavar="RESULT.json", help="A JSON result of maint run.", show_default=False)
    ],
    case: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The case, if it is not where the result says.")
    ] = None,
    jobs: options.Jobs = None,
    plugin: options.Plugin = None,
    debug: options.Debug = False,
) -> None:
    """Run a recorded case again, and compare files and numbers."""
    from maintcli.cli import messages
    from maintcli.verify import verify as compare
    from maintcli.wording import counted, listing

    with exits.on_error(debug):
        outcome = compare(result, case, plugin or (), jobs)
    differences = outcome.differences
    if outcome.versions:
        messages.say(f"The versions differ: {listing(outcome.versions, 20)}. Wording is not compared.")
    for line in differences[:MOST_DIFFERENCES]:
        messages.say(line)
    within = f"to a relative tolerance of {outcome.tolerance:.0e}".replace("e-0", "e-")
    if differences:
        cut = f" The first {MOST_DIFFERENCES} are shown." * (len(differences) > MOST_DIFFERENCES)
        messages.say(f"NOT verified against {outcome.case}: {counted(len(differences), 'difference')}, {within}.{cut}")
        raise typer.Exit(exits.FAILED)
    if outcome.failed:
        messages.warning(f"{listing(outcome.failed)} failed then, and fails now.")
    messages.say(
        f"Verified against {outcome.case}: the files are unchanged, and {counted(outcome.numbers, 'number')} agree "
        f"{within}."
    )


def portfolio(
    cases: Annotated[
        list[Path], typer.Argument(metavar="CASE...", help="Case files, or folders of them.", show_default=False)
    ],
    report: options.Report = None,
    out: options.Out = Path("reports"),
    as_json: options.AsJson = False,
    strict: options.Strict = False,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    plugin: options.Plugin = None,
    disable: options.Disable = None,
    template: options.Template = None,
    debug: options.Debug = False,
) -> None:
    """Run many cases; write each one's report (by default HTML) and an overview."""
    from maintcli import portfolio as many
    from maintcli import runner
    from maintcli.cli import messages, output
    from maintcli.registry import Registry
    from maintcli.report import overview, to_terminal

    with exits.on_error(debug), messages.plugins_aside():
        registry, paths, entries = Registry(plugin or (), disable or ()), many.cases(cases), []
        reports = output.reports(report or ["html"], out, template, registry)
        with output.hired(jobs, scheduler) as workers, messages.progress() as progress:
            for entry in many.run(paths, registry, workers, jobs):
                entries.append(entry)
                progress("Running the cases", len(entries) / len(paths))
                reports.keep(entry.path, entry.run)
        for entry in entries:
            messages.faults(entry.faults)
            if entry.run:
                messages.troubles(entry.run, f"{entry.name}: ")
                reports.write_each(entry.run, entry.name, entry.path)
        for kind in [kind for kind in reports.kinds if isinstance(kind, str)] or ["html"]:
            reports.write(whole := overview.of_portfolio(entries, runner.now(), kind), kind, overview.OVERVIEW)
    with exits.on_error(debug):
        if as_json:
            sys.stdout.write(whole.data(""))
        else:
            to_terminal.show_sections(whole.sections[::-1])
        refused = exits.BAD_INPUT * any(entry.run is None for entry in entries)
        raise typer.Exit(
            refused or reports.exit_code or output.exit_code([entry.run for entry in entries if entry.run], strict)
        )
