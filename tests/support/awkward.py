"""Tiny instances with awkward figures, and their exact optima by enumeration in fractions."""

import itertools
import random
from fractions import Fraction
from functools import cache, partial

import changeover_truth
import mixed_model_truth
import modules_truth

_level_values = cache(mixed_model_truth.values)


def exact(value):
    """A JSON form whose figures are the decimals that were typed."""
    if isinstance(value, dict):
        return {key: exact(item) for key, item in value.items()}
    if isinstance(value, list):
        return [exact(item) for item in value]
    return Fraction(repr(value)) if isinstance(value, float) else value


def draw_figures(rng):
    """A way to draw costs: one size or many, short or long, far apart or all but tied."""

    def typed(digits, power):
        return float(f"{rng.randrange(10 ** (digits - 1), 10**digits)}e{power - digits}")

    def near_ties(base, places):
        return float(Fraction(base) + Fraction(rng.randrange(rng.choice([3, 10, 1000])), 10**places))

    power, digits = rng.randint(-5, 12), rng.choice([1, 2, 4, 7, 9, 10, 12])
    base = rng.randint(0, 11)
    return rng.choice(
        [
            partial(typed, digits, power),
            partial(typed, digits, power),
            lambda: typed(rng.choice([1, 3]), rng.randint(-5, 12)),
            lambda: typed(1, rng.choice([-5, power])),
            partial(near_ties, 2 * 10**base, rng.choice([0, 2, max(0, 10 - base), max(0, 13 - base)])),
            lambda: rng.choice([0.166666667, 0.333333333, 0.5, 0.666666667, 1.0]),
            lambda: rng.random() * 10.0**power,
        ]
    )


def changeover(seed):
    rng = random.Random(f"changeover/{seed}")
    shape = {"stages": 2} if seed % 2 else {}
    described = changeover_truth.draw(seed, batches=rng.choice([3, 4, 4, 5, 5, 5, 5, 6]), **shape)
    figure = draw_figures(rng)
    for stage in described["stages"]:
        figure = figure if rng.random() < 0.7 else draw_figures(rng)
        if "setup" in stage:
            stage["setup"] = [[cost and figure() for cost in row] for row in stage["setup"]]
        else:
            stage["weight"] = figure()
    return described | {"problem": "changeover"}


def changeover_points(described):
    """Each allowed sequence's objective and stage totals, by sequence."""
    typed = exact(described)
    for ids, steps in changeover_truth.by_sequence(typed):
        totals = tuple(map(sum, zip(*steps, strict=True)))
        yield ids, changeover_truth.objective(typed, steps), totals


def mixed_model(seed):
    rng = random.Random(f"mixed-model/{seed}")
    demand = rng.choice([[3, 2, 1], [2, 2, 2], [4, 1, 1], [3, 3], [5, 2], [2, 2, 1, 1], [4, 3]])
    weights = {
        key: draw_figures(rng)() * (rng.random() < 0.9) for key in ("setup_weight", "variation_weight")
    }
    return {"problem": "mixed-model", "demand": dict(zip("ABCD", demand, strict=False)), **weights}


def mixed_model_points(described):
    typed = exact(described)
    for sequence in mixed_model_truth.all_sequences(described["demand"]):
        setups, variation = _level_values(sequence)
        yield sequence, typed["setup_weight"] * setups + typed["variation_weight"] * variation


def modules(seed):
    rng = random.Random(f"modules/{seed}")
    figure, sets = draw_figures(rng), [*modules_truth.subsets_of("abc"), frozenset("ad"), frozenset("bcd")]
    products = [
        {"components": sorted(own), "demand": figure()} for own in rng.sample(sets, rng.randint(4, 6))
    ]
    assembly = rng.choice(modules_truth.ASSEMBLIES)
    return {"problem": "modules", "stock_size": rng.randint(3, 4), "assembly": assembly, "products": products}


def mean_assembly(described, stock):
    """None where a product cannot be put together."""
    count = modules_truth.fewest if described["assembly"] == "best" else modules_truth.largest_first
    parts = [count(frozenset(product["components"]), stock) for product in described["products"]]
    if float("inf") in parts:
        return None
    demands = [Fraction(repr(product["demand"])) for product in described["products"]]
    return sum(map(Fraction.__mul__, demands, parts)) / sum(demands)


def modules_points(described, most):
    candidates = {own for it in described["products"] for own in modules_truth.subsets_of(it["components"])}
    for size in range(1, most + 1):
        for stock in itertools.combinations(candidates, size):
            if (mean := mean_assembly(described, stock)) is not None:
                yield size, mean


def efficient(points):
    front = []
    for point in sorted(set(points)):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front
