"""Exit codes, and errors turned into them."""

import contextlib
from collections.abc import Iterator

import typer

from maintcli.errors import AnalysisError, InputError

FAILED, BAD_INPUT, NOT_MET, INTERRUPTED = 1, 2, 3, 130


@contextlib.contextmanager
def on_error(debug: bool = False) -> Iterator[None]:
    from maintcli.cli import messages

    try:
        yield
    except InputError as error:
        messages.faults(error.faults)
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        messages.note("Stopped.")
        raise typer.Exit(INTERRUPTED) from None
    except (BrokenPipeError, typer.Exit):
        raise
    except MemoryError:
        messages.error("The computer ran out of memory. Close other programs, or make the input smaller.")
        raise typer.Exit(FAILED) from None
    except Exception as error:
        if debug:
            messages.traceback(error)
        unforeseen = f"{type(error).__name__}: {error} (a fault in maint or a plugin; --debug shows where)"
        messages.error(str(error) if isinstance(error, AnalysisError) else unforeseen)
        raise typer.Exit(FAILED) from None
