"""What the command says besides results. Warnings and errors go to stderr, and are never broken into lines."""

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from traceback import format_exception

from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn
from rich.text import Text

from maintcli.errors import Fault
from maintcli.report import comparison, to_terminal
from maintcli.report.layout import printable
from maintcli.results import Run

MOST_FAULTS = 100


def say(text: str) -> None:
    print("\n".join(map(printable, text.split("\n"))))


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    to_terminal.console().print(to_terminal.grid(headings, rows, [False] * len(headings)))


def note(text: str, lead: str = "", style: str = "") -> None:
    to_terminal.console(stderr=True).print(Text.assemble((lead, style), printable(text)), soft_wrap=True)


def warning(text: str) -> None:
    note(text, "Warning: ", "bold yellow")


def error(text: str) -> None:
    note(text, "Error: ", "bold red")


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str, float | None], None]]:
    """A bar on a terminal, from the first report of progress until the end of the block."""
    console = to_terminal.console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=False)
    task = bar.add_task("")

    def show(doing: str, done: float | None) -> None:
        if done is None:
            console.print(Text(printable(doing)), soft_wrap=True)
        elif console.is_terminal:
            bar.update(task, description=printable(doing), completed=100 * done)
            bar.start()

    try:
        yield show
    finally:
        if bar.live.is_started:
            bar.stop()


def plugins_aside() -> contextlib.AbstractContextManager[object]:
    """What a plugin prints goes to stderr, and not into the tables or the JSON."""
    return contextlib.redirect_stdout(sys.stderr)


def traceback(raised: Exception) -> None:
    sys.stderr.writelines(format_exception(raised))


def faults(found: Sequence[Fault]) -> None:
    for fault in found[:MOST_FAULTS]:
        error(fault.place or fault.cause)
        for line in filter(None, (fault.place and fault.cause, fault.cure)):
            note(f"  {line}")
    if len(found) > 1:
        shown = f" The first {MOST_FAULTS} are shown." if len(found) > MOST_FAULTS else ""
        note(f"{len(found)} faults were found.{shown}")


def troubles(run: Run, lead: str = "") -> None:
    sys.stdout.flush()
    for text in run.warnings:
        warning(lead + text)
    for name, result in run.analyses.items():
        for text in result.warnings:
            warning(f"{lead}{name}: {text}")
        if result.error is not None:
            error(f"{lead}{name} failed. {result.error}")
    for name, scenario in run.scenarios.items():
        for text in comparison.new_warnings(run, scenario):
            warning(f'{lead}With "{name}", {text}')
