"""Instances for the tests of what all problems share."""

import shopbound
from shopbound.core.method import Algorithm, Parameters
from shopbound.core.settings import Settings
from shopbound.hybrid import solving
from shopbound.hybrid.choice import Choice

SMALL = {
    "changeover": {"levels": 4, "batches": 6},
    "scheduling": {"lines": 2, "jobs": 4, "nights": True},
    "mixed-model": {"models": 3, "units": 7, "setup_weight": 1.5},
    "modules": {"components": 3, "stock_size": 4},
    "flow-shop": {"products": 2, "workshops": 1, "periods": 2, "setups": True},
}
FORMULATION = {
    "changeover": "path",
    "scheduling": "mip",
    "mixed-model": "mip",
    "modules": "mip",
    "flow-shop": "mip",
}

# Solutions of `three_batches`, by their cost.
COSTS_3, COSTS_12, COSTS_30 = ({"sequence": list(order)} for order in ("abc", "cab", "cba"))


def small(problem):
    return shopbound.generate(problem, **SMALL[problem])


def three_batches(scale=1):
    setup = [[scale * cost for cost in row] for row in ([0, 1, 9], [10, 0, 2], [11, 20, 0])]
    return shopbound.Changeover(
        stages=[{"name": "color", "levels": list("abc"), "setup": setup}],
        batches=[{"id": level, "levels": [level]} for level in "abc"],
    )


def solve_with(work, progress=None, **settings):
    """Solves `three_batches` with `work(run)` as one of our own methods."""
    method = Algorithm(summary="", parameters=Parameters, solve=lambda instance, run, _: work(run))
    choice = Choice("test", method, Parameters())
    return solving.solve(three_batches(), choice, Settings(**settings), progress=progress)
