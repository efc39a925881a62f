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
from shopbound.metaheuristics.modules.annealing import anneal
from shopbound.metaheuristics.modules.stock import StockState, new_state, recount, rise_if_put

_COOLING = 0.25  # a round's last temperature, as a share of its first
_COOLEST_START = 0.15  # of the hottest: large instances like it cooler than small ones, so rounds differ
_FIRST_STEPS_A_PLACE, _GROWTH = 100, 1.3  # short rounds give an answer soon, and long ones a better one
_REPAIR_TEMPERATURE, _REPAIR_RANGE = 0.5, 4  # around 1, which is what an uncovered component costs there
_MOST_SLICE_STEPS, _CELLS_A_SLICE = 500, 20_000_000  # a kernel ignores Ctrl-C, so each call is kept short
_PRODUCT_OVERHEAD = 50  # counting a product's modules takes as long as scanning so many more places
_SAMPLED_PLACES = 200  # enough for a quartile, and each takes a pass over the products
_SCORING_MARGIN, _GRACE_SECONDS = 1.5, 0.3  # scoring times vary, and a stopped run waits only briefly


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
            self._find_feasible(run, last)
        while run.solution is not None and self.steps < last and not self._out_of_time(run):
            before = run.objective
            self._round(run)
            self._round_steps *= _GROWTH
            if run.objective < before:
                progress_at = self.steps
            elif self.steps - progress_at >= self._parameters.stall and run.stall():
                return

    def _round(self, run: Run) -> None:
        state = new_state(self._instance, scoring.stock_of(self._instance, run.solution))
        costs, best = np.full(2, recount(state)), state.stock.copy()
        hottest = self._parameters.temperature * _typical_saving(state) * _COOLEST_START ** run.rng.random()
        done = 0
        for steps in run.slices(_slice_size(state)):
            anneal(state, costs, best, hottest * _COOLING ** (done / self._round_steps), steps, run.rng)
            done += steps
            if done >= self._round_steps or self._out_of_time(run) or costs[1] <= (run.bound or 0) + 1e-9:
                run.ledger.iterations += steps
                break
        self.steps += done
        if costs[1] < run.cutoff:
            self._offer(run, best)

    def _find_feasible(self, run: Run, last: float) -> None:
        """Where the stock size is below that of every stock known to work, seeks one that does."""
        size = self._instance.stock_size
        if size < rank(self._instance):
            return
        state = new_state(self._instance, small_stock(self._instance)[:size], cover_only=True)
        costs, best = np.full(2, recount(state)), state.stock.copy()
        for steps in run.slices(_slice_size(state), self._parameters.stall):
            anneal(
                state, costs, best, _REPAIR_TEMPERATURE * _REPAIR_RANGE ** run.rng.random(), steps, run.rng
            )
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
        return (
            run.should_stop() or run.seconds_left < _SCORING_MARGIN * self._seconds_to_score - _GRACE_SECONDS
        )


def _slice_size(state: StockState) -> int:
    cells = len(state.products) * (len(state.stock) + _PRODUCT_OVERHEAD)
    return max(1, min(_MOST_SLICE_STEPS, _CELLS_A_SLICE // cells))


def _typical_saving(state: StockState) -> float:
    """What one of the less useful modules saves: the scale of the swaps worth trying."""
    places = np.flatnonzero(state.stock).tolist()
    sample = places[:: 1 + len(places) // _SAMPLED_PLACES]
    losses = np.array([rise_if_put(state, place, 0) for place in sample])
    spared = losses[(losses > 0) & (losses < state.uncovered_cost / 2)]
    return float(np.quantile(spared, 0.25)) if spared.size else 1 / len(state.stock)


def solve(instance: Modules, run: Run, parameters: SearchParameters) -> None:
    greedy.solve(instance, run, Parameters())
    if instance.stock_size < len(instance._demand):
        Search(instance, parameters).work(run)


METHOD = Heuristic(
    summary="Anneals the greedy stock by swaps, rescoring only the products that a swap touches.",
    parameters=SearchParameters,
    solve=solve,
)
