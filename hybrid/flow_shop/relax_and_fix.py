"""`relax-and-fix`: a plan from the relaxation, a block at a time, and then fix-and-optimise."""

from pydantic import Field

from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop
from shopbound.hybrid.flow_shop.bounds import SHARE_FOR_LP
from shopbound.hybrid.flow_shop.fix_and_optimise import FixAndOptimise
from shopbound.hybrid.flow_shop.incumbent import offer_first_plans, offer_values
from shopbound.hybrid.flow_shop.rolling_horizon import fix_setups
from shopbound.models.flow_shop.matrices import matrices_of
from shopbound.models.flow_shop.relaxation import Relaxation


class RelaxAndFixParameters(Parameters):
    stall: int = Field(default=60, ge=1, description="Blocks without progress that end the search.")


def relax_and_fix(relaxation: Relaxation, run: Run) -> FixAndOptimise:
    """A search that starts from the fixed relaxation, or failing that from the run's plan."""
    matrices, values = relaxation.matrices, relaxation.values
    if values is not None:
        offer_values(run, matrices, values)
        values = fix_setups(matrices, values, run.within(run.seconds_left / 2))
    return FixAndOptimise(matrices, values)


def solve(instance: FlowShop, run: Run, parameters: RelaxAndFixParameters) -> None:
    offer_first_plans(run, instance._plant)
    relaxation = Relaxation(matrices_of(instance._plant))
    aside = run.apart(seconds=SHARE_FOR_LP * run.seconds_left)  # a heuristic's only bound is its guide's
    if relaxation.solve(aside):
        relaxation.tighten(aside.within(aside.seconds_left / 2))
    relax_and_fix(relaxation, run).work(run, stall=parameters.stall)


METHOD = Heuristic(
    summary="Fixes the relaxation's set-ups and units period by period, then solves blocks of it again.",
    parameters=RelaxAndFixParameters,
    solve=solve,
)
