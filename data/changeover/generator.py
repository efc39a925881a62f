"""Seeded changeover instances."""

import math
import random
from typing import Literal, get_args

from shopbound.core.checks import check_choice, check_whole
from shopbound.data.changeover.instance import MOST_BATCHES, MOST_STAGES, Batch, Changeover
from shopbound.data.changeover.stage import MOST_MATRIX_LEVELS, Stage

Family = Literal["unit", "random", "paint"]

_STAGE_NAMES = ("shape", "color", "pack", "label")
_MOST_SETUPS = 2 * MOST_MATRIX_LEVELS**2  # as many cells as two of the largest matrices


def generate(
    *, family: Family = "random", levels: int = 20, batches: int = 100, stages: int = 2, seed: int = 0
) -> Changeover:
    """Distinct batches, drawn evenly from all combinations of levels."""
    check_choice("family", family, get_args(Family))
    check_whole("stages", stages, 1, MOST_STAGES)
    most_levels = MOST_BATCHES if family == "unit" else math.isqrt(_MOST_SETUPS // max(2, stages))
    check_whole("levels", levels, 1, most_levels, "with this family and these stages, ")
    check_whole("batches", batches, 1, min(MOST_BATCHES, levels**stages), "with these levels and stages, ")
    rng = random.Random(seed)
    names = [_STAGE_NAMES[k] if k < len(_STAGE_NAMES) else f"stage{k + 1}-" for k in range(stages)]
    labels = [tuple(f"{name}{level + 1}" for level in range(levels)) for name in names]
    drawn: dict[tuple[str, ...], None] = {}
    while len(drawn) < batches:
        drawn[tuple(rng.choice(choices) for choices in labels)] = None
    return Changeover(
        name=f"{family}-{levels}x{batches}{'' if stages == 2 else f'-{stages}-stages'}-seed{seed}",
        stages=tuple(
            _stage(family, name.rstrip("-"), own, rng) for name, own in zip(names, labels, strict=True)
        ),
        batches=tuple(Batch(id=f"b{k + 1}", levels=combination) for k, combination in enumerate(drawn)),
    )


def _stage(family: Family, name: str, levels: tuple[str, ...], rng: random.Random) -> Stage:
    if family == "unit":
        return Stage(name=name)
    draw = _paint_setups if family == "paint" else _uniform_setups
    return Stage(name=name, levels=levels, setup=draw(len(levels), rng))


def _uniform_setups(count: int, rng: random.Random) -> tuple[tuple[int, ...], ...]:
    """Liao et al.: each set-up is drawn from 1 to the number of levels."""
    return tuple(tuple(rng.randint(1, count) for _ in range(count)) for _ in range(count))


def _paint_setups(count: int, rng: random.Random) -> tuple[tuple[int, ...], ...]:
    """A rinse, a full clean between paint families, and extra flushing on the way to a lighter shade."""
    paints = [(rng.randrange(max(2, count // 6)), rng.randrange(30)) for _ in range(count)]

    def setup(before: tuple[int, int], after: tuple[int, int]) -> int:
        lightening = before[1] - after[1]
        clean = 25 if before[0] != after[0] else 0
        return rng.randint(5, 7) + clean + abs(lightening) // 3 + 2 * max(lightening, 0)

    return tuple(tuple(setup(before, after) for after in paints) for before in paints)
