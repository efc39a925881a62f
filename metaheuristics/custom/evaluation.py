"""Scores candidates with the user's objective, which is slow. So each score is remembered."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import lean_kernel
from shopbound.core.run import Run
from shopbound.data.custom import Custom
from shopbound.metaheuristics.custom.moves import limits_of

_SLOTS = 2**22  # 64 MB with the costs, and room for the last three million solutions or so
_FULL = 0.7  # past this share, a look-up passes too many taken slots
_LOW_BITS = 2**61 - 1  # a mask, which makes a negative value fit an unsigned word


class Evaluator:
    """A cost is the objective, negated for a maximum, and infinite where the values are not allowed.

    Each solution that beats the run's best is offered to the run.
    """

    def __init__(self, instance: Custom, run: Run) -> None:
        self.instance, self.run, self.limits = instance, run, limits_of(instance.space)
        self.size, self._solutions = len(instance.space), instance.space._count()
        slots = min(_SLOTS, 2 ** math.ceil(math.log2(4 * min(self._solutions, _SLOTS) + 4096)))
        self._keys, self._known = np.zeros(slots, np.int64), np.empty(slots)
        self._stored, self._forgotten = np.zeros(1, np.int64), 0
        self._is_compiled = is_jitted(instance.objective)

    @property
    def evaluations(self) -> int:
        return self._forgotten + int(self._stored[0])

    @property
    def has_tried_all(self) -> bool:
        return bool(self._stored[0] >= self._solutions)

    def incumbent(self) -> Ints | None:
        return None if self.run.solution is None else np.array(self.run.solution.values, dtype=np.int64)

    def costs_of(self, rows: Ints) -> Floats:
        """Rows that are not allowed are repaired in place. Any left when the run stops cost infinity."""
        costs = np.full(len(rows), np.inf)
        self.first_within(rows, np.full(len(rows), -np.inf), costs)
        return costs

    def first_within(self, rows: Ints, ceilings: Floats, costs: Floats) -> int:
        """Scores rows until one is within its ceiling, and returns its index, or else `len(rows)`."""
        if self._stored[0] + 2 * len(rows) > _FULL * len(self._keys):
            self._keys[:], self._stored[0], self._forgotten = 0, 0, self.evaluations
        k, repairs = 0, self.instance.repair is not None
        while (k := self._scan(rows, k, ceilings, costs, repairs)) < len(rows):
            if repairs and costs[k] == np.inf:
                rows[k] = self.instance._repaired(rows[k], self.run.rng)
                self._scan(rows[: k + 1], k, ceilings, costs, False)
            if costs[k] < self.run.cutoff:
                self.run.offer(rows[k])
            if costs[k] <= ceilings[k]:
                return k
            k += 1
        return k

    def _scan(self, rows: Ints, first: int, ceilings: Floats, costs: Floats, repairs: bool) -> int:
        """As `_scan_rows`, in compiled code if the objective is."""
        memory, instance = (self._keys, self._known, self._stored), self.instance
        arguments = (*memory, rows, first, ceilings, costs, self.run.cutoff, repairs)
        if self._is_compiled:
            try:
                with instance._lock:
                    return int(_compiled_scan()(instance.objective, instance._sign, *arguments))
            except Exception:  # Python will say where it fails, or can take what numba could not type
                self._is_compiled = False
        try:
            return _scan_rows(self._objective, instance._sign, *arguments)
        except _Stopped:
            return len(rows)

    def _objective(self, values: Ints) -> float:
        if self.run.solution is not None and self.run.should_stop():  # one call may take seconds
            raise _Stopped
        value = self.instance._value_of(values)
        return math.nan if value is None else value


class _Stopped(Exception):
    pass


def _scan_rows(
    objective: Callable[[Ints], float],
    sign: int,
    keys: Ints,
    known: Floats,
    stored: Ints,
    rows: Ints,
    first: int,
    ceilings: Floats,
    costs: Floats,
    best: float,
    repairs: bool,
) -> int:
    """Scores rows from the first, until one is within its ceiling, is a new best, or needs repair."""
    for k in range(first, len(rows)):
        slot, key = _slot_of(keys, rows[k])
        if keys[slot] == 0:
            cost = sign * objective(rows[k].copy())
            known[slot], keys[slot] = (np.inf if math.isnan(cost) else cost), key
            stored[0] += 1
        costs[k] = known[slot]
        if costs[k] <= ceilings[k] or costs[k] < best or (repairs and costs[k] == np.inf):
            return k
    return len(rows)


@cache
def _compiled_scan() -> Any:
    """Compiled anew for each objective, so it cannot be kept on disk, and is kept small."""
    return numba.njit(_scan_rows, nogil=True)


@lean_kernel
def _slot_of(keys: Ints, values: Ints) -> tuple[int, int]:
    """Where the values are stored, or would be, and their key. A clash can only mislead the search."""
    mixed = np.uint64(len(values))
    for value in values:
        mixed = (mixed ^ np.uint64(value & _LOW_BITS)) * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(29)
    key = np.int64(mixed >> np.uint64(2)) + 1
    slot = key % len(keys)
    while keys[slot] != 0 and keys[slot] != key:
        slot = (slot + 1) % len(keys)
    return int(slot), int(key)
