"""A small seeded set of generated weeks."""

from shopbound.data.scheduling.generator import generate
from shopbound.data.scheduling.instance import Scheduling


def weeks() -> list[Scheduling]:
    """Small enough for `auto` to prove, so that a heuristic is measured against optima."""
    sizes = ((1, 15), (2, 12), (2, 20), (3, 20))
    return [
        generate(lines=lines, jobs=jobs, nights=nights) for lines, jobs in sizes for nights in (False, True)
    ]
