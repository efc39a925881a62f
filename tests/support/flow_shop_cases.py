"""Tiny plants with awkward figures, and their exact optima, with none of the package's code."""

import math
import random
from fractions import Fraction

from flow_shop_truth import at, optimum

TIMES = [
    [1, 2, 3],
    [0.1, 0.2, 0.7],
    [0.166666667, 0.333333333, 0.5],
    [math.pi, math.e, 1],
    [1e-7, 3e-7, 2.5e-7],
    [1e6, 2_500_000.1, 3e6],
]
HAIRS = [0, 0, 0, 0, -0.5, 0.3, 0.9, 1.1, 2, 30]
"""What a capacity lacks for some load, in tolerances."""


def awkward_flow_shop(seed):
    """An instance in whole units, as JSON, and its optimum as a Fraction; None if it has no plan."""
    rng = random.Random(f"awkward/{seed}")
    periods, names = rng.choice([(1, "AB"), (2, "A"), (2, "AB"), (3, "A")])
    cost, times, has_setups = _costs(rng), rng.choice(TIMES), rng.random() < 0.5

    def operation():
        setup = {"setup_time": rng.choice([0, *times]), "setup_cost": cost()} if has_setups else {}
        return {"time": rng.choice(times), "cost": cost(), **setup}

    def product(name):
        demand = [rng.choice([0, 1, 1, 1.1, 2] if periods > 1 else [1, 2, 3]) for _ in range(periods)]
        extras = {
            "outside_cost": cost(dear=True),
            "max_stock": rng.choice([0, 1, 0.9999995, 0.999998, 1.9]),
            "initial_stock": rng.choice([0.1, 1]),
            "min_stock": rng.choice([0.1, 1, [rng.choice([0, 0.9, 1]) for _ in demand]]),
            "shortage_cost": rng.choice([cost(dear=True), [rng.choice([None, cost()]) for _ in demand]]),
        }
        chosen = {key: value for key, value in extras.items() if rng.random() < 0.45}
        return {"name": name, "demand": demand, "holding_cost": cost(), **chosen}

    workshops = [
        {
            "name": f"W{w}",
            "machines": [
                {"name": f"m{w}{m}", "operations": {name: operation() for name in names}}
                for m in range(count)
            ],
        }
        for w, count in enumerate(rng.choice([[1], [1], [2], [1, 1]]))
    ]
    machines = [machine for workshop in workshops for machine in workshop["machines"]]
    tolerance = _tolerance(machines)
    for machine in machines:
        loads = [_some_load(machine, rng) for _ in range(periods)]
        machine["capacity"] = [float(load - Fraction(str(rng.choice(HAIRS))) * tolerance) for load in loads]
    if rng.random() < 0.15:
        del machines[-1]["capacity"]
    workshops = [] if rng.random() < 0.05 else workshops
    plant = {"format": 1, "problem": "flow-shop", "periods": periods, "workshops": workshops}
    plant["products"] = [product(name) for name in names]
    if rng.random() < 0.2:
        plant["storage"] = rng.choice([1, 1.9999995, 1.999998])
    return plant, _exact_optimum(plant, tolerance)


def _costs(rng):
    """Draws costs of one kind: ties, small steps on a large base, long decimals, or mixed magnitudes."""
    kind, power = rng.choice(["ties", "steps", "decimals", "mixed"]), rng.randint(-6, 10)

    def cost(dear=False):
        if kind == "steps":
            return float(Fraction(10) ** max(power, 0) * (1 + 4 * dear) + Fraction(rng.randint(0, 9), 100))
        digits = round(rng.uniform(1, 9), 8) if kind == "decimals" else rng.randint(1, 3)
        return float(f"{digits}e{(rng.randint(-6, 10) if kind == 'mixed' else power) + dear}")

    return cost


def _tolerance(machines):
    """On a load: 1e-6, times the power of two just above the shortest time, if that is below 1."""
    work = [it for machine in machines for it in machine["operations"].values()]
    least = min(time for it in work for time in (it["time"], it.get("setup_time")) if time)
    return Fraction(2) ** min(math.ceil(math.log2(least)), 0) / 10**6


def _some_load(machine, rng):
    lots = [(_exact(it), rng.randint(1, 3)) for it in machine["operations"].values()]
    return sum(it["time"] * units + it.get("setup_time", 0) for it, units in lots)


def _exact(value):
    if isinstance(value, dict):
        return {key: own if key == "periods" else _exact(own) for key, own in value.items()}
    if isinstance(value, list):
        return [_exact(own) for own in value]
    return Fraction(str(value)) if isinstance(value, float) else value


def _exact_optimum(plant, tolerance):
    exact = _exact(plant)
    for machine in (it for workshop in exact["workshops"] for it in workshop["machines"]):
        if "capacity" in machine:
            machine["capacity"] = [it + tolerance + it / 10**14 for it in machine["capacity"]]
    for record, key in [(exact, "storage"), *((it, "max_stock") for it in exact["products"])]:
        if key in record:
            record[key] += Fraction(1, 10**6)
    best = optimum(exact)
    return None if best == math.inf else Fraction(best)


def exact_cost(plant, plan):
    """Of a plan that keeps the rules, in its JSON form."""

    def figure(record, key, period):
        return at(record, key, period - 1)

    plant, plan, total = _exact(plant), _exact(plan), 0
    machines = {it["name"]: it for workshop in plant["workshops"] for it in workshop["machines"]}
    for lot in plan["make"]:
        work, period = machines[lot["machine"]]["operations"][lot["product"]], lot["period"]
        total += figure(work, "cost", period) * lot["quantity"] + figure(work, "setup_cost", period)
    for product in plant["products"]:
        name, stock = product["name"], product.get("initial_stock", 0)
        passes = sum(any(name in it["operations"] for it in shop["machines"]) for shop in plant["workshops"])
        for period in range(1, plant["periods"] + 1):
            made, bought, lost = (
                sum(
                    it["quantity"]
                    for it in plan.get(key, [])
                    if (it["product"], it["period"]) == (name, period)
                )
                for key in ("make", "buy", "short")
            )
            stock += Fraction(made, passes or 1) + bought + lost - figure(product, "demand", period)
            total += figure(product, "outside_cost", period) * bought
            total += figure(product, "shortage_cost", period) * lost
            total += figure(product, "holding_cost", period) * stock
    return total
