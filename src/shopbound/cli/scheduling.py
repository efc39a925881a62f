"""`shopbound generate scheduling`."""

from shopbound.cli.generating import emit_generated
from shopbound.cli.options import Output


def generate(
    *, lines: int = 3, jobs: int = 50, nights: bool = False, seed: int = 0, output: Output = None
) -> int:
    """A filling plant's orders, with colours, packs and due dates, on lines of unequal speed.

    Args:
        lines: How many lines there are (3 by default).
        jobs: How many jobs there are (50 by default). The plan has as many days as they need.
        nights: Close the lines for eight hours each night.
        seed: Seeds every random choice (0 by default).
    """
    return emit_generated("scheduling", output, lines=lines, jobs=jobs, nights=nights, seed=seed)
