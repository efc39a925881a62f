"""Fix-and-optimise: frees a random block of a plan, holds the rest, and solves that block again."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from shopbound.core import clock
from shopbound.core.arrays import Flags, Floats
from shopbound.core.run import Run
from shopbound.hybrid.flow_shop.incumbent import best_values, offer_values
from shopbound.hybrid.flow_shop.rolling_horizon import fix_units, neighbourhood
from shopbound.models.flow_shop.matrices import Matrices
from shopbound.models.flow_shop.sub_mip import solve_sub_mip

# Many quick steps are wanted, so blocks start small and get few nodes. Lots are easier than set-ups.
_SETUPS, _LOTS, _NODES = 60, 400, 30
_QUANTITIES = 1_500  # free to follow the set-ups; they are continuous, so they cost little
_SPANS = (1, 2, 3, 4, 6, 12)  # periods: short blocks trade between products, and long ones move lots in time
_GROWTH, _MOST_GROWTHS = 1.03, 200  # for each step without a gain, since small blocks are then exhausted
_STEPS_A_ROUND = 25  # making units whole takes a sub-MIP for every block of the plan, so it is done seldom
_LEAST_GAIN = 1e-7  # as a share of the cost; less is a solver's noise


class FixAndOptimise:
    """Set-ups are searched with continuous quantities. After each round the result is made whole."""

    def __init__(self, matrices: Matrices, values: Floats | None = None) -> None:
        self._matrices, self._values = matrices, values
        self._is_rounded = values is None
        self._seconds_to_round = 0.0
        self._idle = {"setups": 0, "units": 0}

    def work(self, run: Run, steps: int | None = None, *, stall: int | None = None) -> None:
        """One block is one step, and one iteration."""
        for _ in zip(run.slices(stall=stall), islice(self._steps(run), steps), strict=False):
            pass
        self.make_whole(run)

    def _steps(self, run: Run) -> Iterator[None]:
        matrices = self._matrices
        self.make_whole(run)
        while self._catch_up(run):
            for _ in range(_STEPS_A_ROUND * int(matrices.program.integer.any())):
                if run.seconds_left < 2 * self._seconds_to_round:
                    break
                self._search_setups(run)
                yield
            had_gained = not self._is_rounded
            self.make_whole(run)
            if matrices.plant.whole_units and not had_gained:
                self._search_units(run)
                yield
            elif not matrices.program.integer.any():  # a linear program, too large to be solved whole
                self._search_setups(run)
                yield

    def _catch_up(self, run: Run) -> bool:
        """Takes over a better plan found elsewhere. False while there is no plan at all."""
        if self._values is None or run.objective < self._matrices.cost(self._values) * (1 - _LEAST_GAIN):
            best = best_values(run, self._matrices)
            self._values = self._values if best is None else best
        return self._values is not None

    def _search_setups(self, run: Run) -> None:
        matrices, program = self._matrices, self._matrices.program
        assert self._values is not None
        core, around = _blocks(
            matrices, _SETUPS * _GROWTH ** min(self._idle["setups"], _MOST_GROWTHS), run.rng
        )
        free = np.where(matrices.mask(matrices.setup), core, around)
        found = solve_sub_mip(program, free, self._values, run, nodes=_NODES, gap=1e-6, warm=True)
        self._idle["setups"] += 1
        if found is not None and matrices.cost(found) < matrices.cost(self._values) * (1 - _LEAST_GAIN):
            self._values, self._idle["setups"], self._is_rounded = found, self._idle["setups"] // 2, False
            run.note_progress()
            offer_values(run, matrices, found)

    def _search_units(self, run: Run) -> None:
        matrices, before = self._matrices, run.objective
        if (values := best_values(run, matrices)) is None:
            return
        core, _ = _blocks(matrices, _LOTS * _GROWTH ** min(self._idle["units"], _MOST_GROWTHS), run.rng)
        found = solve_sub_mip(
            neighbourhood(matrices, values), core, values, run, nodes=_NODES, gap=0, warm=True
        )
        if found is not None:
            offer_values(run, matrices, found)
        self._idle["units"] = 0 if run.objective < before else self._idle["units"] + 1

    def make_whole(self, run: Run) -> None:
        if self._is_rounded or self._values is None:
            return
        self._is_rounded, began = True, clock.now()
        offer_values(run, self._matrices, self._values)
        if self._matrices.plant.whole_units:
            if (whole := fix_units(self._matrices, self._values, run)) is not None:
                offer_values(run, self._matrices, whole)
            self._seconds_to_round = clock.now() - began


def _blocks(matrices: Matrices, size: float, rng: np.random.Generator) -> tuple[Flags, Flags]:
    """Some products in some periods, with about `size` operations in all; and a wider block round them."""
    plant = matrices.plant
    span = min(int(rng.choice(_SPANS)), plant.periods)
    first = int(rng.integers(plant.periods - span + 1))
    order = rng.permutation(len(plant.products))
    before = np.empty(len(order))
    operations = np.bincount(plant.product, minlength=len(order))[order]
    before[order] = operations.cumsum() - operations
    core = matrices.columns_of(before * span < size, slice(first, first + span))
    around = before * (span + 2) < max(_QUANTITIES, 3 * size)
    return core, matrices.columns_of(around, slice(max(first - 1, 0), first + span + 1))
