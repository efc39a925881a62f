"""`auto`: construct a plan, relax, round the relaxation, then run fix-and-optimise beside the MIP."""

from shopbound.core.method import Algorithm, Parameters
from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop
from shopbound.hybrid.flow_shop.bounds import construct, is_lp_slow, prove_by_mip, relax
from shopbound.hybrid.flow_shop.fix_and_optimise import FixAndOptimise
from shopbound.hybrid.flow_shop.lagrangian_heuristic import plan_from_prices
from shopbound.hybrid.flow_shop.relax_and_fix import relax_and_fix
from shopbound.hybrid.threads import Scheduler, has_spare_thread, must_repeat
from shopbound.models.flow_shop.matrices import Matrices, matrices_of
from shopbound.models.flow_shop.relaxation import MOST_COLUMNS

_MOST_SETUPS_WITHOUT_PRICES = 200  # with more, prices give a close plan before the rounds of cuts end
_MOST_COLUMNS_FOR_MIP = 60_000  # a larger MIP is unlikely to get past its root node
_STALL_BEFORE_PROOF = 5  # the MIP proves far sooner from a good plan
# Shares of the time that is left when a phase begins:
_SHARE_FOR_CUTS = 0.5  # the plan is still to be found
_SHARE_FOR_ROUNDING = 0.8  # later steps hardly mend a hurried rounding
_HEAD_START, _HEAD_START_ALONE = 1 / 8, 1 / 2  # the search's; on one thread it must then wait for the MIP
_SHARE_FOR_MIP_ALONE = 0.8  # the rest lets the search improve what the MIP found


def solve(instance: FlowShop, run: Run, _: Parameters) -> None:
    construct(instance, run)
    if run.should_stop():
        return
    plant = instance._plant
    matrices = matrices_of(plant)
    if is_lp_slow(plant) or plant.has_setup.sum() > _MOST_SETUPS_WITHOUT_PRICES:
        values = plan_from_prices(matrices, run)
        are_prices_enough = values is not None and plant.has_setup.any() and is_lp_slow(plant)
        if are_prices_enough or len(matrices.program.cost) > MOST_COLUMNS:
            _search_large_plant(matrices, FixAndOptimise(matrices, values), run)
            return
    relaxation = relax(matrices, run, _SHARE_FOR_CUTS)
    _search_and_prove(relaxation.matrices, relax_and_fix(relaxation, run), run)


def _search_and_prove(matrices: Matrices, search: FixAndOptimise, run: Run) -> None:
    if _is_mip_worth_trying(matrices, run):
        search.make_whole(run.within(_SHARE_FOR_ROUNDING * run.seconds_left))
        head_start = _HEAD_START if has_spare_thread(run) else _HEAD_START_ALONE
        search.work(run.within(head_start * run.seconds_left), stall=_STALL_BEFORE_PROOF)
        with Scheduler(run, search, lambda: search) as scheduler:
            share = 1 if scheduler.is_parallel else _SHARE_FOR_MIP_ALONE
            if prove_by_mip(matrices, scheduler.proof.within(share * run.seconds_left)):
                return  # any gap that is left is the solver's tolerance
    search.work(run)
    if run.solution is None:
        prove_by_mip(matrices, run)


def _search_large_plant(matrices: Matrices, search: FixAndOptimise, run: Run) -> None:
    """The LP with cuts adds little to the Lagrangian bound, so it and the MIP get only a spare thread."""
    if has_spare_thread(run) and _is_mip_worth_trying(matrices, run):
        with Scheduler(run, search, lambda: search) as scheduler:
            if prove_by_mip(relax(matrices, scheduler.proof).matrices, scheduler.proof):
                return
    search.work(run)
    if run.solution is None and not run.should_stop():
        run.warn("The plant is too large to settle whether it has a plan. Give each product an outside cost.")


def _is_mip_worth_trying(matrices: Matrices, run: Run) -> bool:
    return not must_repeat(run) and len(matrices.program.cost) <= _MOST_COLUMNS_FOR_MIP


METHOD = Algorithm(
    summary="A plan from the tightened LP or from Lagrangian prices, then fix-and-optimise beside the MIP.",
    parameters=Parameters,
    solve=solve,
)
