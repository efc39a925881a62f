"""The exact side's steps, from the cheapest to the proof."""

import numpy as np

from shopbound.data.arrays import Floats
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, mix_of
from shopbound.data.run import Run
from shopbound.metaheuristics.mixed_model.local_search import offer_first_sequences
from shopbound.models.mixed_model import beam
from shopbound.models.mixed_model.assignment import prove_assignment
from shopbound.models.mixed_model.lagrangian import CostsToGo, costs_to_go, table_fits
from shopbound.models.mixed_model.pricing import better_prices
from shopbound.models.mixed_model.quick_bounds import prove_rounding, prove_run_lengths

_FIRST_BEAM_CELLS = 500_000
_GUIDE_BEAM_CELLS = 5_000_000
_QUICK_ROUNDING_CELLS = 10_000_000
_MOST_BEAM_CELLS_A_STATE = 30_000_000


def start(mix: Mix, run: Run) -> None:
    """A sequence and a bound, within a second at any size."""
    prove_run_lengths(mix, run)
    offer_first_sequences(mix, run)
    if mix.units * len(mix.kinds[0]) <= _QUICK_ROUNDING_CELLS:
        prove_rounding(mix, run)


def beam_width(mix: Mix, cells: int) -> int:
    """The width at which a search takes about that many steps; 0 where even one state is too slow."""
    cells_a_state = mix.units * len(mix.names)
    return 0 if cells_a_state > _MOST_BEAM_CELLS_A_STATE else max(4, cells // cells_a_state)


def search_and_prove(mix: Mix, costs: CostsToGo, width: int, run: Run) -> None:
    if width and not run.should_stop():
        orders, bound = beam.search(costs, width, run.cutoff, run)
        for order in orders:
            run.offer(mix.solution(order))
        run.prove(min(bound, run.objective), "dynamic program")


def lagrangian_prices(mix: Mix, run: Run) -> Floats:
    """The prices with the best bound, which is recorded."""
    best, highest = np.zeros(mix.units + 1), -np.inf
    for prices in better_prices(mix, run):
        bound = costs_to_go(mix, prices).bound
        run.prove(bound, "Lagrangian")
        if bound > highest:
            best, highest = prices, bound
    return best


def first_search(mix: Mix, run: Run) -> None:
    """Without prices the bound is weak, but it is enough to prove a small instance."""
    width = _FIRST_BEAM_CELLS // (mix.units * len(mix.names))
    if width >= 100 and not run.should_stop():
        search_and_prove(mix, costs_to_go(mix, np.zeros(mix.units + 1)), width, run)


def guide(instance: MixedModel, run: Run) -> None:
    mix = mix_of(instance)
    start(mix, run)
    if run.should_stop():
        return
    if not mix.setup_weight:
        prove_assignment(mix, run)
    elif table_fits(mix):
        first_search(mix, run)
        prices = lagrangian_prices(mix, run)
        if not run.should_stop():
            search_and_prove(mix, costs_to_go(mix, prices), beam_width(mix, _GUIDE_BEAM_CELLS), run)


def assignment_bound(instance: MixedModel, run: Run) -> None:
    """The least variation, and one set-up for each model."""
    prove_assignment(mix_of(instance), run)


def lagrangian_bound(instance: MixedModel, run: Run) -> None:
    """Each model takes its own cheapest path, under a price for each position."""
    mix = mix_of(instance)
    prove_run_lengths(mix, run)
    if mix.variation_weight and table_fits(mix):
        lagrangian_prices(mix, run)
