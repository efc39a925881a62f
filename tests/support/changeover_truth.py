"""Small changeover instances under every rule, and their optima by enumeration with a scorer of its own."""

import itertools
import random

from shopbound import Changeover


def draw(seed, batches=None, stages=None, **fixed):
    """An instance in JSON form, with twins, fractions, zero weights and forbidden changes now and then."""
    rng = random.Random(seed)
    count, levels = batches or rng.choice([1, 2, 3, 4, 5, 6, 6, 6, 7]), rng.choice([2, 3, 4, 5])
    unit_share = rng.choice([0, 0.5, 1])
    described = [
        _stage(f"stage{k}", levels, unit_share, rng) for k in range(stages or rng.choice([1, 2, 2, 3]))
    ]

    def any_levels():
        return [f"L{rng.randrange(levels)}" for _ in described]

    instance = {
        "stages": described,
        "batches": [{"id": f"b{i}", "levels": any_levels()} for i in range(count)],
    }
    instance |= rng.choice([{}, {}, {"objective": "max"}, {"combine": "max"}])
    ends = rng.choice(["open", "start", "cyclic"])
    if ends == "cyclic":
        return instance | {"cyclic": True} | fixed
    if ends == "start":
        instance["start"] = any_levels()
    ids = rng.sample([batch["id"] for batch in instance["batches"]], count)
    pairs = [rng.sample(range(count), 2) for _ in range(rng.choice([0, 0, 1, 4]) * (count > 1))]
    instance["precedence"] = [
        [ids[k] for k in (pair if rng.random() < 0.05 else sorted(pair))] for pair in pairs
    ]
    return instance | fixed


def _stage(name, levels, unit_share, rng):
    stage = {"name": name, "weight": rng.choice([1, 1, 1, 1, 1, 2, 0.25, 0])}
    if rng.random() < unit_share:
        return stage
    cost = rng.choice([lambda: rng.randint(0, 20), lambda: rng.randint(5, 9), lambda: rng.random() * 7])
    setup = [[0 if i == j else cost() for j in range(levels)] for i in range(levels)]
    if rng.random() < 0.2:
        setup = [[setup[min(i, j)][max(i, j)] for j in range(levels)] for i in range(levels)]
    for _ in range(rng.choice([0, 0, 1, levels])):
        i, j = rng.sample(range(levels), 2)
        setup[i][j] = None
    return stage | {"levels": [f"L{i}" for i in range(levels)], "setup": setup}


def build(described):
    return Changeover.from_dict(described)


def every_sequence(described):
    return (steps for _, steps in by_sequence(described))


def by_sequence(described):
    """Yields each allowed sequence, and its costs as [step][stage]."""
    for order in itertools.permutations(described["batches"]):
        ids = [batch["id"] for batch in order]
        if any(ids.index(a) > ids.index(b) for a, b in described.get("precedence", ())):
            continue
        route = [batch["levels"] for batch in order]
        route = [described["start"], *route] if "start" in described else route
        route += route[:1] * described.get("cyclic", False)
        steps = [list(map(_cost, described["stages"], *pair)) for pair in itertools.pairwise(route)]
        if not any(None in step for step in steps):
            yield tuple(ids), steps or [[0] * len(described["stages"])]


def _cost(stage, before, after):
    if before == after:
        return 0
    cost = stage["setup"][int(before[1:])][int(after[1:])] if "setup" in stage else 1
    return None if cost is None else cost * stage.get("weight", 1)


def objective(described, steps):
    if described.get("objective") == "max":
        return max(map(sum, zip(*steps, strict=True)))
    return sum(map(max if described.get("combine") == "max" else sum, steps))


def optimum(described):
    """None if no sequence keeps the rules."""
    return min((objective(described, steps) for steps in every_sequence(described)), default=None)


def front(described):
    totals = {
        tuple(round(sum(costs), 9) for costs in zip(*steps, strict=True))
        for steps in every_sequence(described)
    }
    efficient = []
    for point in sorted(totals):
        if not efficient or point[1] < efficient[-1][1]:
            efficient.append(point)
    return efficient


def held_karp(matrix, precedence=()):
    """The cheapest open sequence through a matrix, by dynamic programming over subsets."""
    count = len(matrix)
    needs = [sum({1 << a for a, b in precedence if b == node}) for node in range(count)]
    layer = {(1 << node, node): 0 for node in range(count) if not needs[node]}
    for _ in range(count - 1):
        longer = {}
        for (done, last), cost in layer.items():
            for node in range(count):
                if not done >> node & 1 and needs[node] & done == needs[node]:
                    state, total = (done | 1 << node, node), cost + matrix[last][node]
                    longer[state] = min(total, longer.get(state, total))
        layer = longer
    return min(layer.values())


def clustered(seed, count, pairs=0):
    """One stage whose subtour LP often falls short, with its matrix and precedence by number."""
    rng = random.Random(seed)
    spots = [(rng.randrange(4) * 30 + rng.randrange(12), rng.randrange(40)) for _ in range(count)]
    matrix = [[abs(x - u) + abs(y - v) + rng.randrange(25) for u, v in spots] for x, y in spots]
    precedence = [sorted(rng.sample(range(count), 2)) for _ in range(pairs)]
    names = [f"L{k}" for k in range(count)]
    described = {
        "stages": [{"name": "stage", "levels": names, "setup": matrix}],
        "batches": [{"id": name, "levels": [name]} for name in names],
        "precedence": [[names[a], names[b]] for a, b in precedence],
    }
    return build(described), matrix, precedence
