"""Small problems as a user would state them, with their optima by enumeration."""

import itertools

import numpy as np
import pyomo.environ as pyo

from shopbound import Binary, Custom, Integers, Permutation


def knapsack(seed=0, items=10, shrunk_by=0, **changes):
    weight, profit = np.random.default_rng(seed).integers(10, 100, (2, items)).tolist()
    room = sum(weight) // 2

    def model():
        m = pyo.ConcreteModel()
        m.x = pyo.Var(range(items), domain=pyo.Binary)
        m.fits = pyo.Constraint(expr=sum(weight[k] * m.x[k] for k in m.x) <= room - shrunk_by)
        m.profit = pyo.Objective(expr=sum(profit[k] * m.x[k] for k in m.x), sense=pyo.maximize)
        return m

    stated = {
        "name": f"knapsack-{seed}",
        "space": Binary(items),
        "objective": lambda x: x @ profit if x @ weight <= room else None,
        "sense": "max",
        "step": 1,
        "model": model,
        "decode": lambda m: [m.x[k].value for k in m.x],
    }
    return Custom(**stated | changes)


def assignment(seed=0, size=6, **changes):
    """A quadratic assignment whose costs may be negative."""
    flow, distance = np.random.default_rng(seed).integers(-9, 10, (2, size, size))
    return Custom(
        **{"space": Permutation(size), "objective": lambda p: (flow * distance[p][:, p]).sum()} | changes
    )


def bowl(seed=0):
    centre = np.random.default_rng(seed).uniform(-4, 6, 3)
    return Custom(space=Integers([-5, 0, 2], [5, 9, 4]), objective=lambda x: ((x - centre) ** 2).sum() - 7)


def optimum(problem):
    space = problem.space
    ranges = (range(low, high + 1) for low, high in zip(space.lower, space.upper, strict=True))
    every = (
        itertools.permutations(range(len(space)))
        if isinstance(space, Permutation)
        else itertools.product(*ranges)
    )
    values = [value for x in every if (value := problem.objective(np.array(x))) is not None]
    return min(values) if problem.sense == "min" else max(values)
