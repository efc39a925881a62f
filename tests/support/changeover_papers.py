"""Small instances for the papers' changeover methods."""

import random
from functools import cache

import changeover_truth

from shopbound import Changeover


def from_pairs(pairs, **rules):
    """Two unit stages, with a batch for each word such as "Ax": shape A, colour x."""
    batches = [{"id": f"b{k + 1}", "levels": list(pair)} for k, pair in enumerate(pairs.split())]
    return Changeover(stages=[{"name": "shape"}, {"name": "color"}], batches=batches, **rules)


def draw(seed, stages=None, without=()):
    """An instance in JSON form under a random mix of rules, less those named, such as "setup"."""
    described = changeover_truth.draw(seed, random.Random(-seed).choice([1, 2, 4, 5, 6, 6, 6]), stages)
    if "setup" in without:
        described["stages"] = [{"name": it["name"], "weight": it["weight"]} for it in described["stages"]]
    return {key: value for key, value in described.items() if key not in without}


@cache
def case(seed, stages=None, without=()):
    """That instance, and its optimum by enumeration; None where no sequence keeps the rules."""
    described = draw(seed, stages, without)
    return changeover_truth.build(described), changeover_truth.optimum(described)
