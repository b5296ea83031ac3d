"""What the command says besides results. Warnings and errors go to stderr, and are never broken into lines."""

import sys
from collections.abc import Sequence
from traceback import format_exception

from rich.text import Text

from maintcli.errors import Fault
from maintcli.report import to_terminal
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


def troubles(run: Run) -> None:
    sys.stdout.flush()
    for text in run.warnings:
        warning(text)
    for name, result in run.analyses.items():
        for text in result.warnings:
            warning(f"{name}: {text}")
        if result.error is not None:
            error(f"{name} failed. {result.error}")
