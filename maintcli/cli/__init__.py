"""The `maint` command: parse arguments, call the library, choose the exit code.

Each command imports what it needs when it runs, which keeps --help and shell completion quick.
"""

import io
import os
import sys
from typing import Annotated

import typer

from maintcli.cli import setup, studies
from maintcli.cli.exits import INTERRUPTED
from maintcli.version import __version__

app = typer.Typer(
    name="maint",
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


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


for command in (
    studies.run,
    studies.check,
    studies.verify,
    studies.portfolio,
    setup.init,
    setup.plugins,
    setup.new_plugin,
    setup.schema,
):
    app.command()(command)
