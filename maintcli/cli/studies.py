"""The commands that work on cases."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from maintcli.cli import exits, options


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
    from maintcli.cli import outcomes
    from maintcli.registry import Registry

    with exits.on_error(debug):
        overrides = [Override.parse(text) for text in changes or ()]
        plan = runner.prepare(case, only or (), overrides, Registry(plugin or (), disable or ()))
    if not outcomes.of_check(plan, debug):
        raise typer.Exit(exits.FAILED)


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
    from maintcli.cli import outcomes
    from maintcli.verify import verify as compare

    with exits.on_error(debug):
        outcome = compare(result, case, plugin or (), jobs)
    outcomes.of_verify(outcome)
    if outcome.differences:
        raise typer.Exit(exits.FAILED)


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
    from maintcli.report import to_terminal

    with exits.on_error(debug):
        with messages.plugins_aside():
            registry = Registry(plugin or (), disable or ())
            paths = many.cases(cases)
            reports = output.reports(report or ["html"], out, template, registry)
            with output.hired(jobs, scheduler) as workers, messages.progress() as progress:
                entries = []
                for entry in many.run(paths, registry, workers, jobs):
                    entries.append(entry)
                    progress("Running the cases", len(entries) / len(paths))
            overview = reports.write_portfolio(entries, runner.now())
        if as_json:
            sys.stdout.write(overview.data(""))
        else:
            to_terminal.show_sections(overview.sections[::-1])
        runs = [entry.run for entry in entries if entry.run]
        if len(runs) < len(entries):
            raise typer.Exit(exits.BAD_INPUT)
        raise typer.Exit(reports.exit_code or output.exit_code(runs, strict))
