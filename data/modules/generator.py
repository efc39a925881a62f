"""Seeded module stock instances."""

import random

from shopbound.core.checks import check_whole
from shopbound.core.errors import InputError
from shopbound.data.modules.instance import MOST_COMPONENTS, MOST_PRODUCTS, Assembly, Modules, Product
from shopbound.data.modules.masks import bits, union


def generate(
    *,
    components: int = 5,
    products: int | None = None,
    stock_size: int | None = None,
    assembly: Assembly = "best",
    seed: int = 0,
) -> Modules:
    """Every combination of the components, as in Agard et al., or a sales history of so many products."""
    check_whole("components", components, 1, MOST_COMPONENTS)
    most = min(MOST_PRODUCTS, 2**components - 1)
    if products is None and most < 2**components - 1:
        raise InputError(f"products: {components} components have too many combinations. Say how many sell.")
    if products is not None:
        check_whole("products", products, 1, most)
    rng = random.Random(seed)
    if products is None:
        demand = {mask: rng.randint(1, 100) for mask in range(1, 2**components)}
    else:
        demand = _sales(components, products, rng)
    names = [f"a{k + 1:0{len(str(components))}}" for k in range(components)]
    stock_size = 4 * components if stock_size is None else stock_size
    return Modules(
        name=f"modules-{components}x{len(demand)}-stock{stock_size}-{assembly}-seed{seed}",
        stock_size=stock_size,
        assembly=assembly,
        products=tuple(
            Product(components=tuple(names[k] for k in bits(mask)), demand=units)
            for mask, units in demand.items()
        ),
    )


def _sales(components: int, products: int, rng: random.Random) -> dict[int, int]:
    """Customers take a few option packs and some extras, and the popular ones far more often."""
    singles = [1 << k for k in range(components)]
    packs = [union(rng.choices(singles, k=rng.randint(2, 4))) for _ in range(components // 3 + 1)]
    appeal = [1 / (rank + 2) for rank in range(components)]
    demand: dict[int, int] = {}
    for draw in range(1000 * products):
        if len(demand) == products:
            break
        taken = rng.choices(packs, appeal[: len(packs)], k=rng.randint(1, 3))
        extras = rng.choices(singles, appeal, k=rng.randint(0, 3))
        # Packs alone may not reach that many products.
        mask = union([*taken, *extras]) if draw < 10 * products else rng.randrange(1, 2**components)
        demand[mask] = demand.get(mask, 0) + 1
    return demand
