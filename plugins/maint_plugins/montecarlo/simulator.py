"""Running replications on several cores. They are cut into pieces by number alone, so the cores change no result."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from maint_plugins.montecarlo.engine import entry, records
from maint_plugins.montecarlo.spec import Intervals
from maint_plugins.montecarlo.world import Model
from maintcli.numerics import Array
from maintcli.plugin import Fault, InputError, Workers, limits

_EVENTS_PER_PIECE = 500_000
_PIECES_AT_ONCE = 128


@dataclass(frozen=True)
class Window:
    """Each replication is watched for `length`, after a warm-up of between one and two times `warm_up`."""

    warm_up: float
    length: float


@dataclass(frozen=True)
class Task:
    """Replications by their numbers, and about how many events each has."""

    intervals: Intervals
    numbers: range
    events: float


@dataclass(frozen=True)
class Sample:
    """`totals` is [replication, first half or whole, column]. The rest is summed over the replications."""

    totals: Array
    moments: Array
    lengths: Array
    # What failures of kinds that never occurred could add to the rates of cost and of downtime.
    unseen: tuple[float, float] = (0.0, 0.0)

    def __len__(self) -> int:
        return len(self.totals)

    def column(self, column: np.int64) -> Array:
        return self.totals[:, 1, column]

    @property
    def failures(self) -> Array:
        """By component; what follows them has no meaning."""
        return self.moments[0, records.FAILURES :: records.COLUMNS]

    @staticmethod
    def joined(samples: Sequence["Sample"]) -> "Sample":
        moments, lengths = (sum(getattr(sample, name) for sample in samples) for name in ("moments", "lengths"))
        return Sample(np.concatenate([sample.totals for sample in samples]), np.asarray(moments), np.asarray(lengths))


class Simulator:
    def __init__(self, model: Model, seed: int, workers: Workers) -> None:
        self._workers = workers
        self._engine = _Engine(model, np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])

    def compile(self, announce: Callable[[], None]) -> None:
        with entry.announcing(announce):
            self.trace((None,) * len(self._engine.model.spec.plans), 1, 0, range(0))

    def run(self, tasks: Sequence[Task], window: Window, progress: Callable[[float], None]) -> list[Sample]:
        pieces = [(index, part) for index, task in enumerate(tasks) for part in _pieces(task)]
        gathered: list[list[Sample]] = [[] for _ in tasks]
        for first in range(0, len(pieces), _PIECES_AT_ONCE):
            some = pieces[first : first + _PIECES_AT_ONCE]
            work = [(tasks[task].intervals, part, window, np.zeros(16, np.int64)) for task, part in some]
            try:
                samples = self._workers.map(self._engine.piece, work, threads=True)
                for done, ((task, _), sample) in enumerate(zip(some, samples, strict=True), first + 1):
                    gathered[task].append(sample)
                    progress(done / len(pieces))
            finally:
                # This tells pieces that still run on this machine to stop.
                for *_, flags in work:
                    flags[1] = 1
            gathered = [[Sample.joined(samples)] if samples else [] for samples in gathered]
        return [samples[0] for samples in gathered]

    def trace(self, intervals: Intervals, length: float, most: int, numbers: range = range(1)) -> Array:
        """The first changes of one replication from new."""
        world = self._engine.model.world(intervals, most)
        self._engine.call(world, numbers, Window(0, length), np.zeros(2, np.int64))
        return np.asarray(world.trace[: world.clock[0]["traced"]])


@dataclass(frozen=True)
class _Engine:
    """All that a worker needs."""

    model: Model
    seed: np.uint64

    def piece(self, work: tuple[Intervals, range, Window, Array]) -> Sample:
        intervals, numbers, window, flags = work
        return self.call(self.model.world(intervals), numbers, window, flags)

    def call(self, world: records.World, numbers: range, window: Window, flags: Array) -> Sample:
        totals = np.zeros((len(numbers), 2, records.HALF_COLUMNS))
        moments = np.zeros((2, world.tally.size + len(world.downtime_by_period)))
        span, most = (float(window.warm_up), float(window.length)), limits.EVENTS_PER_REPLICATION
        ending = entry.batch()(world, self.seed, numbers.start, *span, totals, moments, flags, most)
        if ending == records.STUCK:
            cause = f"Time stops advancing at {world.clock[0]['now']:.6g}: events follow each other without end."
            cure = (
                "Look for a repair of no length on a unit that fails at once, as one worn past its longest life does."
            )
            raise InputError(Fault(cause, cure, ("system",)))
        if ending == records.TOO_LONG:
            cure = "Shorten the horizon, or check for times that are far too short."
            raise InputError(Fault(f"One replication takes more than {most:,} events.", cure, ("system",)))
        return Sample(totals, moments, world.lengths)


def _pieces(task: Task) -> Iterator[range]:
    size = max(1, math.floor(_EVENTS_PER_PIECE / task.events))
    return (task.numbers[first : first + size] for first in range(0, len(task.numbers), size))
