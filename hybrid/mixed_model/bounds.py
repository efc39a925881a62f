"""The exact side's steps, from the cheapest to the proof."""

import math

import numpy as np

from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, mix_of
from shopbound.metaheuristics.mixed_model.local_search import offer_first_sequences
from shopbound.models.mixed_model import beam
from shopbound.models.mixed_model.assignment import prove_assignment
from shopbound.models.mixed_model.lagrangian import CostsToGo, costs_to_go, table_fits
from shopbound.models.mixed_model.multipliers import better_prices
from shopbound.models.mixed_model.quick_bounds import prove_rounding, prove_run_lengths, rounding_helps

# A beam's work is counted in cells: positions × models × width.
_QUICK_SEARCH = 500_000  # small, as it is repeated at each stage of the Lagrangian bound
_NARROWEST = 8  # a narrower beam is little better than a greedy rule
_MOST_CELLS_AT_WIDTH_ONE = 30_000_000  # past this even the narrowest beam is too slow
_WIDTH_WITHOUT_PRICES = 100  # without prices the bound is weak, and only so wide a beam can prove anything


def start(mix: Mix, run: Run) -> None:
    """A sequence and a bound, with no search."""
    prove_run_lengths(mix, run)
    offer_first_sequences(mix, run)
    if not run.should_stop() and rounding_helps(mix):
        prove_rounding(mix, run)


def prove_without_prices(mix: Mix, run: Run) -> None:
    """The optimum where set-ups are free. Otherwise a weak bound, which can still prove a small instance."""
    if run.should_stop():
        return
    if not mix.setup_weight:
        prove_assignment(mix, run)
    elif quick_width(mix) >= _WIDTH_WITHOUT_PRICES and table_fits(mix):
        search_and_prove(mix, costs_to_go(mix, np.zeros(mix.units + 1)), quick_width(mix), run)


def prove_with_prices(mix: Mix, run: Run, width: int) -> CostsToGo | None:
    """Raises the Lagrangian bound, searching at that width at each stage. Returns halved costs-to-go."""
    best_prices, highest = None, -math.inf
    for prices in better_prices(mix, run) if table_fits(mix) else ():
        costs = costs_to_go(mix, prices)
        run.prove(mix.safe(costs.bound), "Lagrangian")
        if costs.bound > highest:
            best_prices, highest = prices, costs.bound
            search_and_prove(mix, costs, width, run)
        del costs  # two tables at once would double the peak memory
    return None if best_prices is None or run.should_stop() else costs_to_go(mix, best_prices, halved=True)


def quick_width(mix: Mix) -> int:
    """A width that takes little time; 0 where any search would be too slow."""
    cells = mix.units * len(mix.names)
    return 0 if cells > _MOST_CELLS_AT_WIDTH_ONE else max(_NARROWEST, _QUICK_SEARCH // cells)


def search_and_prove(mix: Mix, costs: CostsToGo, width: int, run: Run) -> None:
    if width and not run.should_stop():
        orders, bound = beam.search(costs, width, run.cutoff, run)
        for order in orders:
            run.offer(mix.solution(order))
        run.prove(mix.safe(min(bound, run.objective)), "dynamic program")


def guide(instance: MixedModel, run: Run) -> None:
    mix = mix_of(instance)
    start(mix, run)
    prove_without_prices(mix, run)
    if mix.setup_weight and not run.should_stop():
        prove_with_prices(mix, run, quick_width(mix))


def assignment_bound(instance: MixedModel, run: Run) -> None:
    """The least variation, and one set-up for each model."""
    prove_assignment(mix_of(instance), run)


def lagrangian_bound(instance: MixedModel, run: Run) -> None:
    """Each model takes its own cheapest path, under a price for each position."""
    mix = mix_of(instance)
    prove_run_lengths(mix, run)
    prove_with_prices(mix, run, width=0)
