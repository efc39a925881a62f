"""The exact side's work: on a fixed budget before a heuristic, and to the end for `auto`."""

import dataclasses

from shopbound.core.method import Solver
from shopbound.core.run import Run
from shopbound.data.flow_shop import FlowShop
from shopbound.data.flow_shop.plant import Plant
from shopbound.hybrid.flow_shop.incumbent import best_values, offer_first_plans, offer_values
from shopbound.hybrid.flow_shop.lagrangian_heuristic import plan_from_prices
from shopbound.models.flow_shop.infeasibility import evident_cause, explain, explain_by_lp, is_large
from shopbound.models.flow_shop.matrices import Matrices, matrices_of
from shopbound.models.flow_shop.relaxation import Relaxation
from shopbound.models.flow_shop.unit_costs import prove_by_unit_costs
from shopbound.models.solvers.backends import SOLVER_TITLES, solve_program
from shopbound.models.solvers.program import Listener, Program

SHARE_FOR_LP = 0.95  # of the time left: nothing else comes near a rounded LP on a large plant
_SHARE_FOR_CUTS = 0.9  # where the bound is all that is wanted; the rest is for rounding its solution
# A guide must be quick and must not depend on the clock, so only a tiny MIP is tried, for a few nodes.
_MOST_COLUMNS_FOR_GUIDE, _GUIDE_NODES = 300, 50
# Beyond these the LP takes seconds. Set-ups bring that sooner, since each round of cuts solves it again.
_MOST_LOTS_FOR_QUICK_LP, _MOST_LOTS_FOR_QUICK_CUTS = 15_000, 1_500
# HiGHS settles easy set-ups at once, and on hard ones SCIP's bound climbs faster. These are HiGHS's shares.
_HIGHS_SHARE_IN_WHOLE_UNITS, _HIGHS_SHARE = 1 / 3, 1 / 15


def is_lp_slow(plant: Plant) -> bool:
    return plant.time.size > (_MOST_LOTS_FOR_QUICK_CUTS if plant.has_setup.any() else _MOST_LOTS_FOR_QUICK_LP)


def guide(instance: FlowShop, run: Run) -> None:
    construct(instance, run)
    matrices = matrices_of(instance._plant)
    if is_lp_slow(instance._plant) and plan_from_prices(matrices, run) is not None:
        return
    relaxation = relax(matrices, run)
    matrices = relaxation.matrices
    if relaxation.values is not None:
        offer_values(run, matrices, relaxation.values)
    if len(matrices.program.cost) <= _MOST_COLUMNS_FOR_GUIDE:
        _solve(matrices, matrices.exact(), run, "highs", mip_max_nodes=_GUIDE_NODES)


def construct(instance: FlowShop, run: Run) -> None:
    """A bound and a plan that take no solver."""
    if cause := evident_cause(instance._plant):
        run.prove_infeasible(cause)
    else:
        prove_by_unit_costs(instance, run)
        offer_first_plans(run, instance._plant)


def prove_by_lp(instance: FlowShop, run: Run) -> None:
    relax(matrices_of(instance._plant), run)


def relax(matrices: Matrices, run: Run, share_for_cuts: float = _SHARE_FOR_CUTS) -> Relaxation:
    relaxation = Relaxation(matrices)
    if relaxation.solve(run.within(SHARE_FOR_LP * run.seconds_left)):
        relaxation.tighten(run.within(share_for_cuts * run.seconds_left))
    if relaxation.seems_infeasible:
        if is_large(matrices.plant) and (why := explain_by_lp(matrices.plant, run)):
            run.prove_infeasible(why)
        _solve(relaxation.matrices, relaxation.matrices.program, run, "highs")
    return relaxation


def prove_by_mip(matrices: Matrices, run: Run) -> bool:
    """Whether a solver finished, so that more search is of no use.

    Whole units slow a solver down and add little to its bound, so set-ups alone go first.
    """
    program = matrices.program
    share = _HIGHS_SHARE_IN_WHOLE_UNITS if matrices.plant.whole_units else _HIGHS_SHARE
    finished = bool(program.integer.any()) and (
        _solve(matrices, program, run, "highs", share) or _solve(matrices, program, run, "scip")
    )
    if matrices.plant.whole_units or not program.integer.any():
        finished = _solve(matrices, matrices.exact(), run, "highs")
    if finished and matrices.plant.whole_units and not run.should_stop():
        _solve_more_finely(matrices, run)
    return finished


def _solve_more_finely(matrices: Matrices, run: Run) -> None:
    """`mip` mends two causes of a gap: a machine overloaded by a hair, and a cost that dwarfs the plan's."""
    from shopbound.models.flow_shop import capacity_digits, mip
    from shopbound.models.solvers.bridge import solve_formulation

    if capacity_digits.has_long_times(matrices.plant) or matrices.program.cost.max() > 2 * run.objective:
        lean = mip.MipParameters(closing_stock=0)
        solve_formulation(mip.METHOD, run.ledger.instance, run, lean, "highs", name="mip")


def _solve(
    matrices: Matrices, program: Program, run: Run, solver: Solver, share: float = 1, **options: int
) -> bool:
    """Whether the program was solved to the end, in this share of the time."""
    is_relaxed = matrices.plant.whole_units and program is matrices.program
    source = f"MIP{' with continuous quantities,' * is_relaxed} on {SOLVER_TITLES[solver]}"
    listener = Listener(
        solution=lambda values: offer_values(run, matrices, values),
        bound=lambda bound: run.prove(bound, source),
    )
    program = dataclasses.replace(program, start=best_values(run, matrices))
    outcome = solve_program(program, run.within(share * run.seconds_left), solver, listener, options)
    if outcome.status == "infeasible" and run.solution is None:
        run.prove_infeasible(explain(matrices.plant, run))
    return outcome.status in ("optimal", "infeasible")
