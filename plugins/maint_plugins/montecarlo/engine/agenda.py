"""The next event: a tournament tree over fixed slots, one for each thing that can have an event due.

A key is the bits of the time, with the kind of event and the slot in place of the lowest. So one comparison of
integers orders by all three, and needs no branch. A plant that halts has a second tree, on operating time.
"""

import numpy as np

from maint_plugins.montecarlo.engine.jit import inlined
from maint_plugins.montecarlo.engine.records import AGED, FAILURE, ONE, ZERO, World

EMPTY = np.int64(2**63 - 1)


@inlined
def key_of(w: World, time: float, kind: np.int64, slot: np.int64) -> np.int64:
    bits = w.clock[0].slot_bits
    key: np.int64 = (np.float64(time).view(np.int64) >> (bits + 3) << 3 | kind) << bits | slot
    return key


@inlined
def _put(w: World, tree: np.int64, slot: np.int64, key: np.int64) -> None:
    place = np.uint64(w.clock[0].leaves + slot)
    w.agenda[tree, place] = key
    while place > np.uint64(1):
        key = min(key, w.agenda[tree, place ^ np.uint64(1)])
        place >>= np.uint64(1)
        w.agenda[tree, place] = key


@inlined
def schedule(w: World, slot: np.int64, delay: float, kind: np.int64) -> None:
    """In place of what the slot held. An infinite delay clears it."""
    clock, tree = w.clock[0], ZERO
    time = clock.now + delay
    if clock.halts:
        if FAILURE <= kind <= AGED:
            tree, time = ONE, max(clock.now - clock.paused, 0.0) + delay
        _put(w, ONE - tree, slot, EMPTY)
    w.due[np.uint64(slot)] = time
    _put(w, tree, slot, key_of(w, time, kind, slot))


@inlined
def next_event(w: World) -> tuple[np.int64, float]:
    """Its key and its time."""
    clock = w.clock[0]
    slots = (1 << clock.slot_bits) - 1
    key = w.agenda[0, 1]
    time = w.due[key & slots]
    if clock.halts and clock.up and w.agenda[1, 1] != EMPTY:
        other = w.agenda[1, 1]
        then = w.due[other & slots] + clock.paused
        rival = key_of(w, then, other >> clock.slot_bits & 7, other & slots)
        if rival < key:
            key, time = rival, then
    return key, time
