"""`shopbound sequence`, and `shopbound generate changeover`."""

from typing import Literal

from shopbound.cli.generating import emit_generated
from shopbound.cli.options import Output
from shopbound.data.errors import InputError


def sequence() -> int:
    """Order a list of orders for the least changeover."""
    raise InputError("Tables cannot be read yet. Use `solve`.")


def generate(
    *,
    family: Literal["unit", "random", "paint"] = "random",
    levels: int = 20,
    batches: int = 100,
    stages: int = 2,
    seed: int = 0,
    output: Output = None,
) -> int:
    """Distinct batches over stages with the same number of levels.

    Args:
        family: Set-ups that all cost 1, random ones (the default), or paint families and shades.
        levels: Levels in each stage (20 by default).
        batches: 100 by default.
        stages: 2 by default.
        seed: 0 by default.
    """
    return emit_generated(
        "changeover", output, family=family, levels=levels, batches=batches, stages=stages, seed=seed
    )


COMMAND = sequence
