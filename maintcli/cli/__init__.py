"""The `maint` command: parse arguments, call the library, choose the exit code.

Each command imports what it needs when it runs, which keeps --help and shell completion quick.
"""

import contextlib
import enum
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from maintcli.errors import AnalysisError, InputError
from maintcli.version import __version__

if TYPE_CHECKING:
    from maintcli.runner import Plan

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

app = typer.Typer(
    name="maint",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Format(enum.StrEnum):
    HTML = "html"
    MD = "md"
    JSON = "json"


CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file, in TOML.", show_default=False)]
Only = Annotated[
    list[str] | None,
    typer.Option("--only", metavar="ID", help="Take only this analysis (PLUGIN.NAME) or plugin. May be repeated."),
]
Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a value of the case for this run. May be repeated."),
]
Debug = Annotated[bool, typer.Option("--debug", help="Show the traceback of an error in a plugin or in maint.")]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="maint")
    except SystemExit as ending:
        if ending.code == INTERRUPTED:
            # Unloading the numerical libraries in good order would take most of a second.
            sys.stderr.flush()
            os._exit(INTERRUPTED)
        raise


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"maint {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Maintenance decisions from one case file: availability, cost, and what to change first.

    New here? Type `maint init` to see the starter cases.
    """


@app.command()
def run(
    case: CaseFile,
    report: Annotated[
        list[Format] | None, typer.Option(case_sensitive=False, help="Write a report. May be repeated.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for reports.")] = Path("reports"),
    as_json: Annotated[bool, typer.Option("--json", help="Print the JSON result instead of tables.")] = False,
    only: Only = None,
    changes: Set = None,
    seed: Annotated[int | None, typer.Option(min=0, metavar="N", help="The seed, instead of the case's.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=1024, metavar="N", help="Cores to use; by default all.")
    ] = None,
    debug: Debug = False,
) -> None:
    """Run the analyses of a case, and write reports."""
    from maintcli import runner
    from maintcli.cli import messages
    from maintcli.report import files, to_json, to_terminal

    with _exit_on_error(debug):
        plan = _prepare(case, only, [*(changes or ()), *([] if seed is None else [f"case.seed={seed}"])])
        with messages.progress() as progress:
            result = runner.run(plan, jobs, messages.traceback if debug else None, progress)
        if as_json:
            sys.stdout.write(to_json.render(result))
        else:
            to_terminal.show(result)
        messages.troubles(result)
        for kind in dict.fromkeys(report or ()):
            messages.note(f"Report written: {files.write_report(result, kind, out, case).resolve()}")
    if any(analysis.error is not None for analysis in result.analyses.values()):
        raise typer.Exit(FAILED)


@app.command()
def check(case: CaseFile, only: Only = None, changes: Set = None, debug: Debug = False) -> None:
    """Validate a case and its records, and run no analysis."""
    from maintcli import runner
    from maintcli.cli import messages

    with _exit_on_error(debug):
        plan = _prepare(case, only, changes)
    for name, sources in (("The plant", plan.records), *((job.id, job.records) for job in plan.jobs)):
        for source in sources:
            messages.say("\n  ".join((f"{name} reads {source.file}.", *source.notes)))
    for warning in (*plan.case.warnings, *(f"{job.id}: {text}" for job in plan.jobs for text in job.warnings)):
        messages.warning(warning)
    broken = {job.id: job.work for job in plan.jobs if isinstance(job.work, Exception)}
    for name, error in broken.items():
        if debug:
            messages.traceback(error)
        messages.error(f"{name} cannot be checked. {runner.describe(error)}")
    if broken:
        raise typer.Exit(FAILED)
    messages.say(f"{case} is valid. It asks for {', '.join(job.id for job in plan.jobs)}.")


@app.command()
def init(
    example: Annotated[str | None, typer.Argument(help="A plugin or an example.", show_default=False)] = None,
) -> None:
    """Write a commented starter case; with no name, list them."""
    from maintcli import examples
    from maintcli.cli import messages

    with _exit_on_error():
        if example is None:
            rows = [(name, examples.title(path)) for name, path in examples.available().items()]
            messages.table(("Example", "About"), rows)
            messages.say("\nType maint init EXAMPLE to write one into this folder.")
        else:
            case, *records = examples.copy(example, Path())
            beside = f", with {', '.join(map(str, records))}" if records else ""
            messages.say(f"Wrote {case}{beside}. Edit it, then type: maint run {case} --report html")


@app.command()
def plugins() -> None:
    """List the installed plugins."""
    from maintcli.cli import messages
    from maintcli.registry import Registry

    registry = Registry()
    rows = []
    for name in registry.names:
        try:
            summary = registry.analysis(name).summary
        except AnalysisError as error:
            summary = f"NOT USABLE. {error}"
        rows.append((name, registry.origin(name), summary))
    messages.table(("Plugin", "From", "Answers"), rows)


def _prepare(case: Path, only: list[str] | None, changes: list[str] | None) -> "Plan":
    from maintcli import runner
    from maintcli.case.overrides import Override

    return runner.prepare(case, only or (), [Override.parse(text) for text in changes or ()])


@contextlib.contextmanager
def _exit_on_error(debug: bool = False) -> Iterator[None]:
    from maintcli.cli import messages

    try:
        yield
    except InputError as error:
        messages.faults(error.faults)
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        messages.note("Stopped.")
        raise typer.Exit(INTERRUPTED) from None
    except BrokenPipeError:
        raise
    except Exception as error:
        if debug:
            messages.traceback(error)
        messages.error(f"{type(error).__name__}: {error} (a fault in maint or a plugin; --debug shows where)")
        raise typer.Exit(FAILED) from None
