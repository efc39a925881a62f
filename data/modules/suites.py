"""A small seeded set of the paper's kind of instance."""

from shopbound.data.modules.generator import generate
from shopbound.data.modules.instance import Modules


def agard() -> list[Modules]:
    """The size and the count of Agard et al., who do not print their demand."""
    return [generate(components=5, stock_size=20, assembly="greedy", seed=seed) for seed in range(5)]
