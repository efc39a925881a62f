"""Simulated annealing on one stretch after another, so that a long sequence improves all along."""

import numpy as np
from pydantic import Field

from shopbound.core.arrays import Ints
from shopbound.core.method import Heuristic, Parameters
from shopbound.core.run import Run
from shopbound.data.mixed_model import MixedModel
from shopbound.data.mixed_model.mix import Mix, ideal_runs, mix_of, ranks
from shopbound.metaheuristics.mixed_model.annealing import Line, anneal
from shopbound.metaheuristics.mixed_model.goal_chasing import chase_goals

# A stretch's work budget, in units costed. It starts small, so that a first sweep is soon done, and stays
# within milliseconds, as a kernel ignores Ctrl-C.
_FIRST_WORK, _WORK_GROWTH, _MOST_WORK = 20_000, 1.5, 1_500_000
_UNITS_A_STRETCH = 100  # about what a stretch of 50 runs covers, so that a sweep passes over most units
_LOG_TEMPERATURES = (-1.3, -0.2)  # from a twentieth of a small change's cost to two thirds of it


class SearchParameters(Parameters):
    stretch: int = Field(50, ge=2, le=10_000, description="The runs that one iteration anneals.")
    stall: int = Field(500, ge=1, description="Iterations without a better sequence that end the search.")


def even_runs(mix: Mix) -> Ints:
    """Each model in equal runs of its ideal length, and the runs in the order that they are due.

    Where set-ups are free, every run is one unit, and this is Inman and Bulfin's earliest due date.
    """
    counts, _ = ideal_runs(mix)
    models, rank = ranks(counts)
    demand, runs = mix.demand[models], counts[models]
    first, last = rank * demand // runs, (rank + 1) * demand // runs
    by_due = np.argsort((first + last) / demand, kind="stable")
    return np.repeat(models[by_due], (last - first)[by_due])


def offer_first_sequences(mix: Mix, run: Run) -> None:
    run.offer(mix.solution(even_runs(mix)))
    if not run.should_stop():
        run.offer(mix.solution(chase_goals(mix)))


def improve(mix: Mix, run: Run, parameters: SearchParameters, sweeps: int | None = None) -> None:
    """Improves the run's solution, and takes up any better one that another thread finds."""
    # Scoring a long sequence costs more than annealing a stretch, so offers wait for a whole sweep.
    sweep = 1 + mix.units // _UNITS_A_STRETCH
    known, work_budget = None, _FIRST_WORK
    for done, stretches in enumerate(run.slices(sweep, parameters.stall), 1):
        if run.solution is not known:
            known = run.solution
            line = line_of(mix, mix.order(known))
        gain = 0.0
        for _ in range(stretches):
            if run.seconds_left == 0 or run.interrupted.is_set():
                break
            start = max(0, int(run.rng.integers(-parameters.stretch // 2, mix.units)))
            start *= mix.units > parameters.stretch
            gain += anneal(line, start, parameters.stretch, _temperature(mix, run), work_budget, run.rng)
        if gain > 0 and run.offer(solution := mix.solution(line.order.tolist())):
            known = solution
        work_budget = min(_MOST_WORK, int(work_budget * _WORK_GROWTH))
        if done == sweeps:
            return


def line_of(mix: Mix, order: Ints) -> Line:
    rank = np.empty_like(order)
    rank[np.argsort(order, kind="stable")] = ranks(mix.demand)[1]
    weights = mix.setup_weight, mix.variation_weight
    return Line(order, rank, mix.rates, *weights, np.empty_like(order), np.empty_like(mix.demand))


def _temperature(mix: Mix, run: Run) -> float:
    """Drawn from a wide range around the cost of a small change, as no one value suits every mix."""
    small_change = mix.setup_weight + mix.variation_weight * float(mix.rates @ mix.rates)
    return float(small_change * 10 ** run.rng.uniform(*_LOG_TEMPERATURES))


def solve(instance: MixedModel, run: Run, parameters: SearchParameters) -> None:
    mix = mix_of(instance)
    offer_first_sequences(mix, run)
    improve(mix, run, parameters)


METHOD = Heuristic(
    summary="Simulated annealing that exchanges runs and parts of runs.",
    parameters=SearchParameters,
    solve=solve,
)
