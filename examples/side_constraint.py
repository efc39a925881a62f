"""A changeover model with a side constraint: two batches must run at least five places apart.

First the changed model is solved. Then it bounds the heuristics in a gap report.
"""

import numpy as np
import pyomo.environ as pyo

import shopbound

week = shopbound.generate("changeover", family="random", levels=6, batches=10)
first, second, apart = 0, 1, 5  # node k is batch k
nodes = len(week.batches)


def model():
    m = shopbound.formulate(week, "path")

    def still_to_come(batch):
        """The flow into a batch counts it and all later ones."""
        return sum(m.flow[tail, batch] for tail in m.tails_of[batch])

    lead = still_to_come(first) - still_to_come(second)
    m.first_leads = pyo.Var(domain=pyo.Binary)
    m.far_ahead = pyo.Constraint(expr=lead >= apart - 2 * nodes * (1 - m.first_leads))
    m.far_behind = pyo.Constraint(expr=lead <= -apart + 2 * nodes * m.first_leads)
    return m


cost = week.cost_matrix()


def changeover(order):
    place = np.argsort(order)
    return cost[order[:-1], order[1:]].sum() if abs(place[first] - place[second]) >= apart else None


def decode(m):
    after = {tail: head for (tail, head), arc in m.follows.items() if arc.value > 0.5}
    order = [after[nodes]]  # the depot is the last node
    while len(order) < nodes:
        order.append(after[order[-1]])
    return order


problem = shopbound.Custom(
    name="kept apart",
    space=shopbound.Permutation(nodes),
    objective=changeover,
    step=1,
    model=model,
    decode=decode,
)

if __name__ == "__main__":
    print("As it is:", shopbound.solve(week))
    print("With the rule:", shopbound.solve(week, model()))
    print(shopbound.compare(problem, ["ga", "aco"], seeds=2, time_limit=1, out="side-constraint-report"))
