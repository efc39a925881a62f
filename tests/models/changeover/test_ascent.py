"""The cheapest 1-arborescence against enumeration, and the ascent's bound against the LP and the optimum."""

import itertools

import changeover_truth as truth
import numpy as np
import pytest

import shopbound
from shopbound.models.changeover.arborescence import SparseGraph, cheapest_arborescence, new_forest


def leads_to_root(after):
    nodes = np.arange(len(after))
    reached = nodes == 0
    for _ in nodes:
        reached |= reached[list(after)]
    return reached.all()


@pytest.mark.parametrize("seed", range(20))
def test_the_arborescence_is_the_cheapest_and_its_duals_sum_to_its_cost(seed):
    rng, nodes = np.random.default_rng(seed), 3 + seed % 3
    cost, enter = rng.integers(0, 6, (nodes, nodes)).astype(float), rng.integers(-2, 3, nodes).astype(float)
    tails, heads = (it.copy() for it in np.nonzero(~np.eye(nodes, dtype=bool)))
    graph = SparseGraph(np.searchsorted(tails, np.arange(nodes + 1)), tails, heads, cost[tails, heads])
    sets = cheapest_arborescence(graph, enter, 0, forest := new_forest(nodes))

    def total(after):
        return (cost - enter)[range(nodes), after].sum()

    choices = itertools.product(*([j for j in range(nodes) if j != i] for i in range(nodes)))
    found = heads[forest.exit[:nodes]]
    assert leads_to_root(found)
    assert total(found) == forest.dual[:sets].sum() == min(map(total, filter(leads_to_root, choices)))


@pytest.mark.parametrize("seed", range(400, 460))
def test_the_bound_is_valid_under_every_rule(seed):
    described = truth.draw(seed)
    result, best = shopbound.bound(truth.build(described), "arborescence"), truth.optimum(described)
    assert best is None or (result.status != "infeasible" and result.bound <= best + 1e-9)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_comes_close_to_the_subtour_lp_and_never_passes_it(seed):
    instance = shopbound.generate("changeover", family="paint", levels=20, batches=120, seed=seed)
    ascent, lp = (
        shopbound.bound(instance, it, time_limit=600).bound for it in ("arborescence", "subtour-lp")
    )
    assert 0.99 * lp <= ascent <= lp
