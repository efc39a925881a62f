"""The exact side's work: at a fixed effort before a heuristic, and to the end for `auto`."""

import dataclasses

from shopbound.data.flow_shop import FlowShop
from shopbound.data.flow_shop.plant import Plant
from shopbound.data.run import Run
from shopbound.hybrid.flow_shop.plans import best_values, offer_repaired, offer_values
from shopbound.hybrid.flow_shop.pricing import plan_from_prices
from shopbound.models.flow_shop.explaining import explain, explain_by_lp, is_large, plain_obstacle
from shopbound.models.flow_shop.matrices import Matrices, matrices_of
from shopbound.models.flow_shop.relaxation import Relaxation
from shopbound.models.flow_shop.unit_costs import prove_by_unit_costs
from shopbound.models.solvers.backends import solve_program
from shopbound.models.solvers.program import Listener, Program

_MOST_COLUMNS_FOR_GUIDE = 300
_GUIDE_NODES = 50
_MOST_LOTS_FOR_QUICK_LP, _MOST_LOTS_FOR_QUICK_CUTS = 15_000, 1_500


def is_lp_slow(plant: Plant) -> bool:
    """Whether it takes seconds, with the rounds of cuts that set-ups need."""
    return plant.time.size > (_MOST_LOTS_FOR_QUICK_CUTS if plant.has_setup.any() else _MOST_LOTS_FOR_QUICK_LP)


def guide(instance: FlowShop, run: Run) -> None:
    start(instance, run)
    if is_lp_slow(instance._plant) and plan_from_prices(matrices_of(instance._plant), run) is not None:
        return
    relaxation = relax(instance, run)
    matrices = relaxation.matrices
    if relaxation.values is not None:
        offer_values(run, matrices, relaxation.values)
    if len(matrices.program.cost) <= _MOST_COLUMNS_FOR_GUIDE:
        _solve(matrices, matrices.exact(), run, "MIP on HiGHS", mip_max_nodes=_GUIDE_NODES)


def start(instance: FlowShop, run: Run) -> None:
    """A bound and a plan that take no solver."""
    if obstacle := plain_obstacle(instance._plant):
        run.prove_infeasible(obstacle)
    else:
        prove_by_unit_costs(instance, run)
        offer_repaired(run, instance._plant)


def relax(instance: FlowShop, run: Run, share_for_cuts: float = 0.9) -> Relaxation:
    relaxation = Relaxation(matrices_of(instance._plant))
    # Nothing else comes near a rounded LP on a large plant, so it may take nearly all the time.
    if relaxation.solve(run.within(0.95 * run.seconds_left)):
        relaxation.tighten(run.within(share_for_cuts * run.seconds_left))
    if relaxation.seems_infeasible:
        if is_large(instance._plant) and (why := explain_by_lp(instance._plant, run)):
            run.prove_infeasible(why)
        _solve(relaxation.matrices, relaxation.matrices.program, run, "MIP on HiGHS")
    return relaxation


def prove_by_mip(matrices: Matrices, run: Run) -> None:
    """Whole units slow a solver down and add little to its bound, so set-ups alone go first."""
    if matrices.plant.whole_units and matrices.program.integer.any():
        _solve(matrices, matrices.program, run, "MIP with continuous quantities, on HiGHS")
    _solve(matrices, matrices.exact(), run, "MIP on HiGHS")


def _solve(matrices: Matrices, program: Program, run: Run, source: str, **options: int) -> None:
    listener = Listener(
        solution=lambda values: offer_values(run, matrices, values),
        bound=lambda bound: run.prove(bound * matrices.plant.cost_unit, source),
    )
    program = dataclasses.replace(program, start=best_values(run, matrices))
    outcome = solve_program(program, run, "highs", listener, options)
    if outcome.status == "infeasible" and run.solution is None:
        run.prove_infeasible(explain(matrices.plant, run))
