"""Seeded flow-shop instances."""

import random

from shopbound.core.checks import check_whole
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Machine, Operation, Product, Workshop, check_size

_MEAN_DEMAND, _MEAN_TIME = 60, 15
_LOAD = 1.05  # of the average machine at average demand, so that stock and buying both matter


def generate(
    *,
    products: int = 10,
    workshops: int = 3,
    machines: int = 2,
    periods: int = 6,
    setups: bool = False,
    seed: int = 0,
) -> FlowShop:
    """A busy plant with seasonal demand, and `machines` in each workshop. Everything can be bought."""
    sizes = {"products": products, "workshops": workshops, "machines": machines, "periods": periods}
    for name, size in sizes.items():
        check_whole(name, size, 1)
    check_size(products + workshops * machines * (products + 1), periods)
    rng = random.Random(seed)
    seasons = [rng.uniform(0.5, 1.5) for _ in range(periods)]
    items = tuple(_product(f"P{p + 1}", seasons, workshops, rng) for p in range(products))
    capacity = round(products * _MEAN_DEMAND * _MEAN_TIME / machines / _LOAD)

    def workshop(w: int) -> Workshop:
        able = {
            item.name: rng.sample(range(machines), rng.randint(-(-machines // 2), machines)) for item in items
        }
        return Workshop(
            name=f"W{w}",
            machines=tuple(
                Machine(
                    name=f"M{w}-{m + 1}",
                    capacity=capacity,
                    operations={name: _operation(setups, rng) for name in able if m in able[name]},
                )
                for m in range(machines)
            ),
        )

    return FlowShop(
        name=f"plant-{products}x{workshops}x{machines}x{periods}{'-setups' if setups else ''}-seed{seed}",
        periods=periods,
        storage=45 * products,
        products=items,
        workshops=tuple(workshop(w + 1) for w in range(workshops)),
    )


def _product(name: str, seasons: list[float], workshops: int, rng: random.Random) -> Product:
    return Product(
        name=name,
        demand=tuple(round(_MEAN_DEMAND * season * rng.uniform(0.4, 1.6)) for season in seasons),
        initial_stock=rng.randrange(_MEAN_DEMAND // 2),
        holding_cost=rng.randint(1, 10),
        outside_cost=workshops * rng.randint(80, 140),
        max_stock=3 * _MEAN_DEMAND,
    )


def _operation(setups: bool, rng: random.Random) -> Operation:
    return Operation(
        time=rng.randint(4, 2 * _MEAN_TIME - 4),
        cost=rng.randint(25, 55),
        setup_time=10 * rng.randint(2, 12) if setups else 0,
        setup_cost=50 * rng.randint(2, 16) if setups else 0,
    )
