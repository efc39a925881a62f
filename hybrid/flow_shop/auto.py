"""`auto`: a plan and a bound at once, then the relaxation, then fix-and-optimise beside the proof."""

from shopbound.data.flow_shop import FlowShop
from shopbound.data.method import Algorithm, Parameters
from shopbound.data.run import Run
from shopbound.hybrid.flow_shop.bounding import prove_by_mip, relax, start
from shopbound.hybrid.flow_shop.relax_and_fix import search_from
from shopbound.hybrid.supervising import side_by_side

_STALL_BEFORE_PROOF = 5  # the MIP proves far sooner from a good plan
_MOST_COLUMNS_FOR_MIP = 60_000


def solve(instance: FlowShop, run: Run, _: Parameters) -> None:
    start(instance, run)
    if run.should_stop():
        return
    relaxation = relax(instance, run, share_for_cuts=0.5)
    matrices, search = relaxation.matrices, search_from(relaxation, run)
    if run.settings.iterations is not None:  # nothing may then depend on the clock
        search.work(run)
    elif len(matrices.program.cost) <= _MOST_COLUMNS_FOR_MIP:
        search.work(run.within(run.seconds_left / (8 if run.threads > 1 else 2)), _STALL_BEFORE_PROOF)
        if run.threads > 1:
            side_by_side(run, lambda part: prove_by_mip(matrices, part), search.work)
        else:
            prove_by_mip(matrices, run.within(run.seconds_left * 0.8))
    search.work(run)
    if run.solution is None:
        prove_by_mip(matrices, run)


METHOD = Algorithm(
    summary="Relax-and-fix from the tightened LP, then fix-and-optimise beside the MIP.",
    parameters=Parameters,
    solve=solve,
)
