"""Races meloni-ga against pymoo's permutation GA, in sequences scored a second."""

import time
from statistics import median

import numpy as np
from publishing import command_line, markdown_table, publish
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import Problem
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling
from pymoo.optimize import minimize

import shopbound
from shopbound.data.changeover.costs import all_arcs
from shopbound.data.changeover.network import Network

SIZES = (("unit", 30, 60), ("random", 20, 100), ("random", 30, 300), ("random", 50, 1000))
POPULATION = 100
SEEDS = range(3)
PEER_GENERATIONS = 20
OUR_ITERATIONS = 2000


class Sequencing(Problem):
    """Scores a whole population in one NumPy expression, which is pymoo at its quickest."""

    def __init__(self, instance):
        self.arcs = all_arcs(Network(instance).costs)
        batches = len(instance.batches)
        super().__init__(n_var=batches, n_obj=1, xl=0, xu=batches - 1, vtype=int)

    def _evaluate(self, orders, out, *_, **__):
        out["F"] = self.arcs[orders[:, :-1], orders[:, 1:]].sum(axis=1)


def peer_rate(instance, seed):
    """With the operators of pymoo's own permutation example, less its costly check for duplicates."""
    problem = Sequencing(instance)
    algorithm = GA(
        pop_size=POPULATION,
        sampling=PermutationRandomSampling(),
        crossover=OrderCrossover(),
        mutation=InversionMutation(),
        eliminate_duplicates=False,
    )
    began = time.process_time()
    result = minimize(problem, algorithm, ("n_gen", PEER_GENERATIONS), seed=seed)
    seconds = time.process_time() - began
    best = {"sequence": [instance.batches[k].id for k in result.X]}
    assert np.isclose(instance.score(best), result.F[0]), "the two should minimise the same thing"
    return result.algorithm.evaluator.n_eval / seconds


def our_rate(instance, seed):
    """Counts offspring only, each scored in full, and times the whole call."""
    parameters = {"population": POPULATION, "stall": OUR_ITERATIONS // 2}
    began = time.process_time()
    result = shopbound.solve(
        instance,
        "meloni-ga",
        guide="none",
        iterations=OUR_ITERATIONS,
        time_limit=600,
        seed=seed,
        parameters=parameters,
    )
    return result.iterations * POPULATION / (time.process_time() - began)


def main():
    arguments = command_line(__doc__).parse_args()
    rows = []
    for family, levels, batches in SIZES:
        instance = shopbound.generate("changeover", family=family, levels=levels, batches=batches)
        if not rows:  # imports and compilation are timed for neither
            our_rate(instance, 0), peer_rate(instance, 0)
        in_turns = [(our_rate(instance, seed), peer_rate(instance, seed)) for seed in SEEDS]
        ours, peers = map(median, zip(*in_turns, strict=True))
        rows.append([family, f"{batches:,}", f"{ours:,.0f}", f"{peers:,.0f}", f"{ours / peers:.0f}×"])
    columns = ["Costs", "Batches", "`meloni-ga`, a second", "pymoo, a second", "Ratio"]
    publish("changeover-papers.md", "ga-speed", markdown_table(columns, rows), arguments.write)


if __name__ == "__main__":
    main()
