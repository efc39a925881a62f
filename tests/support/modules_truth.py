"""Module stocks worked out the slow way, on sets of names, with nothing from the package's scorer."""

import math
from functools import cache
from itertools import combinations

from hypothesis import strategies as st

from shopbound import Modules

ASSEMBLIES = ["best", "greedy"]


def instance_of(demand, stock_size, assembly="best"):
    """`demand` is by product, with a letter for each component."""
    products = [{"components": list(letters), "demand": units} for letters, units in demand.items()]
    return Modules(stock_size=stock_size, assembly=assembly, products=products)


def stock(*modules):
    return {"modules": [list(letters) for letters in modules]}


def subsets_of(names):
    return [frozenset(own) for size in range(1, len(names) + 1) for own in combinations(sorted(names), size)]


def fewest(missing, modules):
    first = min(missing, default=None)
    counts = (
        1 + fewest(missing - module, modules) for module in modules if first in module and module <= missing
    )
    return min(counts, default=math.inf) if missing else 0


def largest_first(missing, modules):
    fitting = [module for module in modules if module <= missing]
    if not fitting:
        return math.inf if missing else 0
    return 1 + largest_first(missing - min(fitting, key=lambda own: (-len(own), sorted(own))), modules)


def mean_assembly(instance, modules):
    count = fewest if instance.assembly == "best" else largest_first
    modules, total = [frozenset(module) for module in modules], 0
    for product in instance.products:
        if (parts := count(frozenset(product.components), modules)) == math.inf:
            return math.inf
        total += product.demand * parts
    return total / sum(product.demand for product in instance.products)


def candidates(instance):
    return sorted(
        {own for product in instance.products for own in subsets_of(product.components)}, key=sorted
    )


@cache
def optimum(instance):
    """Infinite where no stock works."""
    modules = candidates(instance)
    most = min(instance.stock_size, len(modules))
    # Under greedy assembly one more module can do harm.
    sizes = [most] if instance.assembly == "best" else range(1, most + 1)
    return min(mean_assembly(instance, own) for size in sizes for own in combinations(modules, size))


def true_front(instance):
    points = []
    for size in range(1, len(instance.products) + 1):
        value = optimum(instance.replace(stock_size=size))
        if value < (points[-1][1] - 1e-12 if points else math.inf):
            points.append((size, value))
    return points


@st.composite
def instances(draw, letters="abcd", products=(4, 9), stock_sizes=(3, 5)):
    """Some are infeasible, and some have a product that sold nothing."""
    sold = draw(
        st.lists(
            st.sampled_from(subsets_of(letters)), min_size=products[0], max_size=products[1], unique=True
        )
    )
    units = st.sampled_from([1, 2, 3, 5, 8, 40, 0.5, 0])
    demand = {"".join(sorted(own)): draw(units) + (place == 0) for place, own in enumerate(sold)}
    return instance_of(demand, draw(st.integers(*stock_sizes)), draw(st.sampled_from(ASSEMBLIES)))
