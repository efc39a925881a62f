"""`auto`: a plan and a bound at once, then a relaxation, then fix-and-optimise beside the proof."""

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop
from shopbound.hybrid.flow_shop.bounds import is_lp_slow, prove_by_mip, relax, start
from shopbound.hybrid.flow_shop.optimising import Search
from shopbound.hybrid.flow_shop.pricing import plan_from_prices
from shopbound.hybrid.flow_shop.relax_and_fix import search_from
from shopbound.hybrid.threads import side_by_side
from shopbound.models.flow_shop.matrices import Matrices, matrices_of
from shopbound.models.flow_shop.relaxation import MOST_COLUMNS

_STALL_BEFORE_PROOF = 5  # the MIP proves far sooner from a good plan
_MOST_SETUPS_WITHOUT_PRICES = 200
_MOST_COLUMNS_FOR_MIP = 60_000


def solve(instance: FlowShop, run: Run, _: Parameters) -> None:
    start(instance, run)
    if run.should_stop():
        return
    plant = instance._plant
    if is_lp_slow(plant) or plant.has_setup.sum() > _MOST_SETUPS_WITHOUT_PRICES:
        matrices = matrices_of(plant)
        values = plan_from_prices(matrices, run)
        are_prices_enough = values is not None and plant.has_setup.any() and is_lp_slow(plant)
        if are_prices_enough or len(matrices.program.cost) > MOST_COLUMNS:
            _search_first(instance, matrices, Search(matrices, values), run)
            return
    relaxation = relax(instance, run, share_for_cuts=0.5)
    _search_and_prove(relaxation.matrices, search_from(relaxation, run), run)


def _has_proof_a_chance(matrices: Matrices, run: Run) -> bool:
    """Not under an iteration limit, as nothing may then depend on the clock."""
    return run.settings.iterations is None and len(matrices.program.cost) <= _MOST_COLUMNS_FOR_MIP


def _search_first(instance: FlowShop, matrices: Matrices, search: Search, run: Run) -> None:
    """The LP with cuts adds little to the Lagrangian bound, so it gets only a spare thread."""
    if run.threads > 1 and _has_proof_a_chance(matrices, run):
        finished: list[bool] = []
        side_by_side(
            run.within(until=lambda: any(finished)),
            search.work,
            lambda part: finished.append(prove_by_mip(relax(instance, part).matrices, part)),
        )
    else:
        search.work(run)
    if run.solution is None and not run.should_stop():
        run.warn("The plant is too large to settle whether it has a plan. Give each product an outside cost.")


def _search_and_prove(matrices: Matrices, search: Search, run: Run) -> None:
    if _has_proof_a_chance(matrices, run):
        search.make_whole(run.within(0.8 * run.seconds_left))  # later steps hardly mend a hurried rounding
        search.work(run.within(run.seconds_left / (8 if run.threads > 1 else 2)), _STALL_BEFORE_PROOF)
        finished: list[bool] = []
        if run.threads > 1:
            side_by_side(run, lambda part: finished.append(prove_by_mip(matrices, part)), search.work)
        else:
            finished.append(prove_by_mip(matrices, run.within(run.seconds_left * 0.8)))
        if any(finished):  # any gap that is left is the solver's tolerance
            return
    search.work(run)
    if run.solution is None:
        prove_by_mip(matrices, run)


METHOD = Algorithm(
    summary="A plan from the tightened LP or from Lagrangian prices, then fix-and-optimise beside the MIP.",
    parameters=Parameters,
    solve=solve,
)
