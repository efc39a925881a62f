"""The module stock model that Agard, Cheung and da Cunha (2006) leave for later work, with a gap report.

Each stocked module has a fixed cost and takes up capacity at the site. Some modules need others, and some
exclude each other. Each module that goes into a product costs an assembly step. The total cost is minimised.
"""

from functools import cache
from itertools import combinations

import numpy as np
import pyomo.environ as pyo

import shopbound

rng = np.random.default_rng(0)
modules = ["".join(own) for size in range(1, 6) for own in combinations("abcde", size)]
demand = {product: int(rng.integers(1, 30)) for product in modules}  # every combination is sold
fixed_cost = {module: 6 * len(module) + int(rng.integers(10)) for module in modules}
load = {module: len(module) for module in modules}
capacity = 26
needs = [("abc", "ab"), ("bcde", "de")]  # the first is built from the second
excludes = [("ab", "bc"), ("cd", "ce")]  # they share a jig


def total_cost(bits):
    stock = [module for module, bit in zip(modules, bits, strict=True) if bit]
    if (
        sum(load[module] for module in stock) > capacity
        or any(module in stock and part not in stock for module, part in needs)
        or any(one in stock and other in stock for one, other in excludes)
    ):
        return None

    @cache
    def fewest(missing):
        """The fewest stocked modules that make up these components exactly."""
        fitting = [
            module for module in stock if missing and missing[0] in module and set(module) <= set(missing)
        ]
        rests = ("".join(it for it in missing if it not in module) for module in fitting)
        return min((1 + fewest(rest) for rest in rests), default=np.inf if missing else 0)

    steps = sum(units * fewest(product) for product, units in demand.items())
    return None if steps == np.inf else steps + sum(fixed_cost[module] for module in stock)


def repair(bits, rng):
    """Stocks every single component, and drops other modules at random until the rules hold."""
    bits[:5] = 1
    while total_cost(bits) is None:
        bits[5 + rng.choice(np.flatnonzero(bits[5:]))] = 0
    return bits


def model():
    fits = [(product, module) for product in demand for module in modules if set(module) <= set(product)]
    m = pyo.ConcreteModel(name="module costs")
    m.stocked = pyo.Var(modules, domain=pyo.Binary)
    m.uses = pyo.Var(fits, domain=pyo.Binary)
    m.partition = pyo.Constraint(
        [(product, component) for product in demand for component in product],
        rule=lambda m, p, c: (
            sum(m.uses[p, module] for module in modules if c in module and (p, module) in m.uses) == 1
        ),
    )
    m.in_stock = pyo.Constraint(fits, rule=lambda m, p, module: m.uses[p, module] <= m.stocked[module])
    m.site = pyo.Constraint(expr=sum(load[module] * m.stocked[module] for module in modules) <= capacity)
    m.needs = pyo.Constraint(needs, rule=lambda m, module, part: m.stocked[module] <= m.stocked[part])
    m.excludes = pyo.Constraint(excludes, rule=lambda m, one, other: m.stocked[one] + m.stocked[other] <= 1)
    assembly = sum(demand[product] * m.uses[product, module] for product, module in fits)
    m.cost = pyo.Objective(expr=assembly + sum(fixed_cost[module] * m.stocked[module] for module in modules))
    return m


problem = shopbound.Custom(
    name="module costs",
    space=shopbound.Binary(len(modules)),
    objective=total_cost,
    step=1,
    repair=repair,
    model=model,
    decode=lambda m: [round(m.stocked[module].value) for module in modules],
)

if __name__ == "__main__":
    best = shopbound.solve(problem)
    print(best, [module for module, bit in zip(modules, best.solution.values, strict=True) if bit])
    print(
        shopbound.compare(problem, ["ga", "local-search"], seeds=2, time_limit=1, out="module-costs-report")
    )
