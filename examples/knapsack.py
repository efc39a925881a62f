"""A knapsack as a problem of your own, and a gap report of two heuristics on it."""

import numpy as np
import pyomo.environ as pyo

import shopbound

weight, profit = np.random.default_rng(0).integers(10, 100, (2, 40))


def model():
    m = pyo.ConcreteModel()
    m.take = pyo.Var(range(40), domain=pyo.Binary)
    m.fits = pyo.Constraint(expr=pyo.sum_product(weight, m.take, index=range(40)) <= 900)
    m.profit = pyo.Objective(expr=pyo.sum_product(profit, m.take, index=range(40)), sense=pyo.maximize)
    return m


knapsack = shopbound.Custom(
    name="knapsack", space=shopbound.Binary(40), sense="max", step=1, model=model,
    objective=lambda take: profit @ take if weight @ take <= 900 else None,
)  # fmt: skip

if __name__ == "__main__":
    print(shopbound.compare(knapsack, ["ga", "aco"], seeds=3, time_limit=1, out="knapsack-report"))
