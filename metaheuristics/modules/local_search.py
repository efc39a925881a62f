"""Annealing over swaps of one module for another, in rounds that grow longer."""

from collections.abc import Iterable

import numpy as np
from pydantic import Field

from shopbound.core import clock
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.modules import Modules, scoring
from shopbound.data.modules.instance import as_stock
from shopbound.data.modules.smallest import rank, small_stock
from shopbound.metaheuristics.modules import greedy
from shopbound.metaheuristics.modules.shelf import Shelf, new_shelf, recount, rise_if_put
from shopbound.metaheuristics.modules.swapping import anneal

_COOLING = 0.25  # a round's last temperature, as a share of its first
_GROWTH = 1.3
_REPAIR_TEMPERATURE = 0.5
_FIRST_STEPS_A_PLACE = 100


class SearchParameters(Parameters):
    temperature: float = Field(
        0.3, ge=0, le=100, description="The hottest that a round starts, as a share of what a module saves."
    )
    stall: int = Field(5_000_000, ge=1, description="Swaps tried without progress that end the search.")


class Search:
    """Keeps its place between calls, so that other work can take turns with it."""

    def __init__(self, instance: Modules, parameters: SearchParameters) -> None:
        self._instance, self._parameters = instance, parameters
        self._round_steps = float(_FIRST_STEPS_A_PLACE * min(instance.stock_size, len(instance._demand)))
        self._seconds_to_score = 0.0
        self.steps = 0

    def work(self, run: Run, steps: float | None = None) -> None:
        """Whole rounds, until about so many more steps are done, the run stops, or the search stalls."""
        last, progress_at = np.inf if steps is None else self.steps + steps, self.steps
        if run.solution is None:
            self._close_gaps(run, last)
        while run.solution is not None and self.steps < last and not self._out_of_time(run):
            before = run.objective
            self._round(run)
            self._round_steps *= _GROWTH
            if run.objective < before:
                progress_at = self.steps
            elif self.steps - progress_at >= self._parameters.stall and run.stall():
                return

    def _round(self, run: Run) -> None:
        shelf = new_shelf(self._instance, scoring.stock_of(self._instance, run.solution))
        costs, best = np.full(2, recount(shelf)), shelf.stock.copy()
        # Large instances like it cooler than small ones, so rounds differ.
        hottest = self._parameters.temperature * _typical_saving(shelf) * 0.15 ** run.rng.random()
        done = 0
        for steps in run.slices(_slice_size(shelf)):
            anneal(shelf, costs, best, hottest * _COOLING ** (done / self._round_steps), steps, run.rng)
            done += steps
            if done >= self._round_steps or self._out_of_time(run) or costs[1] <= (run.bound or 0) + 1e-9:
                run.ledger.iterations += steps
                break
        self.steps += done
        if costs[1] < run.cutoff:
            self._offer(run, best)

    def _close_gaps(self, run: Run, last: float) -> None:
        """Where the stock size is below that of every stock known to work, seeks one that does."""
        size = self._instance.stock_size
        if size < rank(self._instance):
            return
        shelf = new_shelf(self._instance, small_stock(self._instance)[:size], gaps_only=True)
        costs, best = np.full(2, recount(shelf)), shelf.stock.copy()
        for steps in run.slices(_slice_size(shelf), self._parameters.stall):
            anneal(shelf, costs, best, _REPAIR_TEMPERATURE * 4 ** run.rng.random(), steps, run.rng)
            self.steps += steps
            if costs[1] == 0:
                self._offer(run, best)
            if run.solution is not None or self.steps >= last:
                return

    def _offer(self, run: Run, stock: Iterable[int]) -> None:
        began = clock.now()
        run.offer(as_stock(self._instance, stock))
        self._seconds_to_score = clock.now() - began

    def _out_of_time(self, run: Run) -> bool:
        """On a large instance the scorer takes longer than a stopped run waits."""
        return run.should_stop() or run.seconds_left < 1.5 * self._seconds_to_score - 0.3


def _slice_size(shelf: Shelf) -> int:
    return max(1, min(500, 20_000_000 // (len(shelf.products) * (len(shelf.stock) + 50))))


def _typical_saving(shelf: Shelf) -> float:
    """What one of the less useful modules saves: the scale of the swaps worth trying."""
    places = np.flatnonzero(shelf.stock).tolist()
    losses = np.array([rise_if_put(shelf, place, 0) for place in places[:: 1 + len(places) // 200]])
    spared = losses[(losses > 0) & (losses < shelf.gap_cost / 2)]
    return float(np.quantile(spared, 0.25)) if spared.size else 1 / len(shelf.stock)


def solve(instance: Modules, run: Run, parameters: SearchParameters) -> None:
    greedy.solve(instance, run, Parameters())
    if instance.stock_size < len(instance._demand):
        Search(instance, parameters).work(run)


METHOD = Heuristic(
    summary="Anneals the greedy stock by swaps, rescoring only the products that a swap touches.",
    parameters=SearchParameters,
    solve=solve,
)
