"""The one function that Python calls. It is cached on disk, and runs without the interpreter's lock."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import numba
import numpy as np
from numba.core import event

from maint_plugins.montecarlo.engine.draws import STEP, hashed
from maint_plugins.montecarlo.engine.jit import OPTIONS, called
from maint_plugins.montecarlo.engine.records import CANCELLED, DONE, World
from maint_plugins.montecarlo.engine.reference import by_reference
from maint_plugins.montecarlo.engine.replication import replicate
from maintcli.numerics import Array

Batch = Callable[[World, np.uint64, int, float, float, Array, Array, Array, int], int]


@functools.cache
def batch() -> Batch:
    # numba notices a change in this file only. It does look at a closure, so the other files go in through that.
    files = sorted(Path(__file__).parent.glob("*.py"))
    sources = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()

    def run_batch(
        world: World,
        seed: np.uint64,
        first: int,
        warm_up: float,
        length: float,
        totals: Array,
        moments: Array,
        limits: Array,
        most_steps: int,
    ) -> Any:
        """Replications from number `first`, one for each row of `totals`."""
        _, w = sources, by_reference(world)
        for row in range(len(totals)):
            limits[0] = most_steps
            ending = replicate(w, hashed(seed + np.uint64(first + row) * STEP), warm_up, length, totals[row], limits)
            if ending != DONE or limits[1]:
                return CANCELLED if limits[1] else ending
            _add_moments(w, moments)
        return DONE

    try:
        return cast(Batch, numba.njit(run_batch, nogil=True, cache=True, **OPTIONS))
    except RuntimeError:  # No folder for a cache can be written.
        return cast(Batch, numba.njit(run_batch, nogil=True, **OPTIONS))


def announcing(say: Callable[[], None]) -> Any:
    """A context in which `say` is called once if numba has to compile."""

    class Listener(event.Listener):  # type: ignore[misc]
        said = False

        def on_start(self, _: object) -> None:
            if not self.said:
                self.said = True
                say()

        def on_end(self, _: object) -> None:
            pass

    return event.install_listener("numba:compile", Listener())


@called
def _add_moments(w: World, moments: Array) -> None:
    """Sums and sums of squares of the tally, then of the downtime by period."""
    columns = w.tally.shape[1]
    for row in range(len(w.tally)):
        for column in range(columns):
            moments[0, row * columns + column] += w.tally[row, column]
            moments[1, row * columns + column] += w.tally[row, column] ** 2
    for period in range(len(w.downtime_by_period)):
        moments[0, w.tally.size + period] += w.downtime_by_period[period]
        moments[1, w.tally.size + period] += w.downtime_by_period[period] ** 2
