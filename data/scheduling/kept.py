"""Jobs that keep their places at the head of a line.

The rule is a stage whose changes are free or forbidden, so every method and bound obeys it as it is.
"""

from collections.abc import Mapping, Sequence

from shopbound.data.changeover.stage import Stage

KEPT_STAGE = "kept place"
NOT_KEPT, LINE_START = "none", "start"


def place_name(line: str, position: int) -> str:
    return f"place {position} on {line}"


def kept_stage(kept: Mapping[str, Sequence[str]]) -> tuple[Stage, dict[str, str]]:
    """The stage, and each kept job's level. A place can be reached only from the one before it."""
    before, level_of = {}, {}
    for line, jobs in kept.items():
        for position, job in enumerate(jobs, 1):
            level_of[job] = place_name(line, position)
            before[level_of[job]] = place_name(line, position - 1) if position > 1 else LINE_START
    levels = (NOT_KEPT, LINE_START, *before)
    setup = tuple(
        tuple(0 if new == NOT_KEPT or before.get(new) == old else None for new in levels) for old in levels
    )
    return Stage(name=KEPT_STAGE, levels=levels, setup=setup), level_of


def kept_place(stages: Sequence[Stage], levels: Sequence[str]) -> str | None:
    """That of a job with these levels."""
    is_kept = bool(stages) and stages[-1].name == KEPT_STAGE and levels[-1].startswith("place ")
    return levels[-1] if is_kept else None
