"""Where pieces of work run: on this machine's cores, or on a Dask cluster. Neither changes a number."""

import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
# Starting a process, and its imports, take about this many seconds.
_WORTH_A_PROCESS = 4.0
_ONE_AT_A_TIME = threading.Lock()


class Workers(Protocol):
    def map(self, function: Callable[[Any], Outcome], items: Sequence[Any], threads: bool = False) -> Iterator[Outcome]:
        """The outcomes in the order of the items. `threads` says that the function releases the GIL."""


@dataclass(frozen=True)
class Local:
    cores: int = 1

    def map(self, function: Callable[[Any], Outcome], items: Sequence[Any], threads: bool = False) -> Iterator[Outcome]:
        return self._in_threads(function, items) if threads else self._in_processes(function, items)

    def _in_threads(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
        from concurrent.futures import ThreadPoolExecutor, wait

        pool = ThreadPoolExecutor(self.cores)
        try:
            for future in [pool.submit(function, item) for item in items]:
                # On Windows only a wait with a time limit can be interrupted.
                while wait([future], 0.1).not_done:
                    pass
                yield future.result()
        finally:
            pool.shutdown(wait=False, cancel_futures=True)

    def _in_processes(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[Outcome]:
        """Here, until the pace shows that the rest is worth other processes. The first item pays for imports."""
        for done, item in enumerate(items, 1):
            began = time.perf_counter()
            outcome = _on_one_thread(function, item)
            left = (time.perf_counter() - began) * (len(items) - done)
            yield outcome
            if self.cores > 1 and not _in_worker() and 1 < done < len(items) - 1 and left > 2 * _WORTH_A_PROCESS:
                from joblib import Parallel, delayed

                pool = Parallel(min(self.cores, len(items) - done), return_as="generator")
                yield from pool(delayed(unpack_and_call)(packed(each), packed(function)) for each in items[done:])
                return


def packed(part: object) -> bytes:
    import cloudpickle

    return bytes(cloudpickle.dumps(part))


def unpack_and_call(item: bytes, function: bytes) -> Any:
    """On a worker. One piece at a time in each process: the filters for warnings are shared among threads."""
    with _ONE_AT_A_TIME:
        return _on_one_thread(pickle.loads(function), pickle.loads(item))


def _in_worker() -> bool:
    return _ONE_AT_A_TIME.locked()


def _on_one_thread(function: Callable[[Item], Outcome], item: Item) -> Outcome:
    """The last digits of linear algebra depend on its number of threads."""
    import scipy.linalg  # noqa: F401  (it brings a library of its own, which must be loaded to be limited)
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        return function(item)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
