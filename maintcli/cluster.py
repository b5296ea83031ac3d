"""Workers on an existing Dask cluster. Work travels whole, so they need maint but no shared files."""

import contextlib
import logging
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from maintcli.errors import AnalysisError, Fault, InputError
from maintcli.extras import require
from maintcli.version import __version__
from maintcli.workers import Outcome, packed, unpack_and_call

CONNECT_SECONDS, DESERTED_SECONDS = 5, 30


class Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def map(self, function: Callable[[Any], Outcome], items: Sequence[Any], threads: bool = False) -> Iterator[Outcome]:
        with warnings.catch_warnings():
            # Data that is scattered instead would be lost with its worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            shared = self._client.submit(bytes, packed(function), pure=False)
            futures = self._client.map(unpack_and_call, list(map(packed, items)), function=shared, pure=False)
        try:
            yield from map(self._outcome, futures)
        finally:
            for future in (shared, *futures):
                future.release()

    def _outcome(self, future: Any) -> Any:
        """The scheduler gives the work of a lost worker to another."""
        import distributed

        manned = time.monotonic()
        while True:
            try:
                return future.result(timeout=1)
            except TimeoutError:
                if self._client.status == "running" and self._client.nthreads():
                    manned = time.monotonic()
                elif time.monotonic() - manned > DESERTED_SECONDS:
                    raise AnalysisError("The cluster has lost all its workers, or its scheduler.") from None
            except (distributed.KilledWorker, distributed.CancelledError, OSError) as error:
                raise AnalysisError(f"The cluster gave the work up: {error}") from error


@contextlib.contextmanager
def connect(address: str) -> Iterator[Cluster]:
    require("cluster")
    import distributed

    logging.getLogger("distributed").setLevel(logging.CRITICAL)
    place = f"--scheduler {address}"
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, AssertionError):
        cure = "Check that dask scheduler runs there, and write its address like tcp://HOST:8786."
        raise InputError(Fault("No Dask scheduler answers at this address.", cure, file=place)) from None
    with contextlib.closing(client):
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                Fault("The scheduler has no workers.", "Start some with dask worker.", file=place)
            ) from None
        if unfit := {str(version) for version in client.run(_installed(), on_error="return").values()} - {__version__}:
            cause = f"This is maint {__version__}, but a worker answers: {unfit.pop()}."
            raise InputError(Fault(cause, "Install the same maint on every worker.", file=place))
        yield Cluster(client)


def _installed() -> Callable[[], str]:
    """A local function is sent as code, and so runs on a worker without maint."""

    def version() -> str:
        import importlib

        return str(importlib.import_module("maintcli").__version__)

    return version
