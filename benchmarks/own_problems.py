"""Races `ga` against pymoo's GA on three problems of a user's own, with the same objective and time."""

import runpy
import time
from pathlib import Path
from statistics import fmean

import numba
import numpy as np
from publishing import command_line, markdown_table, publish
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import BinaryRandomSampling, PermutationRandomSampling
from pymoo.optimize import minimize
from pymoo.termination.max_time import TimeBasedTermination

import shopbound
from shopbound.metaheuristics.custom.evaluation import Evaluator

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
SECONDS, SEEDS = 4, range(3)


def tool_switching():
    problem = runpy.run_path(str(EXAMPLES / "tool_switching.py"))["at_random"](0, jobs=30, tools=40, slots=15)
    return problem.replace(name="Tool switching, 30 jobs (min)", model=None, decode=None, encode=None), None


def knapsack():
    """With the overweight too, which lets pymoo rank the solutions that are not allowed."""
    rng = np.random.default_rng(0)
    weight = rng.integers(10, 100, 200)
    profit, room = weight + rng.integers(0, 40, 200), weight.sum() // 2

    @numba.njit
    def objective(take):
        gained = used = 0
        for k in range(len(take)):
            gained, used = gained + profit[k] * take[k], used + weight[k] * take[k]
        return gained if used <= room else np.nan

    space = shopbound.Binary(200)
    problem = shopbound.Custom(
        name="Knapsack, 200 items (max)", space=space, objective=objective, sense="max"
    )
    return problem, lambda rows: rows @ weight - room


def quadratic_assignment():
    flow, distance = np.random.default_rng(0).integers(0, 100, (2, 30, 30))

    @numba.njit
    def objective(site):
        total = 0
        for i in range(30):
            for j in range(30):
                total += flow[i, j] * distance[site[i], site[j]]
        return total

    name = "Quadratic assignment, 30 sites (min)"
    return shopbound.Custom(name=name, space=shopbound.Permutation(30), objective=objective), None


class Peer(Problem):
    """Scores a whole population in one compiled call, which is pymoo at its quickest."""

    def __init__(self, problem, violation):
        objective, self.violation = problem.objective, violation
        self.sign = 1 if problem.sense == "min" else -1
        self.score_all = numba.njit(lambda rows: np.array([float(objective(row)) for row in rows]))
        self.score_all(np.zeros((1, len(problem.space)), np.int64))
        size, most = len(problem.space), int(problem.space.upper.max())
        super().__init__(n_var=size, n_obj=1, n_ieq_constr=int(bool(violation)), xl=0, xu=most, vtype=int)

    def _evaluate(self, rows, out, *_, **__):
        rows = np.ascontiguousarray(rows, np.int64)
        out["F"] = np.nan_to_num(self.sign * self.score_all(rows))
        if self.violation:
            out["G"] = self.violation(rows)


def peer_run(problem, peer, seed, seconds, distinct):
    """With the operators of pymoo's own examples. Returns the best objective and the evaluations a second."""
    operators = (BinaryRandomSampling(), TwoPointCrossover(), BitflipMutation())
    if isinstance(problem.space, shopbound.Permutation):
        operators = (PermutationRandomSampling(), OrderCrossover(), InversionMutation())
    settings = dict(zip(("sampling", "crossover", "mutation"), operators, strict=True))
    algorithm, began = GA(pop_size=50, eliminate_duplicates=distinct, **settings), time.perf_counter()
    result = minimize(peer, algorithm, TimeBasedTermination(seconds), seed=seed)
    rate = result.algorithm.evaluator.n_eval / (time.perf_counter() - began)
    return problem.score(result.X.astype(int)), rate


def our_run(problem, seed, seconds):
    """Counts only true calls of the objective, and no solution that was remembered."""
    evaluators, set_up = [], Evaluator.__init__
    Evaluator.__init__ = lambda self, *given: evaluators.append(self) or set_up(self, *given)
    result = shopbound.solve(problem, "ga", time_limit=seconds, seed=seed, threads=1)
    Evaluator.__init__ = set_up
    return result.objective, evaluators[0].evaluations / result.seconds


def main():
    arguments, rows = command_line(__doc__, quick=True).parse_args(), []
    seconds, seeds = (1, [0]) if arguments.quick else (SECONDS, SEEDS)
    for problem, violation in (tool_switching(), knapsack(), quadratic_assignment()):
        peer = Peer(problem, violation)
        our_run(problem, 0, 0.1)  # compilation is timed for neither
        ours, our_rate = map(fmean, zip(*(our_run(problem, seed, seconds) for seed in seeds), strict=True))
        # pymoo is run with and without its check for duplicates, and each figure is the better of the two.
        peers = [
            [peer_run(problem, peer, seed, seconds, distinct) for seed in seeds] for distinct in (True, False)
        ]
        values, rates = np.mean(peers, axis=1).T
        theirs, rate = (values.min() if problem.sense == "min" else values.max()), rates.max()
        figures = [
            f"{ours:,.1f}",
            f"{theirs:,.1f}",
            f"{our_rate:,.0f}",
            f"{rate:,.0f}",
            f"{our_rate / rate:.1f}×",
        ]
        rows.append([problem.name, *figures])
    columns = ["Problem", "`ga`", "pymoo", "`ga`, evaluations a second", "pymoo, a second", "Ratio"]
    publish("modelling.md", "own-problems", markdown_table(columns, rows), arguments.write)


if __name__ == "__main__":
    main()
