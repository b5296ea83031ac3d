"""The states of a plant. Each has a key: its numbers of failed units, read as the digits of one number."""

import math
from collections.abc import Mapping
from itertools import accumulate
from operator import mul

import numpy as np

from maint_plugins.markov.plant_rules import Move, Rules, Situations
from maint_plugins.markov.spec import is_restricted, too_many_states
from maintcli.numerics import Array
from maintcli.plugin import InputError, limits

_MOST_DIGITS = 2**28


class States:
    """State 0 has nothing failed."""

    def __init__(self, rules: Rules) -> None:
        counts = {name: component.count for name, component in rules.system.components.items()}
        size = math.prod(count + 1 for count in counts.values())
        self._strides = dict(
            zip(counts, accumulate((count + 1 for count in counts.values()), mul, initial=1), strict=False)
        )
        self._key_type = np.int64 if size < 2**62 else object
        self._digit = np.int8 if max(counts.values()) < 127 else np.int32
        self._number: dict[int, int] | None = None
        self.failed: Mapping[str, Array]
        if is_restricted(rules.system, rules.halt_when_down):
            self._search(rules)
        else:
            self._keys: Array = np.arange(size, dtype=np.int32)
            self.failed = {n: (self._keys // self._strides[n] % (c + 1)).astype(self._digit) for n, c in counts.items()}

    def __len__(self) -> int:
        return len(self._keys)

    def targets(self, move: Move) -> Array:
        keys = self._after(self._keys, move)
        return np.asarray(keys if self._number is None else [self._number[key] for key in keys.tolist()], np.int32)

    def _after(self, keys: Array, move: Move) -> Array:
        changes = (np.asarray(change).astype(keys.dtype) * self._strides[name] for name, change in move.change.items())
        return np.asarray(sum(changes, keys[move.where]))

    def _search(self, rules: Rules) -> None:
        """Where units stop ageing, most combinations never occur: follow the moves from the start."""
        names = list(self._strides)
        row = {name: index for index, name in enumerate(names)}
        number = self._number = {0: 0}
        most = min(limits.STATES, _MOST_DIGITS // len(names))
        fronts = [(np.zeros(1, self._key_type), np.zeros((len(names), 1), self._digit))]
        for keys, failed in fronts:
            found = []
            for move in Situations(rules, dict(zip(names, failed, strict=True))).moves():
                after, known = self._after(keys, move), len(number)
                numbers = np.array([number.setdefault(key, len(number)) for key in after.tolist()], int)
                if len(number) > most:
                    raise InputError(too_many_states(f"more than {most:,}"))
                if len(number) > known:
                    fresh = np.flatnonzero(numbers >= known)
                    fresh = fresh[np.unique(numbers[fresh], return_index=True)[1]]
                    digits = failed[:, move.where[fresh]]
                    for name, change in move.change.items():
                        digits[row[name]] += change if isinstance(change, int) else change[fresh]
                    found.append((after[fresh], digits))
            if found:
                fronts.append((np.concatenate([k for k, _ in found]), np.hstack([d for _, d in found])))
        self._keys = np.concatenate([keys for keys, _ in fronts])
        self.failed = dict(zip(names, np.ascontiguousarray(np.hstack([failed for _, failed in fronts])), strict=True))
