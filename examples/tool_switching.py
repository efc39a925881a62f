"""Tool switching (Crama, Kolen, Oerlemans and Spieksma 1994), with a gap report.

A machine's magazine holds a few tools, and each job needs some. Which order of the jobs takes the fewest
tool insertions? The first load is free. Give files of `jobs tools slots` and a 0/1 matrix of tools by
jobs as arguments, or none for two small random instances.
"""

import sys
from itertools import combinations
from pathlib import Path

import numba
import numpy as np
import pyomo.environ as pyo

import shopbound


@numba.njit
def magazines(order, needs, slots):
    """[position, tool]: what is loaded. Keeping the tools needed soonest is optimal for an order."""
    jobs, tools = needs.shape
    next_use = np.full((jobs + 1, tools), jobs)
    for k in range(jobs - 1, -1, -1):
        for tool in range(tools):
            next_use[k, tool] = k if needs[order[k], tool] else next_use[k + 1, tool]
    loaded = np.zeros((jobs, tools), np.bool_)
    for k in range(jobs):
        for tool in range(tools):
            loaded[k, tool] = k == 0 or loaded[k - 1, tool] or needs[order[k], tool]
        for _ in range(loaded[k].sum() - slots):
            latest = -1
            for tool in range(tools):
                if loaded[k, tool] and (latest < 0 or next_use[k, tool] > next_use[k, latest]):
                    latest = tool
            loaded[k, latest] = False
    return loaded


def position_model(needs, slots):
    """Crama's integer program. Its linear relaxation is 0 without the two families of valid inequalities."""
    jobs, tools = range(needs.shape[0]), range(needs.shape[1])
    users = [np.flatnonzero(column).tolist() for column in needs.T]
    m = pyo.ConcreteModel(name="tool switching")
    m.runs = pyo.Var(jobs, jobs, domain=pyo.Binary)  # job, position
    m.loaded = pyo.Var(tools, jobs, domain=pyo.Binary)
    m.inserted = pyo.Var(tools, jobs[1:], domain=pyo.Binary)
    m.once = pyo.Constraint(jobs, rule=lambda m, j: sum(m.runs[j, :]) == 1)
    m.filled = pyo.Constraint(jobs, rule=lambda m, k: sum(m.runs[:, k]) == 1)
    m.needed = pyo.Constraint(
        tools, jobs, rule=lambda m, t, k: sum(m.runs[j, k] for j in users[t]) <= m.loaded[t, k]
    )
    m.magazine = pyo.Constraint(jobs, rule=lambda m, k: sum(m.loaded[:, k]) <= slots)
    m.counted = pyo.Constraint(
        tools, jobs[1:], rule=lambda m, t, k: m.inserted[t, k] >= m.loaded[t, k] - m.loaded[t, k - 1]
    )
    m.insertions = pyo.Objective(expr=sum(m.inserted.values()))

    # Each tool that some job needs is in the first load, or is inserted later.
    used = [t for t in tools if users[t]]
    m.every_tool = pyo.Constraint(used, rule=lambda m, t: m.loaded[t, 0] + sum(m.inserted[t, :]) >= 1)

    # Two jobs in a row need as many insertions as their tools together overfill the magazine.
    overfill = np.zeros((len(jobs), len(jobs)), int)
    for i, j in combinations(jobs, 2):
        overfill[i, j] = overfill[j, i] = max(0, (needs[i] | needs[j]).sum() - slots)

    def neighbours(m, j, k):
        after = sum(int(overfill[i, j]) * m.runs[i, k - 1] for i in jobs)
        return sum(m.inserted[:, k]) >= after - int(overfill[j].max()) * (1 - m.runs[j, k])

    m.neighbours = pyo.Constraint(jobs, jobs[1:], rule=neighbours)
    return m


def tool_switching(name, needs, slots):
    """`needs[job, tool]` says whether a job needs a tool."""
    jobs, tools = needs.shape

    @numba.njit
    def insertions(order):
        loaded, count = magazines(order, needs, slots), 0
        for k in range(1, jobs):
            for tool in range(tools):
                count += loaded[k, tool] > loaded[k - 1, tool]
        return count

    def encode(m, order):
        loaded = magazines(order, needs, slots)
        for j, k in m.runs:
            m.runs[j, k].value = int(order[k] == j)
        for t, k in m.loaded:
            m.loaded[t, k].value = int(loaded[k, t])
        for t, k in m.inserted:
            m.inserted[t, k].value = int(loaded[k, t] > loaded[k - 1, t])

    return shopbound.Custom(
        name=name,
        space=shopbound.Permutation(jobs),
        objective=insertions,
        step=1,
        model=lambda: position_model(needs, slots),
        decode=lambda m: [j for k in range(jobs) for j in range(jobs) if m.runs[j, k].value > 0.5],
        encode=encode,
    )


def from_file(path):
    jobs, tools, slots, *cells = map(int, Path(path).read_text().split())
    return tool_switching(Path(path).stem, np.array(cells, bool).reshape(tools, jobs).T.copy(), slots)


def at_random(seed, jobs=6, tools=9, slots=4):
    """Each job needs from half the magazine to all of it."""
    rng = np.random.default_rng(seed)
    needs = np.array([rng.permutation(tools) < rng.integers(slots // 2, slots + 1) for _ in range(jobs)])
    return tool_switching(f"random-{seed}", needs, slots)


if __name__ == "__main__":
    problems = [from_file(path) for path in sys.argv[1:]] or [at_random(seed) for seed in range(2)]
    methods = ["ga", "aco", "local-search"]
    print(shopbound.compare(problems, methods, time_limit=1, out="tool-switching-report"))
