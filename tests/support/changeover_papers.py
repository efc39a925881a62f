"""Small instances under a random mix of rules, and their optima by enumeration."""

import random
from itertools import permutations

from shopbound.data.changeover import BatchSequence, Changeover


def from_pairs(pairs, **rules):
    """Two unit stages, with a batch for each word such as "Ax": shape A, colour x."""
    batches = [{"id": f"b{k + 1}", "levels": list(pair)} for k, pair in enumerate(pairs.split())]
    return Changeover(stages=[{"name": "shape"}, {"name": "color"}], batches=batches, **rules)


def draw(seed, *, stages=(1, 2, 2, 3), matrices=True, cyclic=True, precedence=True):
    rng = random.Random(seed)
    count, levels = rng.choice([1, 2, 4, 5, 6, 6, 6]), "abcd"[: rng.choice([2, 3, 4, 4])]
    described = [
        {"name": f"s{k}", "weight": rng.choice([1, 1, 2, 0.25, 0])} for k in range(rng.choice(stages))
    ]
    for stage in described:
        if matrices and rng.random() < 0.6:
            setup = [[rng.choice([None, 0, 1, 2, 3.5, 5, 9]) for _ in levels] for _ in levels]
            stage |= {"levels": list(levels), "setup": setup}
    batches = [{"id": f"b{k}", "levels": rng.choices(levels, k=len(described))} for k in range(count)]
    rules = rng.choice([{}, {"objective": "max"}, {"combine": "max"}])
    if cyclic and rng.random() < 0.3:
        return Changeover(stages=described, batches=batches, cyclic=True, **rules)
    if rng.random() < 0.4:
        rules["start"] = rng.choices(levels, k=len(described))
    if precedence and count > 1 and rng.random() < 0.5:
        order = rng.sample(range(count), count)
        pairs = [sorted(rng.sample(range(count), 2)) for _ in range(3)]
        rules["precedence"] = [[f"b{order[a]}", f"b{order[b]}"] for a, b in pairs]
    return Changeover(stages=described, batches=batches, **rules)


def optimum(instance):
    """None where no sequence keeps the rules."""
    ids = [batch.id for batch in instance.batches]
    solutions = (BatchSequence.model_construct(sequence=order) for order in permutations(ids))
    return min((instance._objective(s) for s in solutions if not instance._violations(s)), default=None)
