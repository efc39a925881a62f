"""Optima of small plants, from their JSON form and with none of the package's code."""

import itertools
import math
import random
from fractions import Fraction


def at(record, key, t, absent=0):
    value = record.get(key)
    value = value[t] if isinstance(value, list) else value
    return absent if value is None else value


def optimum(plant):
    """Tries every way to run each period, from every stock. Infinite if there is no plan."""
    products = plant["products"]
    best = {tuple(Fraction(product.get("initial_stock", 0)) for product in products): 0}
    for t in range(plant["periods"]):
        best = _moved(best, _cheapest_supplies(plant, t))
        for p, product in enumerate(products):
            sales = _sales(product, t, _lost_unit(plant))
            best = _moved(
                best, {tuple(-sold * (q == p) for q in range(len(products))): c for sold, c in sales}
            )
            least, most = at(product, "min_stock", t), at(product, "max_stock", t, math.inf)
            holding = at(product, "holding_cost", t)
            best = {it: cost + holding * it[p] for it, cost in best.items() if least <= it[p] <= most}
        best = {
            stock: cost for stock, cost in best.items() if sum(stock) <= at(plant, "storage", t, math.inf)
        }
    return min(best.values(), default=math.inf)


def _moved(stocks, moves):
    best = {}
    for (stock, so_far), (move, cost) in itertools.product(stocks.items(), moves.items()):
        after = tuple(s + m for s, m in zip(stock, move, strict=True))
        best[after] = min(so_far + cost, best.get(after, math.inf))
    return best


def _lost_unit(plant):
    """Lost sales are whole, or tenths if a product that may lose them has a figure with a decimal."""
    periods = range(plant["periods"])
    losing = [
        it for it in plant["products"] if any(at(it, "shortage_cost", t, None) is not None for t in periods)
    ]
    keys = itertools.product(losing, ("demand", "initial_stock", "min_stock"), periods)
    return Fraction(1, 10) if any(at(*key) % 1 for key in keys) else 1


def _sales(product, t, unit):
    """Each is the units sold, and the cost of those that are not."""
    demand, price = Fraction(at(product, "demand", t)), at(product, "shortage_cost", t, None)
    losses = [0] if price is None else [k * unit for k in range(demand // unit + 1)]
    return [(demand - lost, lost * (price or 0)) for lost in losses]


def _cheapest_supplies(plant, t):
    machines = [machine for workshop in plant["workshops"] for machine in workshop["machines"]]
    cheapest = {}
    for ways in itertools.product(*(_ways(plant, product, t) for product in plant["products"])):
        lots = [lot for _, _, own in ways for lot in own]
        if all(
            sum(time for name, time in lots if name == machine["name"])
            <= at(machine, "capacity", t, math.inf)
            for machine in machines
        ):
            supply, cost = tuple(way[0] for way in ways), sum(way[1] for way in ways)
            cheapest[supply] = min(cost, cheapest.get(supply, math.inf))
    return cheapest


def _ways(plant, product, t):
    """Each is the units supplied, their cost, and the time taken on each machine."""
    name, price = product["name"], at(product, "outside_cost", t, None)
    later = range(t, plant["periods"])
    most = math.ceil(
        sum(at(product, "demand", u) for u in later) + max(at(product, "min_stock", u) for u in later)
    )
    able = [[m for m in workshop["machines"] if name in m["operations"]] for workshop in plant["workshops"]]
    route = [machines for machines in able if machines]
    for made in range(most + 1 if route else 1):
        for splits in itertools.product(*(_splits(made, len(machines)) for machines in route)):
            lots = zip(itertools.chain(*route), itertools.chain(*splits), strict=True)
            work = [(machine["name"], machine["operations"][name], q) for machine, q in lots if q]
            cost = sum(q * at(it, "cost", t) + at(it, "setup_cost", t) for _, it, q in work)
            times = [(machine, q * at(it, "time", t) + at(it, "setup_time", t)) for machine, it, q in work]
            for bought in range(1 if price is None else most - made + 1):
                yield made + bought, cost + bought * (price or 0), times


def _splits(units, parts):
    return [split for split in itertools.product(range(units + 1), repeat=parts) if sum(split) == units]


def tiny_plant(seed):
    """Any rule may be there or not, and constant or by period. Figures are exact in binary."""
    rng = random.Random(seed)
    periods, names = rng.randint(1, 3), "AB"[: rng.randint(1, 2)]

    def figures(**choices):
        drawn = {key: [rng.choice(values) for _ in range(periods)] for key, values in choices.items()}
        return {key: values if rng.random() < 0.5 else values[0] for key, values in drawn.items()}

    def some(chance, **choices):
        return {key: value for key, value in figures(**choices).items() if rng.random() < chance}

    def machine(name):
        work = {
            product: figures(time=[0, 1, 1, 1.5, 2, 3], cost=[0, 1, 2, 3.25])
            | some(0.5, setup_time=[0, 1, 2.5], setup_cost=[0, 2, 7])
            for product in names
            if rng.random() < 0.8
        }
        return {"name": name, "operations": work} | some(0.9, capacity=[0, 3, 4, 5.5, 6, 8])

    products = [
        {"name": name, "initial_stock": rng.choice([0, 0, 0, 1, 1.5, 3])}
        | figures(demand=[0, 1, 1, 1.5, 2, 2], holding_cost=[0, 0.5, 1, 2])
        | some(0.4, outside_cost=[None, 4, 9, 20], max_stock=[0, 1, 2, 2.5])
        for name in names
    ]
    workshops = [
        {"name": f"W{w}", "machines": [machine(f"m{w}{m}") for m in range(count)]}
        for w, count in enumerate(rng.choice([[1], [2], [1, 1], [2, 1], [1, 2]]))
    ]
    plant = {"problem": "flow-shop", "periods": periods, "products": products, "workshops": workshops}
    return plant | some(0.3, storage=[0, 1, 2, 3.5])


def tiny_plant_with_shortages(seed):
    """With safety stocks and lost sales too, and now and then no machines."""
    plant, rng = tiny_plant(seed), random.Random(f"shortages/{seed}")
    for product in plant["products"]:
        for key, values in (("min_stock", [0, 0, 1, 1, 0.5]), ("shortage_cost", [None, 0, 1, 3, 6, 15, 30])):
            drawn = [rng.choice(values) for _ in range(plant["periods"])]
            product |= rng.choice([{}, {key: drawn}, {key: drawn[0]}])
    return plant | {"workshops": []} if rng.random() < 0.1 else plant


def wagner_whitin(demand, setup_cost, holding_cost):
    """Each lot serves a run of whole periods."""
    least = [0]
    for last in range(len(demand)):
        least.append(
            min(
                least[first]
                + setup_cost[first] * any(demand[first : last + 1])
                + holding_cost * sum(k * units for k, units in enumerate(demand[first : last + 1]))
                for first in range(last + 1)
            )
        )
    return least[-1]


def one_machine(products, operations, capacity=None, **more):
    periods = max(len(product["demand"]) for product in products)
    machine = {"name": "m", "capacity": capacity, "operations": operations}
    workshops = [{"name": "W", "machines": [machine]}]
    return {"problem": "flow-shop", "periods": periods, "products": products, "workshops": workshops, **more}


def in_other_units(value, money=1, time=1):
    scales = dict.fromkeys(("cost", "setup_cost", "holding_cost", "outside_cost"), money)
    scales |= dict.fromkeys(("time", "setup_time", "capacity"), time)

    def convert(value, scale=None):
        if isinstance(value, dict):
            return {key: convert(own, scales.get(key)) for key, own in value.items()}
        if isinstance(value, list):
            return [convert(own, scale) for own in value]
        return value if value is None or scale is None else value * scale

    return convert(value)


def assert_proved(result, truth):
    if truth == math.inf:
        assert (result.status, bool(result.explanation)) == ("infeasible", True)
    else:
        assert result.status == "optimal"
        assert math.isclose(result.objective, truth, rel_tol=1e-6)
        assert result.bound <= truth * (1 + 1e-6)
